package io.fleetfix.positioning.gnss.codec;

/** The checksums of UBX and of RTCM 3 and Galileo. */
public final class Checksums {
    private static final int[] CRC24Q = new int[256];

    static {
        for (int i = 0; i < CRC24Q.length; i++) {
            int crc = i << 16;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc & 0x800000) == 0 ? crc << 1 : crc << 1 ^ 0x1864CFB;
            }
            CRC24Q[i] = crc;
        }
    }

    private Checksums() {}

    /** Zero over a message that ends with its own CRC. */
    public static int crc24q(byte[] bytes, int from, int to) {
        int crc = 0;
        for (int i = from; i < to; i++) {
            crc = (crc << 8 & 0xFFFFFF) ^ CRC24Q[(crc >> 16 ^ bytes[i]) & 0xFF];
        }
        return crc;
    }

    /** UBX's two sums, the first in the low byte. */
    public static int fletcher(byte[] bytes, int from, int to) {
        int a = 0;
        int b = 0;
        for (int i = from; i < to; i++) {
            a += bytes[i];
            b += a;
        }
        return (b & 0xFF) << 8 | (a & 0xFF);
    }
}
