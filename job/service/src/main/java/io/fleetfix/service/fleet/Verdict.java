package io.fleetfix.service.fleet;

import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How far a vehicle can be trusted now, and the chief reason. */
record Verdict(Views.Status status, String reason) {
    private static final Verdict GOOD = new Verdict(Views.Status.GOOD, "");

    /** The position has already given such a satellite no weight. */
    private static final Set<AlertKind> HANDLED = Set.of(AlertKind.SATELLITE_FAULT, AlertKind.CORRECTION_FAULT);

    /** @param alerts those that are up, gravest first */
    static Verdict of(@Nullable Solution solution, List<Alert> alerts) {
        Alert gravest = null;
        for (Alert alert : alerts) {
            if (alert.kind() == AlertKind.VEHICLE_SILENT) {
                return new Verdict(Views.Status.SILENT, alert.message());
            }
            gravest = gravest == null && !HANDLED.contains(alert.kind()) ? alert : gravest;
        }
        if (gravest != null && gravest.severity() == AlertKind.Severity.CRITICAL) {
            // This alert's message has the level at which it was raised, which would contradict the present one beside
            // it.
            boolean level = gravest.kind() == AlertKind.PROTECTION_LEVEL;
            return new Verdict(
                    Views.Status.UNSAFE,
                    level ? "Its error bound is over the limit, or was in the last 30 s" : gravest.message());
        }
        if (solution == null || !solution.hasPosition()) {
            return new Verdict(Views.Status.UNSAFE, gravest == null ? "No position" : gravest.message());
        }
        if (solution.mode() == Mode.PREDICTED) {
            return new Verdict(Views.Status.DEGRADED, "No satellite is in use; the position is predicted");
        }
        if (gravest != null) {
            return new Verdict(Views.Status.DEGRADED, gravest.message());
        }
        return solution.specMet() ? GOOD : new Verdict(Views.Status.DEGRADED, "The accuracy specification is not met");
    }
}
