package io.fleetfix.positioning.gnss.correction;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Require;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * A table of whole numbers in one byte array, which is read without unpacking it. Each column stores its values less
 * its smallest, in as few bits as the largest then needs (frame-of-reference coding).
 *
 * <p>The array holds 64-bit words: the number of rows with the bits in a row, then for each column its smallest value,
 * its width and its place in the row. The rows follow, bit after bit.
 */
final class PackedTable {
    /** Values must be smaller than this, in either direction. */
    static final long LIMIT = 1L << 47;

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private PackedTable() {}

    /** @param columns all of one length */
    static byte[] pack(long[]... columns) {
        int rows = columns[0].length;
        long[] headers = new long[columns.length];
        int rowBits = 0;
        for (int c = 0; c < columns.length; c++) {
            long least = rows == 0 ? 0 : columns[c][0];
            long most = least;
            for (long value : columns[c]) {
                least = min(least, value);
                most = max(most, value);
            }
            Require.that(least > -LIMIT && most < LIMIT, "a value is out of range");
            int width = Long.SIZE - Long.numberOfLeadingZeros(most - least);
            headers[c] = least << 16 | (long) width << 10 | rowBits;
            rowBits += width;
        }
        int firstBit = Long.SIZE * (1 + columns.length);
        // The spare word at the end lets the last value be read as a whole word too.
        byte[] table = new byte[(firstBit + rows * rowBits) / 8 + Long.BYTES];
        WORDS.set(table, 0, (long) firstBit << 32 | (long) rowBits << 16 | rows);
        for (int c = 0; c < columns.length; c++) {
            WORDS.set(table, Long.BYTES * (1 + c), headers[c]);
            for (int row = 0; row < rows; row++) {
                int bit = firstBit + row * rowBits + (int) (headers[c] & 1023);
                long excess = columns[c][row] - (headers[c] >> 16);
                WORDS.set(table, bit >> 3, word(table, bit >> 3) | excess << (bit & 7));
            }
        }
        return table;
    }

    static <R> long[] column(List<R> rows, ToLongFunction<R> value) {
        long[] column = new long[rows.size()];
        Arrays.setAll(column, row -> value.applyAsLong(rows.get(row)));
        return column;
    }

    /** A column's distinct values in order. Where they are few and far apart, a place in this list packs smaller. */
    static long[] distinct(long[] column) {
        long[] sorted = column.clone();
        Arrays.sort(sorted);
        int count = 0;
        for (long value : sorted) {
            if (count == 0 || value != sorted[count - 1]) {
                sorted[count++] = value;
            }
        }
        return Arrays.copyOf(sorted, count);
    }

    static int rows(byte[] table) {
        return (int) (word(table, 0) & 0xFFFF);
    }

    static int columns(byte[] table) {
        return (int) (word(table, 0) >> 32) / Long.SIZE - 1;
    }

    static long get(byte[] table, int row, int column) {
        long shape = word(table, 0);
        long header = word(table, Long.BYTES * (1 + column));
        int bit = (int) (shape >> 32) + row * (int) (shape >> 16 & 0xFFFF) + (int) (header & 1023);
        long mask = (1L << (header >> 10 & 63)) - 1;
        return (header >> 16) + (word(table, bit >> 3) >>> (bit & 7) & mask);
    }

    /** The row whose first column holds this key, or -1. The rows must be sorted by that column. */
    static int find(byte[] table, long key) {
        int low = 0;
        int high = rows(table) - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            long found = get(table, middle, 0);
            if (found == key) {
                return middle;
            }
            if (found < key) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return -1;
    }

    private static long word(byte[] table, int at) {
        return (long) WORDS.get(table, at);
    }
}
