package io.fleetfix.analysis.report;

import io.fleetfix.archive.csv.Csv;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.result.SolutionBuilder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a table of solutions a few vehicles at a time, so that memory does not grow with the fleet. */
final class Tracks {
    /** About 60 MB. A vehicle with more rows is held alone. */
    private static final int HELD_ROWS = 250_000;

    private static final int MAX_ROWS_PER_VEHICLE = 3_000_000;

    private static final Map<String, Mode> MODES = byWord(Mode.values());
    private static final Map<String, Carrier> CARRIERS = byWord(Carrier.values());

    private final Path file;
    private final Map<String, Integer> rowCounts = new HashMap<>();
    private long firstGpsNs;

    Tracks(Path file) {
        this.file = file;
        CsvRows.read(file, this::count);
        if (rowCounts.isEmpty()) {
            throw new BadInputException(file, "holds no epoch");
        }
    }

    private void count(CsvRows.Row row) {
        if (rowCounts.isEmpty()) {
            firstGpsNs = solution(row).gpsNs();
        }
        if (rowCounts.merge(row.vehicle(), 1, Integer::sum) > MAX_ROWS_PER_VEHICLE) {
            throw new IllegalArgumentException(
                    "one vehicle has more than the limit of " + MAX_ROWS_PER_VEHICLE + " rows");
        }
    }

    /** The time of the file's first row. */
    long firstGpsNs() {
        return firstGpsNs;
    }

    Set<String> vehicles() {
        return rowCounts.keySet();
    }

    /**
     * Hands over the track of each of these vehicles that the file holds, in order of time. A file that is sorted by
     * vehicle is read once. One with the vehicles' rows mixed is read as often as it takes.
     */
    void each(Set<String> vehicles, BiConsumer<String, List<Solution>> reader) {
        Set<String> left = new HashSet<>(vehicles);
        left.retainAll(vehicles());
        while (!left.isEmpty()) {
            Pass pass = new Pass(left, reader);
            CsvRows.read(file, pass::accept);
            if (!left.removeAll(pass.done)) {
                throw new BadInputException(file, "changed while it was read");
            }
        }
    }

    /** One reading of the file. It takes on a vehicle at its first row, if there is room for all its rows. */
    private final class Pass {
        private final Set<String> waiting;
        private final BiConsumer<String, List<Solution>> reader;
        private final Map<String, List<Solution>> held = new HashMap<>();
        private final Set<String> done = new HashSet<>();
        private int reservedRows;

        Pass(Set<String> wanted, BiConsumer<String, List<Solution>> reader) {
            waiting = new HashSet<>(wanted);
            this.reader = reader;
        }

        void accept(CsvRows.Row row) {
            String vehicle = row.vehicle();
            int count = rowCounts.getOrDefault(vehicle, 0);
            if (waiting.remove(vehicle) && (held.isEmpty() || reservedRows + count <= HELD_ROWS)) {
                held.put(vehicle, new ArrayList<>(count));
                reservedRows += count;
            }
            List<Solution> track = held.get(vehicle);
            if (track != null && track.add(solution(row)) && track.size() == count) {
                held.remove(vehicle);
                reservedRows -= count;
                done.add(vehicle);
                track.sort(Comparator.comparingLong(Solution::gpsNs));
                reader.accept(vehicle, track);
            }
        }
    }

    static long gpsNs(CsvRows.Row row) {
        return GpsTime.ofWeek((int) row.number("gps_week"), row.number("gps_tow"));
    }

    /** With what a report shows. Results of the first release have no {@code carrier}. */
    static Solution solution(CsvRows.Row row) {
        double week = row.number("gps_week");
        double towS = row.number("gps_tow");
        Require.that(week >= 0 && week < GpsTime.END_WEEK && Math.abs(towS) < 1e7, "it has no time");
        Mode mode = word(row, "mode", MODES);
        double latDeg = row.number("lat_deg");
        double lonDeg = row.number("lon_deg");
        double heightM = row.number("height_m");
        Require.that(mode == Mode.NONE || Double.isFinite(latDeg + lonDeg + heightM), "it has a mode but no position");
        return new SolutionBuilder("", (int) week, towS)
                .position(mode, latDeg, lonDeg, heightM)
                .sigmas(row.number("sigma_n_m"), row.number("sigma_e_m"), row.number("sigma_d_m"))
                .levels(row.number("hpl_m"), row.number("vpl_m"))
                .satellites((int) row.number("sats_seen"), (int) row.number("sats_used"))
                .selection(row.number("risk"), Boolean.parseBoolean(row.text("spec_met")), row.number("penalty"))
                .source(row.has("source") ? Csv.original(row.text("source")).intern() : "")
                .attitude(row.optional("roll_deg"), row.optional("pitch_deg"), row.optional("heading_deg"))
                .carrier(row.has("carrier") ? word(row, "carrier", CARRIERS) : Carrier.NONE)
                .base(row.optional("base_age_s"), Double.NaN)
                .build();
    }

    private static <E> E word(CsvRows.Row row, String column, Map<String, E> words) {
        E value = words.get(row.text(column).toLowerCase(Locale.ROOT));
        if (value == null) {
            throw new IllegalArgumentException("'" + row.text(column) + "' is not a " + column);
        }
        return value;
    }

    private static <E extends Enum<E>> Map<String, E> byWord(E[] constants) {
        return Stream.of(constants).collect(Collectors.toMap(Text::word, Function.identity()));
    }
}
