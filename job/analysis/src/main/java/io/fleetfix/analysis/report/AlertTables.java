package io.fleetfix.analysis.report;

import io.fleetfix.analysis.page.Cell;
import io.fleetfix.analysis.page.Page;
import io.fleetfix.positioning.gnss.GpsTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Alerts as the rows of a table. */
final class AlertTables {
    private AlertTables() {}

    /** In order of time. Where there are too many, warnings are left out before critical ones. */
    static void write(Page page, Alerts.Log log, int most) {
        List<List<Cell>> rows = log.episodes().stream()
                .sorted(Comparator.comparing(alert -> !alert.critical()))
                .limit(most)
                .sorted(Comparator.comparingLong(Alerts.Episode::fromGpsNs))
                .map(alert -> row(List.of(), alert))
                .toList();
        page.table(titles(), rows);
        if (log.total() > rows.size()) {
            page.text((log.total() - rows.size()) + " more are in alerts.jsonl.");
        }
    }

    /** @param whose the first cells, in a table that holds the alerts of several vehicles */
    static List<Cell> row(List<Cell> whose, Alerts.Episode alert) {
        String lasted = alert.toGpsNs() == Long.MAX_VALUE
                ? "not cleared"
                : Clock.duration(GpsTime.seconds(alert.toGpsNs() - alert.fromGpsNs()));
        List<Cell> row = new ArrayList<>(whose);
        row.addAll(List.of(
                Cell.of(Clock.text(alert.fromGpsNs())),
                Cell.of(lasted),
                alert.critical() ? Cell.alarm("critical") : Cell.of("warning"),
                Cell.of(alert.kind()),
                Cell.of(alert.message())));
        return row;
    }

    static List<Cell> titles(String... whose) {
        return Cell.all(
                Stream.concat(Stream.of(whose), Stream.of("Raised (UTC)", "Lasted", "Severity", "Kind", "Message")));
    }
}
