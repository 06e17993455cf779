package io.fleetfix.positioning.gnss.codec;

import java.util.Arrays;

/** Joins fields into a bit string, most significant bit first. */
public final class BitString {
    private byte[] bytes = new byte[64];
    private int length;

    /** Appends the low {@code width} bits. */
    public BitString put(long value, int width) {
        for (int bit = width - 1; bit >= 0; bit--, length++) {
            if (length == 8 * bytes.length) {
                bytes = Arrays.copyOf(bytes, 2 * bytes.length);
            }
            bytes[length >> 3] |= (byte) ((value >> bit & 1) << (7 - (length & 7)));
        }
        return this;
    }

    public BitString copy(Bits from, int width) {
        for (int bit = 0; bit < width; bit++) {
            put(from.unsigned(1), 1);
        }
        return this;
    }

    /** Padded with zeros to whole bytes. */
    public byte[] bytes() {
        return Arrays.copyOf(bytes, (length + 7) / 8);
    }
}
