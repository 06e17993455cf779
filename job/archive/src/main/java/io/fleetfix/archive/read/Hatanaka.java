package io.fleetfix.archive.read;

import static java.lang.Math.min;

import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;
import org.orekit.data.DataSource;
import org.orekit.files.rinex.HatanakaCompressFilter;

/** Expands Hatanaka compression through Orekit. Each value builds on the last, so damage ends its part of the file. */
final class Hatanaka extends Reader {
    private final Lines lines;
    private @Nullable Reader expanded;
    private Part part = new Part();

    Hatanaka(Lines lines) {
        this.lines = lines;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        int count = -1;
        while (count < 0 && (expanded != null || lines.peek() != null)) {
            try {
                count = expander().read(into, offset, length);
            } catch (BadInputException refused) {
                throw refused;
            } catch (RuntimeException damaged) {
                if (!part.skipBlankRest()) {
                    lines.fault("the Hatanaka data is cut off or damaged, and what builds on it cannot be read");
                }
            }
            expanded = count < 0 ? null : expanded;
        }
        return count;
    }

    @Override
    public void close() {
        // The recording closes the file.
    }

    private Reader expander() throws IOException {
        if (expanded == null) {
            Part next = new Part();
            part = next;
            // Orekit decides by the name whether to expand.
            DataSource source = new DataSource("site0010.00d", (DataSource.ReaderOpener) () -> next);
            expanded = new HatanakaCompressFilter().filter(source).getOpener().openReaderOnce();
        }
        return expanded;
    }

    /** Hands Orekit one of several joined files, in lines within our limit and with plain endings. */
    private final class Part extends Reader {
        private String line = "";
        private int at;
        private @Nullable Crinex1Letters letters;

        /** Skips to the part's end, and says whether only blank lines were left, as editors add them. */
        boolean skipBlankRest() throws IOException {
            boolean blank = line.isBlank();
            while (nextLine()) {
                blank &= line.isBlank();
            }
            return blank;
        }

        @Override
        public int read(char[] into, int offset, int length) throws IOException {
            if (at == line.length()) {
                if (!nextLine()) {
                    return -1;
                }
                if (line.startsWith("1.") && line.startsWith("CRINEX VERS", 60)) {
                    letters = new Crinex1Letters();
                }
                if (line.startsWith("# OF SATELLITES", 60)) {
                    // Orekit would size its epochs by this optional count, which merged files state too low.
                    line = line.substring(0, 60) + "COMMENT";
                }
                line = (letters == null ? line : letters.completed(line)) + "\n";
            }
            int count = min(length, line.length() - at);
            line.getChars(at, at + count, into, offset);
            at += count;
            return count;
        }

        @Override
        public void close() {
            // The recording closes the file.
        }

        private boolean nextLine() throws IOException {
            String next = lines.peek();
            if (next == null || (!line.isEmpty() && next.startsWith("CRINEX VERS", 60))) {
                return false;
            }
            line = lines.require();
            at = 0;
            return true;
        }
    }
}
