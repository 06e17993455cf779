package io.fleetfix.service.fleet;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** How far a vehicle can be trusted at one moment, and the chief reason. Live and past moments have the same rules. */
public record Verdict(Views.Status status, String reason) {
    private static final Verdict GOOD = new Verdict(Views.Status.GOOD, "");

    /** The position has already given such a satellite no weight. */
    private static final Set<AlertKind> HANDLED = Set.of(AlertKind.SATELLITE_FAULT, AlertKind.CORRECTION_FAULT);

    /** Judges one vehicle's past epochs, oldest first, each by the alerts that were up at its time. */
    static final class Past {
        private final List<Alert> up = new ArrayList<>();
        private final List<Alert> changes;
        private int next;

        Past(List<Alert> open, List<Alert> changes) {
            this.changes = changes;
            open.forEach(alert -> AlertBoard.apply(alert, up));
        }

        Verdict judge(long gpsNs, Mode mode, boolean specMet, boolean usable) {
            for (; next < changes.size() && changes.get(next).gpsNs() <= gpsNs; next++) {
                AlertBoard.apply(changes.get(next), up);
            }
            // A vehicle that has an epoch at this time was not silent, even if the epoch was held up on its way.
            up.removeIf(alert -> alert.kind() == AlertKind.VEHICLE_SILENT);
            return of(mode, specMet, usable, up);
        }
    }

    /**
     * One verdict for each of a vehicle's solutions. Alerts are about the live filter, and a backlog raises none. So a
     * late solution is judged without them, by whether it is usable, which heeds the vehicle's own alert limits.
     *
     * @param open the alerts that were up before the first change
     * @param changes the raisings and clearings since then, oldest first like the solutions
     */
    public static List<Verdict> along(List<Solution> solutions, List<Alert> open, List<Alert> changes, Settings job) {
        Past past = new Past(open, changes);
        double horizontalM = job.get(Settings.HORIZONTAL_LIMIT);
        double verticalM = job.get(Settings.VERTICAL_LIMIT);
        List<Verdict> verdicts = new ArrayList<>();
        for (Solution s : solutions) {
            // A row from before 0.3.0, which has no clock offset, does not say whether it was usable.
            boolean overJobs = Double.isNaN(s.clockOffsetS()) && (s.hplM() > horizontalM || s.vplM() > verticalM);
            verdicts.add(
                    s.late()
                            ? of(s.mode(), s.specMet(), s.usable() && !overJobs, List.of())
                            : past.judge(s.gpsNs(), s.mode(), s.specMet(), s.usable()));
        }
        return verdicts;
    }

    /** Whether an alert can change a verdict. */
    static boolean heeds(Alert alert) {
        return !HANDLED.contains(alert.kind());
    }

    /** @param alerts those that are up, gravest first */
    static Verdict of(Mode mode, boolean specMet, boolean usable, List<Alert> alerts) {
        Alert gravest = null;
        for (Alert alert : alerts) {
            if (alert.kind() == AlertKind.VEHICLE_SILENT) {
                return new Verdict(Views.Status.SILENT, alert.message());
            }
            gravest = gravest == null && heeds(alert) ? alert : gravest;
        }
        if (gravest != null && gravest.severity() == AlertKind.Severity.CRITICAL) {
            return new Verdict(Views.Status.UNSAFE, reasonOf(gravest, mode));
        }
        if (mode == Mode.NONE) {
            return new Verdict(Views.Status.UNSAFE, gravest == null ? "No position" : gravest.message());
        }
        if (!usable) {
            return new Verdict(Views.Status.UNSAFE, "Its error bound is over the limit, or a critical fault is recent");
        }
        if (mode == Mode.PREDICTED) {
            return new Verdict(Views.Status.DEGRADED, "No satellite is in use; the position is predicted");
        }
        if (gravest != null) {
            return new Verdict(Views.Status.DEGRADED, gravest.message());
        }
        return specMet ? GOOD : new Verdict(Views.Status.DEGRADED, "The accuracy specification is not met");
    }

    /** A message describes the alert's raising. While the alert waits to clear, that can contradict the figures beside it. */
    private static String reasonOf(Alert critical, Mode mode) {
        if (critical.kind() == AlertKind.PROTECTION_LEVEL) {
            return "Its error bound is over the limit, or was in the last 30 s";
        }
        return critical.kind() == AlertKind.NO_FIX && mode != Mode.NONE
                ? "It had no position in the last 5 s"
                : critical.message();
    }

    /** The verdict once its position is too old to go by. One that is already worse stays. */
    Verdict outdated(boolean stillSending) {
        return status.compareTo(Views.Status.SILENT) <= 0
                ? this
                : new Verdict(
                        Views.Status.SILENT,
                        stillSending ? "Only old positions are arriving" : "No recent position has arrived");
    }
}
