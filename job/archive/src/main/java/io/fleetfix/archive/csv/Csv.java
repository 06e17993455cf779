package io.fleetfix.archive.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.Reader;
import java.io.StringWriter;
import java.util.List;
import java.util.regex.Pattern;

/** The CSV library, set up once for all tables. */
public final class Csv {
    /** What programs and spreadsheets put between cells. */
    public static final List<Character> DELIMITERS = List.of(',', ';', '\t');

    private static final Pattern FORMULA = Pattern.compile("\\s*[=+@-]|[\\t\\r]");

    /** A spreadsheet that expects another delimiter must not split a name at it. */
    private static final QuoteStrategy OTHER_DELIMITERS = new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int column, String cell) {
            return cell.indexOf(';') >= 0 || cell.indexOf('\t') >= 0;
        }
    };

    private Csv() {}

    /** The rows as lines. Pass a user's text through {@link #inert} first. */
    public static String lines(List<List<String>> rows) {
        StringWriter text = new StringWriter(256);
        CsvWriter csv = CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .quoteStrategy(OTHER_DELIMITERS)
                // The tables have no comments, so a name that starts with # needs no quotes.
                .commentCharacter('\0')
                .bufferSize(0)
                .build(text);
        rows.forEach(csv::writeRecord);
        return text.toString();
    }

    /** A user's text as one cell of a line: inert, and in quotes if it needs them. */
    public static String cell(String text) {
        if (isPlainName(text)) {
            return text;
        }
        String line = lines(List.of(List.of(inert(text))));
        return line.substring(0, line.length() - 1);
    }

    /** Nearly every name is, and setting up the library's writer for each row costs a tenth of solving its epoch. */
    private static boolean isPlainName(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (!Character.isLetterOrDigit(c) && (i == 0 || "-_./".indexOf(c) < 0)) {
                return false;
            }
        }
        return true;
    }

    /** A user's text, with a {@code '} in front if a spreadsheet would take it for a formula. */
    public static String inert(String text) {
        return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
    }

    /** Undoes {@link #inert}. */
    public static String original(String cell) {
        return cell.startsWith("'") && FORMULA.matcher(cell.substring(1)).lookingAt() ? cell.substring(1) : cell;
    }

    /**
     * The cells of one line that is not empty, for a table in which a stray quote must cost only its own row.
     *
     * @throws IllegalArgumentException if its quotes make no sense
     */
    public static List<String> cells(String line, char delimiter) {
        try {
            // Blanks before a quote need the library's slower parser.
            return reader(delimiter)
                    .trimWhitespacesAroundQuotes(line.indexOf('"') >= 0)
                    .ofSingleCsvRecord(line)
                    .getFields();
        } catch (CsvParseException damaged) {
            throw new IllegalArgumentException("a quote stands in the middle of a cell", damaged);
        }
    }

    /** All rows but the empty ones. A quoted cell may hold line breaks. */
    public static CsvReader<CsvRecord> rows(Reader text, char delimiter) {
        return reader(delimiter).ofCsvRecord(text);
    }

    private static CsvReader.CsvReaderBuilder reader(char delimiter) {
        return CsvReader.builder()
                .fieldSeparator(delimiter)
                .allowExtraFields(true)
                .allowMissingFields(true);
    }
}
