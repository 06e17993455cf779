package io.fleetfix.archive.read;

import static java.lang.Math.max;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Require;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The lines of a text file, with any line ending and without trailing blanks. Blank lines are kept. */
final class Lines {
    static final int MAX_LENGTH = 16_384;

    static final String BYTE_ORDER_MARK = "\u00EF\u00BB\u00BF";

    private final Path path;
    private final Faults faults;
    private final InputStream in;
    private final byte[] buffer = new byte[2 * MAX_LENGTH];
    private int start;
    private int end;
    private boolean afterReturn;
    private boolean terminated = true;
    private long number;
    private long lastLine = Long.MAX_VALUE;
    private @Nullable String ahead;

    Lines(Path path, InputStream in, Faults faults) {
        this.path = path;
        this.in = in;
        this.faults = faults;
    }

    /** Makes the file seem to be this stretch alone. Line numbers stay those of the whole file. */
    Lines within(Stretch stretch) throws IOException {
        while (number < stretch.fromLine() && read() != null) {
            number++;
        }
        lastLine = stretch.toLine();
        return this;
    }

    @Nullable
    String peek() throws IOException {
        if (ahead == null && number < lastLine) {
            ahead = read();
        }
        return ahead;
    }

    @Nullable
    String next() throws IOException {
        String line = peek();
        ahead = null;
        number += line == null ? 0 : 1;
        return line;
    }

    /** The next line of a record that must go on. */
    String require() throws IOException {
        String line = next();
        Require.that(line != null, "the file ends in the middle of a record");
        return requireNonNull(line);
    }

    /** Whether the line just read is the file's last and has no line ending, so that it may be cut short. */
    boolean maybeCut() {
        return !terminated && ahead == null;
    }

    void fault(@Nullable String cause) {
        faults.add("line " + number, cause);
    }

    BadInputException refusal(@Nullable String cause) {
        return new BadInputException(path, "line " + number + ": " + cause);
    }

    private @Nullable String read() throws IOException {
        int length = 0;
        while (start + length < end || fill()) {
            byte next = buffer[start + length];
            if (afterReturn && next == '\n') {
                start++;
                afterReturn = false;
            } else if (next == '\n' || next == '\r') {
                afterReturn = next == '\r';
                return take(length, 1);
            } else {
                afterReturn = false;
                length = textEnd(start + length + 1) - start;
            }
            if (length > MAX_LENGTH) {
                throw new BadInputException(
                        path, "line " + (number + 1) + " is longer than the limit of " + MAX_LENGTH + " characters");
            }
        }
        terminated &= length == 0;
        return length == 0 ? null : take(length, 0);
    }

    /** The next line ending, or the end of what is buffered. Most of the time of reading is spent here. */
    private int textEnd(int from) {
        for (int at = from; at < end; at++) {
            if (buffer[at] <= '\r' && (buffer[at] == '\n' || buffer[at] == '\r')) {
                return at;
            }
        }
        return end;
    }

    private String take(int length, int ending) {
        int visible = length;
        while (visible > 0 && (buffer[start + visible - 1] & 0xFF) <= ' ') {
            visible--;
        }
        String line = new String(buffer, start, visible, ISO_8859_1);
        start += length + ending;
        // Joined files have a mark at the start of each part.
        return line.startsWith(BYTE_ORDER_MARK) ? line.substring(BYTE_ORDER_MARK.length()) : line;
    }

    private boolean fill() throws IOException {
        System.arraycopy(buffer, start, buffer, 0, end - start);
        end -= start;
        start = 0;
        int count = in.read(buffer, end, buffer.length - end);
        end += max(0, count);
        return count > 0;
    }
}
