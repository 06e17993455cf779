package io.fleetfix.analysis.report;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.Require;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;

/** Reads a result file's rows by their columns' names, also after a spreadsheet has saved it with other separators. */
final class CsvRows {
    private CsvRows() {}

    /** One row. A missing column or a bad value gives an {@link IllegalArgumentException}. */
    record Row(Map<String, String> cells) {
        String text(String column) {
            String cell = cells.get(column);
            Require.that(cell != null, "there is no " + column);
            return requireNonNull(cell);
        }

        /** Without the mark that keeps a name from being taken for a formula. */
        String vehicle() {
            return text("vehicle").replaceFirst("^'(?=\\s*[=+@-]|[\\t\\r])", "");
        }

        double optional(String column) {
            return cells.containsKey(column) ? number(column) : Double.NaN;
        }

        double number(String column) {
            String cell = text(column).strip().replace(',', '.');
            try {
                return cell.isEmpty() ? Double.NaN : Double.parseDouble(cell);
            } catch (NumberFormatException bad) {
                throw new IllegalArgumentException(column + " is '" + cell + "', not a number", bad);
            }
        }
    }

    static void read(Path file, Consumer<Row> reader) {
        int number = 1;
        try {
            CsvSchema schema = CsvSchema.emptySchema().withHeader().withColumnSeparator(separator(file));
            try (MappingIterator<Map<String, String>> rows = new CsvMapper()
                    .readerForMapOf(String.class)
                    .with(schema)
                    .with(CsvParser.Feature.SKIP_EMPTY_LINES)
                    .readValues(file.toFile())) {
                while (rows.hasNextValue()) {
                    number++;
                    Map<String, String> cells = rows.nextValue();
                    if (!cells.values().stream().allMatch(String::isBlank)) {
                        reader.accept(new Row(cells));
                    }
                }
            }
        } catch (JacksonException | IllegalArgumentException bad) {
            throw new BadInputException(
                    file,
                    "row " + number + ": "
                            + String.valueOf(bad.getMessage())
                                    .lines()
                                    .findFirst()
                                    .orElse(""));
        } catch (IOException failure) {
            throw BadInputException.of(file, failure);
        }
    }

    private static char separator(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            String start = new String(in.readNBytes(40), ISO_8859_1);
            return start.contains(";") ? ';' : start.contains("\t") ? '\t' : ',';
        }
    }
}
