package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Raises {@code ephemeris_conflict} for one source while the evidence is against it.
 *
 * @param reviewAtMs when the evidence is next looked at; 0 if there is no reason to
 * @param raisedGpsNs identifies the alert; 0 if it is not up
 * @param satellites those that it was raised for, which its clearing names too
 */
public record ConflictWatch(long reviewAtMs, long raisedGpsNs, List<Satellite> satellites) {
    static final ConflictWatch QUIET = new ConflictWatch(0, 0, List.of());

    /** A source that is right, but came second, needs the time for a repeat. */
    private static final long REVIEW_MS = 15_000;

    long deadlineMs() {
        return reviewAtMs == 0 ? Long.MAX_VALUE : reviewAtMs;
    }

    /** After something disputed has arrived, from any source. */
    ConflictWatch stirred(long nowMs) {
        return reviewAtMs == 0 ? new ConflictWatch(nowMs + REVIEW_MS, raisedGpsNs, satellites) : this;
    }

    /** At the deadline. The fault is null if there is none. */
    ConflictWatch reviewed(String source, Pool.@Nullable Fault fault, Consumer<Alert> alerts) {
        if (fault == null) {
            return cleared(source, reviewAtMs, "Source " + source + " no longer conflicts with the others", alerts);
        }
        long sinceGpsNs = raisedGpsNs == 0 ? GpsTime.ofUnixMs(reviewAtMs) : raisedGpsNs;
        List<Satellite> named = raisedGpsNs == 0 ? List.copyOf(fault.satellites()) : satellites;
        if (raisedGpsNs == 0) {
            String message =
                    "The %s from %s conflict with those from %s. They are set aside for all but its own vehicles"
                            .formatted(
                                    fault.satellites().isEmpty() ? "Klobuchar coefficients" : "ephemerides",
                                    source,
                                    String.join(", ", fault.opponents()));
            alerts.accept(new Finding(
                            AlertKind.EPHEMERIS_CONFLICT,
                            named,
                            fault.satellites().size(),
                            Double.NaN,
                            message)
                    .ofSource(source, Alert.State.RAISED, sinceGpsNs));
        }
        return new ConflictWatch(reviewAtMs + REVIEW_MS, sinceGpsNs, named);
    }

    ConflictWatch cleared(String source, long atMs, String message, Consumer<Alert> alerts) {
        if (raisedGpsNs != 0) {
            alerts.accept(new Finding(AlertKind.EPHEMERIS_CONFLICT, satellites, Double.NaN, Double.NaN, message)
                    .ofSource(source, Alert.State.CLEARED, GpsTime.ofUnixMs(atMs))
                    .raisedAt(raisedGpsNs));
        }
        return QUIET;
    }
}
