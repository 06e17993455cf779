package io.fleetfix.service.history;

import static io.fleetfix.positioning.join.fleet.InterferenceWatch.LEAST_REPORTS;
import static io.fleetfix.positioning.join.fleet.InterferenceWatch.LEAST_VEHICLES;
import static io.fleetfix.positioning.join.fleet.InterferenceWatch.TOGETHER_M;
import static io.fleetfix.positioning.join.fleet.InterferenceWatch.TOGETHER_MS;
import static java.lang.Math.max;

import io.fleetfix.service.history.Availability.Interference;
import io.fleetfix.service.history.Availability.WeakAntenna;
import java.sql.Array;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds the strength of each vehicle's signals against that of the others, from the table {@code summary}. */
final class Peers {

    private static final int MAX_EPISODES = 20_000;
    private static final int MAX_EVENTS = 100;

    /** On a weak day, most of the squares that it shared show it. A covered yard is only one of them. */
    private static final String ANTENNAS = """
            SELECT vehicle, sum(db_sum) / sum(weak_samples) AS weaker_db, sum(weak_samples), min(from_ms), max(from_ms)
            FROM summary WHERE kind = 'antenna' AND weak_samples >= 3 AND 3 * weak_samples >= 2 * samples
            GROUP BY vehicle ORDER BY weaker_db DESC, vehicle""";

    /** A square counts if it is seen to be sound outside its episodes. A garage or an underpass never is. */
    private static final String EPISODES = """
            WITH outside AS (
                SELECT square_row, square_column,
                    sum(if(kind = 'square', samples, -samples)) AS others,
                    sum(if(kind = 'square', weak_samples, -weak_samples)) AS weak_others,
                    sum(samples) FILTER (kind = 'episode') AS inside
                FROM summary WHERE kind IN ('square', 'episode') GROUP BY ALL
            )
            SELECT from_ms, to_ms, weak_samples, lat_sum, lon_sum, db_sum, vehicles
            FROM summary JOIN outside USING (square_row, square_column)
            WHERE kind = 'episode' AND others >= greatest(4, inside / 2) AND weak_others <= 0.02 * others
            ORDER BY from_ms DESC, square_row, square_column LIMIT\s""" + MAX_EPISODES;

    private Peers() {}

    /** @param vehicles with the number of weak samples of each */
    private record Event(
            long fromMs,
            long toMs,
            long samples,
            double latSum,
            double lonSum,
            double dbSum,
            Map<String, Long> vehicles) {

        boolean meets(Event other) {
            return other.fromMs <= toMs + TOGETHER_MS
                    && fromMs <= other.toMs + TOGETHER_MS
                    && Availability.distanceM(
                                    latSum / samples,
                                    lonSum / samples,
                                    other.latSum / other.samples,
                                    other.lonSum / other.samples)
                            <= TOGETHER_M;
        }

        Event plus(Event other) {
            Map<String, Long> all = new HashMap<>(vehicles);
            other.vehicles.forEach((vehicle, count) -> all.merge(vehicle, count, Long::sum));
            return new Event(
                    Math.min(fromMs, other.fromMs),
                    max(toMs, other.toMs),
                    samples + other.samples,
                    latSum + other.latSum,
                    lonSum + other.lonSum,
                    dbSum + other.dbSum,
                    all);
        }
    }

    static List<WeakAntenna> weakAntennas(Database database) throws SQLException {
        List<WeakAntenna> found = new ArrayList<>();
        database.query(
                ANTENNAS,
                row -> found.add(new WeakAntenna(
                        row.getString(1), row.getDouble(2), row.getLong(3), row.getLong(4), row.getLong(5))));
        return found;
    }

    /** The newest first. */
    static List<Interference> interference(Database database) throws SQLException {
        List<Event> events = new ArrayList<>();
        database.query(EPISODES, row -> {
            Array names = row.getArray(7);
            Event episode = new Event(
                    row.getLong(1),
                    row.getLong(2),
                    row.getLong(3),
                    row.getDouble(4),
                    row.getDouble(5),
                    row.getDouble(6),
                    Stream.of((Object[]) names.getArray())
                            .collect(Collectors.groupingBy(String::valueOf, Collectors.counting())));
            List<Event> near = events.stream().filter(episode::meets).toList();
            near.forEach(events::remove);
            events.add(near.stream().reduce(episode, Event::plus));
        });
        return events.stream()
                .filter(event -> event.vehicles.values().stream()
                                .filter(count -> count >= LEAST_REPORTS)
                                .count()
                        >= LEAST_VEHICLES)
                .sorted(Comparator.comparingLong(Event::fromMs).reversed())
                .limit(MAX_EVENTS)
                .map(event -> new Interference(
                        event.latSum / event.samples,
                        event.lonSum / event.samples,
                        event.fromMs,
                        event.toMs,
                        event.dbSum / event.samples,
                        event.vehicles.keySet().stream().sorted().toList()))
                .toList();
    }
}
