package io.fleetfix.positioning.result;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.GpsTime;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The raising or the clearing of one condition, as the alerts topic carries it. It is about a vehicle or a source.
 *
 * @param satellites as in RINEX, such as {@code G02}
 * @param value what was measured, in the unit that the kind's description gives; NaN if nothing
 * @param id the same in a raising and in the clearing that ends it, and in no other alert
 */
public record Alert(
        AlertKind kind,
        State state,
        AlertKind.Severity severity,
        @Nullable String vehicle,
        @Nullable String source,
        int gpsWeek,
        double gpsTow,
        List<String> satellites,
        double value,
        double limit,
        String message,
        String id) {

    /** An empty id is replaced with that of a condition raised at this alert's own time. */
    public Alert {
        id = id.isEmpty() ? idOf(kind, vehicle, source, satellites, GpsTime.ofWeek(gpsWeek, gpsTow)) : id;
    }

    /** Whether the condition begins or ends. */
    public enum State {
        RAISED,
        CLEARED
    }

    /** The vehicle or the source. */
    public String subject() {
        return vehicle != null ? vehicle : requireNonNull(source);
    }

    /** When it happened, in nanoseconds of GPS time since 1980-01-06. */
    public long gpsNs() {
        return GpsTime.ofWeek(gpsWeek, gpsTow);
    }

    /** When it happened in UTC, to the nearest millisecond. */
    public Instant time() {
        return Instant.ofEpochMilli(GpsTime.toUnixMs(gpsNs() + GpsTime.NS_PER_MS / 2));
    }

    /** This alert with the id of the same condition raised at another time: how a clearing names what it ends. */
    public Alert raisedAt(long raisedGpsNs) {
        return new Alert(
                kind,
                state,
                severity,
                vehicle,
                source,
                gpsWeek,
                gpsTow,
                satellites,
                value,
                limit,
                message,
                idOf(kind, vehicle, source, satellites, raisedGpsNs));
    }

    /** Made from the alert alone, so that a replay gives the same ids. */
    private static String idOf(
            AlertKind kind,
            @Nullable String vehicle,
            @Nullable String source,
            List<String> satellites,
            long raisedGpsNs) {
        String subject = vehicle != null ? "vehicle " + vehicle : "source " + source;
        String name = String.join(" ", kind.name(), String.join(",", satellites), Long.toString(raisedGpsNs), subject);
        return UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
    }
}
