package io.fleetfix.analysis.page;

import io.fleetfix.archive.csv.Csv;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Rows of text under their columns' names. */
public record Table(List<String> columns, List<List<String>> rows) {
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");

    /** From rows that are maps in the order of their columns. A row need not have every column. */
    public static Table of(List<Map<String, String>> records) {
        List<String> columns = records.stream()
                .flatMap(row -> row.keySet().stream())
                .distinct()
                .toList();
        return new Table(
                columns,
                records.stream()
                        .map(row -> columns.stream()
                                .map(column -> row.getOrDefault(column, ""))
                                .toList())
                        .toList());
    }

    static boolean isNumber(String cell) {
        return NUMBER.matcher(cell).matches();
    }

    public void writeCsv(Path file) throws IOException {
        Page.replace(
                file,
                Csv.lines(Stream.concat(Stream.of(columns), rows.stream())
                        .map(row -> row.stream()
                                .map(cell -> isNumber(cell) ? cell : Csv.inert(cell))
                                .toList())
                        .toList()));
    }
}
