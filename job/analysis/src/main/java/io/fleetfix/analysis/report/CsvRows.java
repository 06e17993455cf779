package io.fleetfix.analysis.report;

import de.siegmar.fastcsv.reader.CloseableIterator;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.fleetfix.archive.csv.Csv;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.text.TextFiles;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads a result file's rows by their columns' names, also after a spreadsheet has saved it with other separators. */
final class CsvRows implements Closeable {
    private static final int HEADER_START_CHARS = 40;

    private final Path file;
    private final CloseableIterator<CsvRecord> records;
    private final Map<String, Integer> places = new HashMap<>();
    private int width;
    private long number;

    CsvRows(Path file) {
        this.file = file;
        try {
            records = rows(new BufferedReader(TextFiles.reader(Files.newInputStream(file))))
                    .iterator();
        } catch (IOException failure) {
            throw BadInputException.of(file, failure);
        }
    }

    /** One row. A missing column or a bad value gives an {@link IllegalArgumentException}. */
    record Row(Map<String, Integer> places, CsvRecord cells) {
        boolean has(String column) {
            return places.containsKey(column);
        }

        String text(String column) {
            Integer place = places.get(column);
            if (place == null || place >= cells.getFieldCount()) {
                throw new IllegalArgumentException("there is no " + column);
            }
            return cells.getField(place);
        }

        /** Without the mark that keeps a name from being taken for a formula. */
        String vehicle() {
            return Csv.original(text("vehicle"));
        }

        double optional(String column) {
            return has(column) ? number(column) : Double.NaN;
        }

        double number(String column) {
            String cell = text(column);
            try {
                return cell.isBlank() ? Double.NaN : Double.parseDouble(cell.replace(',', '.'));
            } catch (NumberFormatException bad) {
                throw new IllegalArgumentException(column + " is '" + cell + "', not a number", bad);
            }
        }
    }

    static void read(Path file, Consumer<Row> reader) {
        try (CsvRows rows = new CsvRows(file)) {
            while (rows.next(reader)) {
                // The reader has had the row.
            }
        }
    }

    /** Passes on the next row, and says whether there was one. */
    boolean next(Consumer<Row> reader) {
        try {
            while (records.hasNext()) {
                CsvRecord row = records.next();
                List<String> cells = row.getFields();
                if (number++ == 0) {
                    for (; width < cells.size(); width++) {
                        places.putIfAbsent(cells.get(width).strip(), width);
                    }
                } else if (!cells.stream().allMatch(String::isBlank)) {
                    Require.that(
                            cells.size() <= width || cells.stream().skip(width).allMatch(String::isBlank),
                            "it has more cells than the header");
                    reader.accept(new Row(places, row));
                    return true;
                }
            }
            return false;
        } catch (CsvParseException | IllegalArgumentException bad) {
            throw new BadInputException(file, "row " + number + ": " + bad.getMessage());
        } catch (UncheckedIOException failure) {
            throw BadInputException.of(file, new IOException(failure.getMessage(), failure));
        }
    }

    @Override
    public void close() {
        try {
            records.close();
        } catch (IOException failure) {
            throw BadInputException.of(file, failure);
        }
    }

    /** The header's first titles show what parts the cells. */
    private static CsvReader<CsvRecord> rows(BufferedReader text) throws IOException {
        char[] start = new char[HEADER_START_CHARS];
        text.mark(start.length);
        String titles = new String(start, 0, Math.max(0, text.read(start)));
        text.reset();
        return Csv.rows(text, titles.contains(";") ? ';' : titles.contains("\t") ? '\t' : ',');
    }
}
