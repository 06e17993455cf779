package io.fleetfix.service.net;

import static java.lang.Math.min;

import java.io.ByteArrayOutputStream;
import java.net.ProtocolException;
import java.util.Locale;

/** Takes the framing off what follows a {@link Head}: chunks, a stated length, or none. */
public final class Body {
    private static final int MAX_SIZE_LINE = 256;

    private final boolean chunked;
    private final StringBuilder sizeLine = new StringBuilder();
    private long left;
    private boolean ended;

    public Body(Head head) {
        this(head, false);
    }

    private Body(Head head, boolean zeroIsEmpty) {
        chunked = isChunked(head);
        // Some NTRIP programs state a length of zero for an endless stream.
        String length = head.header("Content-Length");
        left = chunked ? 0 : length.matches("[1-9]\\d{0,17}") ? Long.parseLong(length) : Long.MAX_VALUE;
        ended = zeroIsEmpty && !chunked && length.equals("0");
    }

    /** A body as plain HTTP has it, where a length of zero means what it says. */
    public static Body finite(Head head) {
        return new Body(head, true);
    }

    public static boolean statesItsEnd(Head head) {
        return isChunked(head) || head.header("Content-Length").matches("0|[1-9]\\d{0,17}");
    }

    public boolean ended() {
        return ended;
    }

    /** Adds the data among these bytes to {@code out}. It fails on a chunk size that is none. */
    public void feed(byte[] bytes, int count, ByteArrayOutputStream out) throws ProtocolException {
        for (int at = 0; at < count && !ended; ) {
            if (left > 0) {
                int taken = (int) min(left, count - at);
                out.write(bytes, at, taken);
                at += taken;
                left -= taken;
                ended = left == 0 && !chunked;
            } else if (bytes[at++] != '\n' && sizeLine.length() < MAX_SIZE_LINE) {
                sizeLine.append((char) bytes[at - 1]);
            } else {
                endSizeLine();
            }
        }
    }

    private static boolean isChunked(Head head) {
        return head.header("Transfer-Encoding").toLowerCase(Locale.ROOT).contains("chunked");
    }

    /** The line ending behind a chunk's data reads as an empty line here. */
    private void endSizeLine() throws ProtocolException {
        String size = sizeLine.toString().split(";", 2)[0].strip();
        if (!size.matches("\\p{XDigit}{0,15}") || sizeLine.length() == MAX_SIZE_LINE) {
            throw new ProtocolException("a chunk's size is malformed");
        }
        sizeLine.setLength(0);
        left = size.isEmpty() ? 0 : Long.parseLong(size, 16);
        ended = !size.isEmpty() && left == 0;
    }
}
