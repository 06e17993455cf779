package io.fleetfix.analysis.report;

import io.fleetfix.analysis.page.Cell;
import io.fleetfix.analysis.page.Page;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One run's worst stretches and lost fixes as tables, with what its signals say of them. */
final class Causes {

    private final CourseSummary run;
    private final boolean explained;
    private final List<Blame> blames;

    Causes(CourseSummary run) {
        this.run = run;
        explained = Files.exists(signals(run));
        blames = run.stretches().stream().map(Blame::new).toList();
    }

    static Path signals(CourseSummary run) {
        return run.id().run().beside("signals.csv");
    }

    /** They must have read the signals before the tables are written. */
    List<SignalEpochs.Reader> readers() {
        return Stream.<SignalEpochs.Reader>concat(blames.stream(), run.losses().longest().stream())
                .toList();
    }

    /** @param suffix names the run, where there are several */
    void write(Page page, String suffix, int mostLosses) {
        stretches(page.subheading("Worst stretches" + suffix));
        if (run.losses().total() > 0) {
            losses(page.subheading("Lost fixes" + suffix), mostLosses);
        }
    }

    private void stretches(Page page) {
        List<List<Cell>> rows = new ArrayList<>();
        for (Stretch stretch : run.stretches()) {
            Blame blame = blames.get(rows.size());
            List<Cell> row = new ArrayList<>(Cell.all(Stream.of(
                    Integer.toString(rows.size() + 1),
                    Clock.text(stretch.fromGpsNs()),
                    Clock.duration(stretch.seconds()),
                    Course.placeText(stretch.at()))));
            row.add(stretch.kind() == Stretch.Kind.MISLEADING ? Cell.alarm(stretch.what()) : Cell.of(stretch.what()));
            row.addAll(
                    Cell.all(explained ? Stream.of(blame.atFault(), blame.rejected()) : Stream.of(alerted(stretch))));
            rows.add(row);
        }
        if (rows.isEmpty()) {
            page.text("No stretch went badly.");
            return;
        }
        page.table(
                Cell.all(Stream.concat(
                        Stream.of("", "From (UTC)", "For", "Place", "What"),
                        explained
                                ? Stream.of("Satellites at fault", "Rejected, with their residuals")
                                : Stream.of("Satellites under an alert"))),
                rows);
    }

    private void losses(Page page, int most) {
        List<FixLoss> shown = FixLoss.longest(run.losses().longest(), most);
        page.table(
                Cell.all(Stream.of("Lost (UTC)", "For", "Place", "Cause")),
                shown.stream()
                        .map(loss -> Cell.all(Stream.of(
                                Clock.text(loss.fromGpsNs),
                                Double.isNaN(loss.seconds) ? "to the end" : Clock.duration(loss.seconds),
                                Course.placeText(loss.before),
                                loss.cause(run.alerts()))))
                        .toList());
        if (shown.size() < run.losses().total()) {
            page.text("These are the " + shown.size() + " longest of "
                    + run.losses().total() + ".");
        }
    }

    private String alerted(Stretch stretch) {
        return run.alerts().episodes().stream()
                .filter(alert ->
                        stretch.kind() != Stretch.Kind.NO_DATA && stretch.overlaps(alert.fromGpsNs(), alert.toGpsNs()))
                .flatMap(alert -> alert.satellites().stream())
                .distinct()
                .collect(Collectors.joining(", "));
    }
}
