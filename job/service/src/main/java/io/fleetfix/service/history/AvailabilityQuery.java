package io.fleetfix.service.history;

import io.fleetfix.positioning.join.fleet.InterferenceWatch;
import io.fleetfix.service.history.Availability.Cause;
import io.fleetfix.service.history.Availability.Place;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import org.apache.flink.util.FileUtils;

/** Answers from a history folder what its fleet knows of itself and of its city. */
public final class AvailabilityQuery {

    private static final int MAX_SQUARES = 20_000;
    private static final int MAX_PLACES = 20;

    /** A place takes in the squares this near its worst one. */
    private static final double PLACE_RADIUS_M = 450;

    /** Merges and late rows can take a file away from under a query. */
    private static final int ATTEMPTS = 3;

    /** An hour is summed up beforehand once it is this old. */
    private static final long SETTLED_MS = 120_000;

    private static final String VEHICLES = """
            SELECT vehicle, sum(way_m) AS driven_m, coalesce(sum(way_m) FILTER (cause IS NOT NULL), 0) AS lost_m,
                arg_max(cause, way_m) FILTER (way_m > 0), arg_max(lat_deg, way_m) FILTER (cause = 'weak_signals'),
                arg_max(lon_deg, way_m) FILTER (cause = 'weak_signals')
            FROM (
                SELECT vehicle, cause, sum(way_m) AS way_m,
                    arg_max(lat_sum / way_m, way_m) AS lat_deg, arg_max(lon_sum / way_m, way_m) AS lon_deg
                FROM summary WHERE kind = 'vehicle' GROUP BY ALL)
            GROUP BY vehicle ORDER BY lost_m / greatest(driven_m, 1) DESC, vehicle""";

    private static final String SQUARES = """
            SELECT square_row * 0.002, square_column * (0.002 / greatest(0.01, cos(radians(square_row * 0.002)))),
                (square_row + 1) * 0.002, (square_column + 1) * (0.002 / greatest(0.01, cos(radians(square_row * 0.002)))),
                sum(way_m) AS driven_m, coalesce(sum(way_m) FILTER (cause IS NOT NULL), 0) AS lost_m,
                sum(lat_sum) / lost_m, sum(lon_sum) / lost_m,
                arg_max(cause, way_m), arg_max(last_vehicle, way_m), arg_max(to_ms, way_m)
            FROM summary WHERE kind = 'square' GROUP BY square_row, square_column HAVING driven_m > 0
            ORDER BY lost_m DESC, driven_m DESC, square_row, square_column LIMIT\s""" + MAX_SQUARES;

    private AvailabilityQuery() {}

    private interface Work<T> {
        T on(Summaries summaries, Database database) throws IOException, SQLException;
    }

    public static Availability of(History history, Span asked) throws IOException {
        NavigableSet<Long> hoursMs = Summaries.hours(history.folder(), asked);
        // Whole hours are summed up already, and at the ends of a long span a part of one changes little.
        Span span = asked.toMs() - asked.fromMs() <= Span.DAY_MS || hoursMs.isEmpty()
                ? asked
                : new Span(hoursMs.first(), hoursMs.last() + Summaries.HOUR_MS - 1);
        return run(
                history,
                (summaries, database) -> summaries.load(span)
                        ? read(history, database, span)
                        : new Availability(
                                span.fromMs(),
                                span.toMs(),
                                0,
                                0,
                                List.of(),
                                List.of(),
                                List.of(),
                                List.of(),
                                List.of()));
    }

    /** Sums up the hours and days that are over, so that no query has to. */
    public static void prepare(History history, long nowMs) throws IOException {
        Span past = new Span(0, (nowMs - SETTLED_MS) / Summaries.HOUR_MS * Summaries.HOUR_MS - 1);
        if (!Summaries.hours(history.folder(), past).isEmpty()) {
            run(history, (summaries, database) -> summaries.parts(past, true));
        }
    }

    private static <T> T run(History history, Work<T> work) throws IOException {
        for (int attempt = 1; ; attempt++) {
            Path scratch = Files.createTempDirectory("fleetfix-summaries");
            try (Database database = new Database(scratch)) {
                return work.on(new Summaries(history.folder(), database, scratch), database);
            } catch (SQLException failure) {
                if (attempt == ATTEMPTS) {
                    throw history.failure(failure);
                }
            } finally {
                FileUtils.deleteDirectory(scratch.toFile());
            }
        }
    }

    private static Availability read(History history, Database database, Span span) throws IOException, SQLException {
        List<Availability.Interference> events = PeerWarnings.interference(history, span);
        List<Availability.Vehicle> vehicles = new ArrayList<>();
        database.query(VEHICLES, row -> {
            String id = row.getString(1);
            String word = row.getString(4);
            Cause cause = word == null ? null : cause(word, events, row.getDouble(5), row.getDouble(6));
            vehicles.add(new Availability.Vehicle(id, row.getDouble(2), row.getDouble(3), cause));
        });
        List<Availability.Square> squares = new ArrayList<>();
        List<Place> places = new ArrayList<>();
        database.query(SQUARES, row -> {
            double drivenM = row.getDouble(5);
            double lostM = row.getDouble(6);
            squares.add(new Availability.Square(
                    row.getDouble(1), row.getDouble(2), row.getDouble(3), row.getDouble(4), drivenM, lostM));
            if (lostM > 0 && squares.size() <= 50 * MAX_PLACES) {
                double latDeg = row.getDouble(7);
                double lonDeg = row.getDouble(8);
                Cause cause = cause(row.getString(9), events, latDeg, lonDeg);
                join(places, new Place(latDeg, lonDeg, drivenM, lostM, cause, row.getString(10), row.getLong(11)));
            }
        });
        return new Availability(
                span.fromMs(),
                span.toMs(),
                vehicles.stream().mapToDouble(Availability.Vehicle::drivenM).sum(),
                vehicles.stream().mapToDouble(Availability.Vehicle::lostM).sum(),
                vehicles,
                squares,
                places.stream()
                        .sorted(Comparator.comparingDouble(Place::lostM).reversed())
                        .limit(MAX_PLACES)
                        .toList(),
                PeerWarnings.weakAntennas(history, span),
                events);
    }

    /** Squares come worst first, so a place keeps the position of its worst. */
    private static void join(List<Place> places, Place square) {
        for (int k = 0; k < places.size(); k++) {
            Place old = places.get(k);
            if (old.cause() == square.cause()
                    && Availability.distanceM(old.latDeg(), old.lonDeg(), square.latDeg(), square.lonDeg())
                            <= PLACE_RADIUS_M) {
                places.set(
                        k,
                        new Place(
                                old.latDeg(),
                                old.lonDeg(),
                                old.drivenM() + square.drivenM(),
                                old.lostM() + square.lostM(),
                                old.cause(),
                                old.lastVehicle(),
                                old.lastMs()));
                return;
            }
        }
        places.add(square);
    }

    /** To one vehicle, a road overhead looks just like a jammer. Only its peers can tell. */
    private static Cause cause(String word, List<Availability.Interference> events, double latDeg, double lonDeg) {
        Cause cause = Cause.valueOf(word.toUpperCase(Locale.ROOT));
        return cause == Cause.WEAK_SIGNALS
                        && events.stream()
                                .anyMatch(
                                        event -> Availability.distanceM(latDeg, lonDeg, event.latDeg(), event.lonDeg())
                                                <= InterferenceWatch.TOGETHER_M)
                ? Cause.INTERFERENCE
                : cause;
    }
}
