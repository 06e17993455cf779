package io.fleetfix.positioning.gnss.correction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PackedTableTest {
    @Test
    void everyValueComesBackAtAnyWidth() {
        Random random = new Random(8);
        for (int trial = 0; trial < 500; trial++) {
            int rows = random.nextInt(40);
            long[][] columns = new long[1 + random.nextInt(8)][];
            Arrays.setAll(columns, any -> {
                long bound = 1L << random.nextInt(48);
                return random.longs(rows, 1 - bound, bound).toArray();
            });
            byte[] table = PackedTable.pack(columns);
            assertThat(PackedTable.rows(table)).isEqualTo(rows);
            for (int c = 0; c < columns.length; c++) {
                int column = c;
                assertThat(IntStream.range(0, rows)
                                .mapToLong(row -> PackedTable.get(table, row, column))
                                .toArray())
                        .isEqualTo(columns[c]);
            }
        }
    }

    @Test
    void aColumnTakesTheBitsOfItsSpreadAndNotOfItsSize() {
        long[] column =
                LongStream.range(0, 800).map(i -> 1_000_000_000_000L + i % 2).toArray();
        assertThat(PackedTable.pack(column)).hasSize(100 + 3 * Long.BYTES);
    }

    @Test
    void aValueThatWouldNotFitIsRefused() {
        assertThatThrownBy(() -> PackedTable.pack(new long[] {PackedTable.LIMIT}))
                .hasMessageContaining("out of range");
    }
}
