package io.fleetfix.archive.read;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Require;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** The lines of a text file, with any line ending and without trailing blanks. Blank lines are kept. */
final class Lines {
    static final int MAX_LENGTH = 16_384;

    private final FilePart file;
    private final Faults faults;
    private final Reader in;
    private final char[] buffer = new char[2 * MAX_LENGTH];
    private int start;
    private int end;
    private boolean afterReturn;
    private boolean terminated = true;
    private long number;
    private long lastLine = Long.MAX_VALUE;
    private @Nullable String ahead;

    Lines(FilePart file, Reader in, Faults faults) {
        this.file = file;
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

    void note(String text) {
        faults.note("line " + number + ": " + text);
    }

    BadInputException refusal(@Nullable String cause) {
        return new BadInputException(file, "line " + number + ": " + cause);
    }

    private @Nullable String read() throws IOException {
        int length = 0;
        while (start + length < end || fill()) {
            char next = buffer[start + length];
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
                        file, "line " + (number + 1) + " is longer than the limit of " + MAX_LENGTH + " characters");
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
        while (visible > 0 && buffer[start + visible - 1] <= ' ') {
            visible--;
        }
        // Files that were joined keep the mark that each began with.
        int mark = visible > 0 && buffer[start] == '\uFEFF' ? 1 : 0;
        String line = new String(buffer, start + mark, visible - mark);
        start += length + ending;
        return line;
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
