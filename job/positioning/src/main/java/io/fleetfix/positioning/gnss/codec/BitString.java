package io.fleetfix.positioning.gnss.codec;

import static java.lang.Math.min;

import java.util.Arrays;

/** Joins fields into a bit string, most significant bit first. */
public final class BitString {
    private byte[] bytes = new byte[64];
    private int length;

    /** Appends the low {@code width} bits. */
    public BitString put(long value, int width) {
        if (length + width > 8 * bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * bytes.length);
        }
        for (int left = width; left > 0; ) {
            int free = 8 - (length & 7);
            int taken = min(free, left);
            left -= taken;
            long piece = (value >> left) & ((1 << taken) - 1);
            bytes[length >> 3] |= (byte) (piece << (free - taken));
            length += taken;
        }
        return this;
    }

    public BitString copy(Bits from, int width) {
        for (int left = width; left > 0; left -= Long.SIZE) {
            int taken = min(Long.SIZE, left);
            put(from.unsigned(taken), taken);
        }
        return this;
    }

    /** Padded with zeros to whole bytes. */
    public byte[] bytes() {
        return Arrays.copyOf(bytes, (length + 7) / 8);
    }
}
