package io.fleetfix.analysis.report;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.analysis.page.Cell;
import io.fleetfix.analysis.page.Page;
import io.fleetfix.archive.csv.Csv;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far published positions lie from those of a later run, and where that is beyond their protection levels. Both
 * tables are sorted by vehicle and time, and are read side by side, so memory does not grow with them.
 */
public final class Difference {
    private static final String CAUTION =
            "The two are not independent: they come from the same measurements, so an error that both share does not show."
                    + " A difference may also be the new position's error.";

    /** A table gives tags to the millisecond, and a receiver's epochs are 10 ms apart or more. */
    private static final long SAME_EPOCH_NS = 4 * NS_PER_MS;

    /** A longer time without an epoch to compare ends a stretch. */
    private static final long MAX_GAP_NS = 10 * NS_PER_S;

    private static final int MAX_SHOWN = 200;

    private final Writer stretchRows;
    private final Map<String, VehicleDifference> vehicles = new TreeMap<>();
    private final PriorityQueue<Excess> worst = new PriorityQueue<>(Comparator.comparingDouble(Excess::overM));
    private final StanfordCells horizontal = new StanfordCells();
    private final StanfordCells vertical = new StanfordCells();
    private @Nullable Excess open;
    private long stretches;

    private record Row(String vehicle, Solution solution) {}

    /** A stretch beyond a level, with the epoch at which it was furthest beyond. */
    private record Excess(
            String vehicle,
            long fromGpsNs,
            long toGpsNs,
            long epochs,
            Score.Miss miss,
            Solution published,
            Solution again) {
        static final List<String> COLUMNS = List.of(
                "vehicle",
                "from_utc",
                "to_utc",
                "epochs",
                "lat_deg",
                "lon_deg",
                "horizontal_m",
                "hpl_m",
                "vertical_m",
                "vpl_m",
                "new_hpl_m",
                "new_vpl_m");
        static final List<String> TITLES = List.of(
                "Vehicle",
                "From (UTC)",
                "To (UTC)",
                "Epochs",
                "Latitude",
                "Longitude",
                "Horizontal (m)",
                "Its level (m)",
                "Vertical (m)",
                "Its level (m)",
                "New horizontal level (m)",
                "New vertical level (m)");

        double overM() {
            return max(miss.horizontalM() - published.hplM(), miss.verticalM() - published.vplM());
        }

        Excess followedBy(Excess next) {
            Excess peak = next.overM() > overM() ? next : this;
            return new Excess(
                    vehicle, fromGpsNs, next.toGpsNs, epochs + next.epochs, peak.miss, peak.published, peak.again);
        }

        List<String> cells() {
            return Stream.concat(
                            Stream.of(
                                    vehicle,
                                    utc(fromGpsNs),
                                    utc(toGpsNs),
                                    Long.toString(epochs),
                                    Text.fixed(again.latDeg(), 6),
                                    Text.fixed(again.lonDeg(), 6)),
                            Stream.of(
                                            miss.horizontalM(),
                                            published.hplM(),
                                            miss.verticalM(),
                                            published.vplM(),
                                            again.hplM(),
                                            again.vplM())
                                    .map(metres -> Text.fixed(metres, 3)))
                    .toList();
        }

        private static String utc(long gpsNs) {
            return Text.utc(Instant.ofEpochMilli(GpsTime.toUnixMs(gpsNs)));
        }
    }

    private Difference(Writer stretchRows) {
        this.stretchRows = stretchRows;
    }

    /** Writes {@code difference.html}, {@code difference.csv} and {@code beyond_level.csv} beside the new table, and gives the gist. */
    public static List<String> write(Path published, Path again) throws IOException {
        Difference difference;
        try (Writer stretchRows = Files.newBufferedWriter(again.resolveSibling("beyond_level.csv"))) {
            stretchRows.write(Csv.lines(List.of(Excess.COLUMNS)));
            difference = new Difference(stretchRows);
            difference.compare(published, again);
        }
        Files.writeString(
                again.resolveSibling("difference.csv"),
                Csv.lines(List.of(VehicleDifference.COLUMNS))
                        + difference.vehicles.values().stream()
                                .map(one -> line(one.cells()))
                                .collect(Collectors.joining()));
        Path page = again.resolveSibling("difference.html");
        difference.page().writeTo(page);
        return List.of(difference.gist(), CAUTION, "The difference by vehicle is in " + page);
    }

