package io.fleetfix.analysis.study;

import io.fleetfix.analysis.page.Cell;
import io.fleetfix.analysis.page.Page;
import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Table;
import io.fleetfix.analysis.report.Metric;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a study found.
 *
 * @param rows those of its CSV file, each by its columns' names
 * @param scenario the columns that say under which conditions a row was measured; rows that share them are rivals
 * @param rival the column that names who was measured; empty if rows are not compared
 */
public record Findings(
        String method, List<Map<String, String>> rows, List<String> scenario, String rival, List<Plot> plots) {
    /** As many as fit across a page beside the rows' names. */
    private static final int COLUMNS_PER_TABLE = 5;

    /** Writes {@code study.csv} and {@code study.html}. The page splits the file's wide rows into tables by topic. */
    public void writeTo(Path folder, String title, String subject) throws IOException {
        Table table = Table.of(rows);
        table.writeCsv(Files.createDirectories(folder).resolve("study.csv"));
        Page page = new Page(title).text(subject).text(method).plots(plots);
        List<String> own = new ArrayList<>(table.columns());
        own.removeAll(keys());
        own.removeAll(Metric.ALL.stream().map(Metric::column).toList());
        page.heading("Figures").text("study.csv has them all in one table. Among rivals, the best value is marked.");
        for (int from = 0; from < own.size(); from += COLUMNS_PER_TABLE) {
            Map<String, List<Cell>> columns = new LinkedHashMap<>();
            own.stream()
                    .skip(from)
                    .limit(COLUMNS_PER_TABLE)
                    .forEach(name -> columns.put(name, cells(name, Cell.Better.NEITHER)));
            table(page, columns);
        }
        for (Metric.Topic topic : Metric.TOPICS) {
            Map<String, List<Cell>> columns = new LinkedHashMap<>();
            topic.metrics().stream()
                    .filter(metric -> table.columns().contains(metric.column()))
                    .forEach(metric -> columns.put(metric.title(), cells(metric.column(), metric.better())));
            if (!columns.isEmpty()) {
                table(page.subheading(topic.title()), columns);
            }
        }
        page.writeTo(folder.resolve("study.html"));
    }

    private List<String> keys() {
        return Stream.concat(scenario.stream(), Stream.of(rival))
                .filter(name -> !name.isEmpty())
                .toList();
    }

    /** Rivals stand together, whatever their order in the file. */
    private List<List<Map<String, String>>> groups() {
        return List.copyOf(rows.stream()
                .collect(Collectors.groupingBy(
                        row -> scenario.stream().map(row::get).toList(), LinkedHashMap::new, Collectors.toList()))
                .values());
    }

    private List<Cell> cells(String column, Cell.Better better) {
        return groups().stream()
                .flatMap(group -> Cell.ranked(values(group, column), better, values(group, "solved_pct")).stream())
                .toList();
    }

    private static List<String> values(List<Map<String, String>> rows, String column) {
        return rows.stream().map(row -> row.getOrDefault(column, "")).toList();
    }

    /** Whether any epoch that the figures cover has a position. */
    public boolean hasPositions() {
        return values(rows, "solved_pct").stream().anyMatch(share -> !share.matches("|0\\.0+"))
                || rows.stream().noneMatch(row -> row.containsKey("solved_pct"));
    }

    private void table(Page page, Map<String, List<Cell>> columns) {
        List<List<Cell>> lines = new ArrayList<>();
        for (Map<String, String> row : groups().stream().flatMap(List::stream).toList()) {
            List<Cell> line = new ArrayList<>();
            keys().forEach(key -> line.add(
                    key.equals(rival) ? Cell.key(row.getOrDefault(key, "")) : Cell.of(row.getOrDefault(key, ""))));
            columns.values().forEach(cells -> line.add(cells.get(lines.size())));
            lines.add(line);
        }
        page.table(Cell.all(Stream.concat(keys().stream(), columns.keySet().stream())), lines);
    }
}
