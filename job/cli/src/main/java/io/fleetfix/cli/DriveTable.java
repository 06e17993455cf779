package io.fleetfix.cli;

import io.fleetfix.archive.csv.Csv;
import io.fleetfix.positioning.result.Carrier;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** How each drive of a folder went, for the screen and for {@code drives.csv}. */
final class DriveTable {
    private static final List<String> TITLES = List.of(
            "drive",
            "status",
            "epochs",
            "position_pct",
            "mode",
            "fixed_pct",
            "float_pct",
            "median_hpl_m",
            "alerts",
            "warnings",
            "cause");

    private final List<List<String>> rows = new ArrayList<>(List.of(TITLES));
    private final List<String> warnings = new ArrayList<>();
    private int failed;
    private boolean finalProducts;

    /** The failure is empty for a drive that was solved. */
    void add(String drive, Summary summary, String failure, List<String> itsWarnings, boolean withFinalProducts) {
        warnings.addAll(itsWarnings);
        finalProducts |= withFinalProducts;
        String warned = String.valueOf(itsWarnings.size());
        if (!failure.isEmpty()) {
            failed++;
            rows.add(List.of(drive, "failed", "", "", "", "", "", "", "", warned, failure));
            return;
        }
        rows.add(List.of(
                drive,
                "solved",
                String.valueOf(summary.epochs()),
                summary.percentWithPosition(),
                summary.commonestMode(),
                summary.percent(Carrier.FIXED),
                summary.percent(Carrier.FLOAT),
                summary.medianHplM(),
                String.valueOf(summary.alertsRaised()),
                warned,
                ""));
    }

    int failed() {
        return failed;
    }

    int solved() {
        return rows.size() - 1 - failed;
    }

    List<String> warnings() {
        return warnings;
    }

    boolean usesFinalProducts() {
        return finalProducts;
    }

    String csv() {
        return Csv.lines(
                rows.stream().map(row -> row.stream().map(Csv::inert).toList()).toList());
    }

    void print(PrintWriter out) {
        int[] widths = IntStream.range(0, TITLES.size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < widths.length; column++) {
                line.append(row.get(column))
                        .append(" ".repeat(2 + widths[column] - row.get(column).length()));
            }
            out.println(Summary.printable(line.toString().stripTrailing()));
        }
    }
}