    private void compare(Path published, Path again) throws IOException {
        try (CsvRows before = new CsvRows(published);
                CsvRows after = new CsvRows(again)) {
            Row old = next(before);
            for (Row row = next(after); row != null; row = next(after)) {
                while (old != null && order(old, row) < 0) {
                    old = next(before);
                }
                add(row.vehicle(), old != null && order(old, row) == 0 ? old.solution() : null, row.solution());
            }
        }
        endStretch();
    }

    private static @Nullable Row next(CsvRows rows) {
        List<Row> read = new ArrayList<>(1);
        return rows.next(row -> read.add(new Row(row.vehicle(), Tracks.solution(row)))) ? read.get(0) : null;
    }

    private static int order(Row one, Row other) {
        long laterNs = one.solution().gpsNs() - other.solution().gpsNs();
        int byName = one.vehicle().compareTo(other.vehicle());
        return byName != 0 || abs(laterNs) <= SAME_EPOCH_NS ? byName : Long.signum(laterNs);
    }

    private void add(String vehicle, @Nullable Solution published, Solution again) throws IOException {
        VehicleDifference own = vehicles.computeIfAbsent(vehicle, VehicleDifference::new);
        own.epochs++;
        if (published == null || !published.hasPosition() || !again.hasPosition()) {
            return;
        }
        long gpsNs = published.gpsNs();
        Score.Miss miss = Score.Miss.of(gpsNs, published, Course.place(again).ecefM());
        own.add(miss);
        horizontal.add(miss.horizontalM(), published.hplM());
        vertical.add(miss.verticalM(), published.vplM());
        if (open != null
                && !(miss.misleading() && open.vehicle().equals(vehicle) && gpsNs - open.toGpsNs() <= MAX_GAP_NS)) {
            endStretch();
        }
        if (miss.misleading()) {
            Excess epoch = new Excess(vehicle, gpsNs, gpsNs, 1, miss, published, again);
            open = open == null ? epoch : open.followedBy(epoch);
        }
    }

    private void endStretch() throws IOException {
        if (open != null) {
            stretches++;
            stretchRows.write(line(open.cells()));
            worst.add(open);
            if (worst.size() > MAX_SHOWN) {
                worst.remove();
            }
            open = null;
        }
    }

    /** The first cell is a vehicle's name. */
    private static String line(List<String> cells) {
        List<String> safe = new ArrayList<>(cells);
        safe.set(0, Csv.inert(cells.get(0)));
        return Csv.lines(List.of(safe));
    }

    private String gist() {
        long compared =
                vehicles.values().stream().mapToLong(one -> one.compared).sum();
        long beyond = vehicles.values().stream().mapToLong(one -> one.beyond).sum();
        return compared == 0
                ? "No epoch has both a published position and a new one, so nothing could be compared."
                : beyond + " of " + compared
                        + " published positions lie further from the new ones than their protection level, in "
                        + stretches + (stretches == 1 ? " stretch." : " stretches.");
    }

    private Page page() {
        Page page = new Page("Published positions against those solved again")
                .text(gist())
                .text(CAUTION)
                .plots(List.of(horizontal.plot("Horizontal"), vertical.plot("Vertical")))
                .heading("Vehicles")
                .table(
                        Cell.all(VehicleDifference.TITLES.stream()),
                        vehicles.values().stream()
                                .sorted(VehicleDifference.WORST_FIRST)
                                .map(one -> Cell.all(one.cells().stream()))
                                .toList());
        if (stretches > 0) {
            page.heading("Stretches beyond the level")
                    .text("The worst come first, each with the figures of its worst epoch."
                            + (stretches > MAX_SHOWN
                                    ? " These are " + MAX_SHOWN + " of them; beyond_level.csv has all."
                                    : ""))
                    .table(
                            Cell.all(Excess.TITLES.stream()),
                            worst.stream()
                                    .sorted(Comparator.comparingDouble(Excess::overM)
                                            .reversed())
                                    .map(one -> Cell.all(one.cells().stream()))
                                    .toList());
        }
        return page;
    }
}
