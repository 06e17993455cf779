package io.fleetfix.positioning.result;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The raising or the clearing of one condition, as the alerts topic carries it. It is about a vehicle or a source.
 *
 * @param satellites as in RINEX, such as {@code G02}
 * @param value what was measured, in the unit that the kind's description gives; NaN if nothing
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
        String message) {

    /** Whether the condition begins or ends. */
    public enum State {
        RAISED,
        CLEARED
    }

    /** The vehicle or the source. */
    public String subject() {
        return vehicle != null ? vehicle : requireNonNull(source);
    }
}
