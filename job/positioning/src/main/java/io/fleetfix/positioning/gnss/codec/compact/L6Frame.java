package io.fleetfix.positioning.gnss.codec.compact;

import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.codec.GaloisField;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The 250 bytes that a QZSS satellite sends on L6 each second: a header, 1,695 bits of data, and parity. */
public final class L6Frame {
    public static final int BYTES = 250;
    static final int DATA_BITS = 1695;

    private static final byte[] PREAMBLE = {0x1A, (byte) 0xCF, (byte) 0xFC, 0x1D};
    private static final int HEADER_BITS = 49;
    private static final int PARITY_BYTES = 32;

    /** The Reed-Solomon code is that of CCSDS 131.0-B: its roots are α^(11j) from j = 112, in a dual basis. */
    private static final GaloisField FIELD = new GaloisField(0x187);

    private static final int FIRST_ROOT = 112;
    private static final int ROOT_STEP = 11;

    /** What each bit of a byte stands for in the polynomial basis, lowest first. */
    private static final int[] DUAL_BASIS = {0xCC, 0xAC, 0x79, 0xF0, 0xFD, 0x2E, 0x42, 0xC5};

    private final byte[] bytes;

    L6Frame(byte[] bytes) {
        this.bytes = bytes;
    }

    /** As {@link ExtraFormats#frameLength}. */
    public static int length(byte[] stream, int at) {
        int seen = min(PREAMBLE.length, stream.length - at);
        if (!Arrays.equals(stream, at, at + seen, PREAMBLE, 0, seen)) {
            return ExtraFormats.NOT_A_FRAME;
        }
        if (stream.length - at < BYTES) {
            return ExtraFormats.INCOMPLETE;
        }
        return isIntact(Arrays.copyOfRange(stream, at, at + BYTES)) ? BYTES : ExtraFormats.NOT_A_FRAME;
    }

    public static boolean begins(byte[] frame) {
        return frame[0] == PREAMBLE[0];
    }

    /** Some archives have zeros for parity. Such a frame can only be seen to be cut short, by the next one within it. */
    private static boolean isIntact(byte[] frame) {
        if (IntStream.range(BYTES - PARITY_BYTES, BYTES).allMatch(i -> frame[i] == 0)) {
            return IntStream.rangeClosed(1, BYTES - PREAMBLE.length)
                    .noneMatch(i -> Arrays.equals(frame, i, i + PREAMBLE.length, PREAMBLE, 0, PREAMBLE.length));
        }
        int[] symbols = new int[BYTES - PREAMBLE.length];
        for (int i = 0; i < symbols.length; i++) {
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                symbols[i] ^= (frame[PREAMBLE.length + i] >> bit & 1) * DUAL_BASIS[bit];
            }
        }
        for (int j = FIRST_ROOT; j < FIRST_ROOT + PARITY_BYTES; j++) {
            int root = FIELD.power(ROOT_STEP * j);
            int syndrome = 0;
            for (int symbol : symbols) {
                syndrome = FIELD.times(syndrome, root) ^ symbol;
            }
            if (syndrome != 0) {
                return false;
            }
        }
        return true;
    }

    int prn() {
        return bytes[4] & 0xFF;
    }

    @Nullable
    L6Service service() {
        return L6Service.of(bytes[5] & 0xFF);
    }

    boolean isMadocaIonosphere() {
        return L6Service.isMadocaIonosphere(bytes[5] & 0xFF);
    }

    /** Which of the service's computing centres made it. Each has its own solution. */
    int facility() {
        return bytes[5] >> 3 & 3;
    }

    boolean startsSubframe() {
        return (bytes[5] & 1) != 0;
    }

    /** Whether the service must not be used. */
    boolean alerts() {
        return bytes[6] < 0;
    }

    Bits data() {
        return new Bits(bytes).skip(HEADER_BITS);
    }
}
