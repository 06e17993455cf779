package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.codec.ExtraFormats.INCOMPLETE;
import static io.fleetfix.positioning.gnss.codec.ExtraFormats.NOT_A_FRAME;
import static java.lang.Math.min;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds the UBX frames, RTCM 3 frames and NMEA sentences in a stream that mixes them with damage. */
public final class Framer {
    /** RXM-RAWX with 255 signals is the longest message of interest. */
    private static final int MAX_UBX_PAYLOAD = 8192;

    private static final int MAX_SENTENCE = 1024;

    static final byte UBX = (byte) 0xB5;
    static final byte RTCM = (byte) 0xD3;
    static final byte NMEA = '$';

    /** Receives the stream's parts in order. A frame's first byte tells its protocol. */
    public interface Listener {
        void frame(byte[] frame);

        void damaged(byte[] bytes);
    }

    private Framer() {}

    /** What a scan left, and the next piece. */
    public static byte[] joined(byte[] pending, byte[] piece) {
        if (pending.length == 0) {
            return piece;
        }
        byte[] joined = Arrays.copyOf(pending, pending.length + piece.length);
        System.arraycopy(piece, 0, joined, pending.length, piece.length);
        return joined;
    }

    /** Reports all that is certain, and returns the rest, which may be the start of a frame. */
    public static byte[] scan(byte[] bytes, @Nullable ExtraFormats extra, Listener listener) {
        int done = 0;
        int at = 0;
        int undecided = -1;
        while (at < bytes.length) {
            int length = frameLength(bytes, at, extra);
            if (length == INCOMPLETE && undecided < 0) {
                undecided = at;
            }
            // A broken frame's length would make the stream wait. An intact binary frame behind it settles the matter;
            // a sentence does not, because a payload may quote one. Nor does a frame of a kind that UBX carries.
            if (length > 0 && (undecided < 0 || settles(bytes[at], bytes[undecided]))) {
                if (at > done) {
                    listener.damaged(Arrays.copyOfRange(bytes, done, at));
                }
                listener.frame(Arrays.copyOfRange(bytes, at, at + length));
                at += length;
                done = at;
                undecided = -1;
            } else {
                at++;
            }
        }
        int keep = undecided < 0 ? bytes.length : undecided;
        if (keep > done) {
            listener.damaged(Arrays.copyOfRange(bytes, done, keep));
        }
        return Arrays.copyOfRange(bytes, keep, bytes.length);
    }

    private static boolean settles(byte intact, byte undecided) {
        return intact == UBX || intact == RTCM || (intact != NMEA && undecided != UBX);
    }

    private static int frameLength(byte[] bytes, int at, @Nullable ExtraFormats extra) {
        return switch (bytes[at]) {
            case UBX -> ubxLength(bytes, at);
            case RTCM -> rtcmLength(bytes, at);
            case NMEA -> sentenceLength(bytes, at);
            default -> extra == null ? NOT_A_FRAME : extra.frameLength(bytes, at);
        };
    }

    private static int ubxLength(byte[] bytes, int at) {
        int left = bytes.length - at;
        if (left > 1 && bytes[at + 1] != 0x62) {
            return NOT_A_FRAME;
        }
        int payload = left < 6 ? 0 : littleEndian16(bytes, at + 4);
        if (payload > MAX_UBX_PAYLOAD) {
            return NOT_A_FRAME;
        }
        if (left < payload + 8) {
            return INCOMPLETE;
        }
        int end = at + 6 + payload;
        return Checksums.fletcher(bytes, at + 2, end) == littleEndian16(bytes, end) ? payload + 8 : NOT_A_FRAME;
    }

    private static int rtcmLength(byte[] bytes, int at) {
        int left = bytes.length - at;
        if (left > 1 && (bytes[at + 1] & 0xFC) != 0) {
            return NOT_A_FRAME;
        }
        int length = 6 + (left < 3 ? 0 : (bytes[at + 1] & 3) << 8 | (bytes[at + 2] & 0xFF));
        if (left < length) {
            return INCOMPLETE;
        }
        return Checksums.crc24q(bytes, at, at + length) == 0 ? length : NOT_A_FRAME;
    }

    private static int sentenceLength(byte[] bytes, int at) {
        for (int i = at + 1; i < min(bytes.length, at + MAX_SENTENCE); i++) {
            if (bytes[i] == '\n') {
                return i + 1 - at;
            }
            if (bytes[i] < ' ' && bytes[i] != '\r') {
                return NOT_A_FRAME;
            }
        }
        return bytes.length - at < MAX_SENTENCE ? INCOMPLETE : NOT_A_FRAME;
    }

    private static int littleEndian16(byte[] bytes, int at) {
        return (bytes[at] & 0xFF) | (bytes[at + 1] & 0xFF) << 8;
    }
}
