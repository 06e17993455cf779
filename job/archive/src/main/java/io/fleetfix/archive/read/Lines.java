package io.fleetfix.archive.read;

import static java.lang.Math.min;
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

    /** What has been read from the file. It is a string because the JVM searches those many characters at a time. */
    private String text = "";

    private int start;

    /** Where each kind of line ending was last found in the text, or its length if there is no more. */
    private int feedAt = -1;

    private int returnAt = -1;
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
        if (afterReturn && (start < text.length() || fill()) && text.charAt(start) == '\n') {
            start++;
        }
        int length = lineLength();
        while (start + length == text.length() && length <= MAX_LENGTH && fill()) {
            length = lineLength();
        }
        if (length > MAX_LENGTH) {
            throw new BadInputException(
                    file, "line " + (number + 1) + " is longer than the limit of " + MAX_LENGTH + " characters");
        }
        boolean ended = start + length < text.length();
        afterReturn = ended && start + length == returnAt;
        terminated &= ended || length == 0;
        return ended || length > 0 ? take(length, ended ? 1 : 0) : null;
    }

    /** Up to the next line ending, or to the end of the text. */
    private int lineLength() {
        feedAt = feedAt < start ? find('\n') : feedAt;
        returnAt = returnAt < start ? find('\r') : returnAt;
        return min(feedAt, returnAt) - start;
    }

    private int find(char ending) {
        int at = text.indexOf(ending, start);
        return at < 0 ? text.length() : at;
    }

    private String take(int length, int ending) {
        int visible = length;
        while (visible > 0 && text.charAt(start + visible - 1) <= ' ') {
            visible--;
        }
        // Files that were joined keep the mark that each began with.
        int mark = visible > 0 && text.charAt(start) == '\uFEFF' ? 1 : 0;
        String line = text.substring(start + mark, start + visible);
        start += length + ending;
        return line;
    }

    private boolean fill() throws IOException {
        int left = text.length() - start;
        text.getChars(start, text.length(), buffer, 0);
        int count = in.read(buffer, left, buffer.length - left);
        if (count > 0) {
            text = new String(buffer, 0, left + count);
            start = 0;
            feedAt = -1;
            returnAt = -1;
        }
        return count > 0;
    }
}
