package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.estimation.integrity.Latch;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One vehicle, between two of its records.
 *
 * @param vehicle the live filter
 * @param lastMs when its last record was received
 * @param imu null unless it has sent IMU samples
 * @param solved null in a state that release 0.1.0 stored
 * @param early a live epoch whose tag leapt ahead of its arrival, and which waits for the next to confirm or refute it
 * @param overrides its own settings, as lines of a configuration file
 * @param dormant whether it has been gone for so long that only its last tag, spans and settings are kept
 * @param held null unless its last epoch waits for a base
 */
public record TimelineState(
        VehicleState vehicle,
        StreamState stream,
        Cadence cadence,
        long lastMs,
        RejectTracker conduct,
        @Nullable ImuQueue imu,
        List<OpenAlert> alerts,
        @Nullable SolvedSpans solved,
        List<Backlog> backlogs,
        @Nullable Epoch early,
        String overrides,
        boolean dormant,
        @Nullable HeldEpoch held) {
    public static final TimelineState NEW = dormant(Cadence.NEW, 0, SolvedSpans.NONE, "");

    static TimelineState dormant(Cadence cadence, long lastMs, SolvedSpans solved, String overrides) {
        return new TimelineState(
                VehicleState.NEW,
                StreamState.NEW,
                cadence,
                lastMs,
                RejectTracker.NEW,
                null,
                List.of(),
                solved,
                List.of(),
                null,
                overrides,
                true,
                null);
    }

    /** Release 0.1.0 knew only its last tag, and not which epochs before it had been solved. */
    SolvedSpans spans() {
        return solved != null ? solved : new SolvedSpans(List.of(), cadence.gpsNs(), List.of());
    }

    /** Release 0.1.0 kept what is raised beside each condition, and not when it was raised. */
    List<OpenAlert> openAlerts() {
        if (solved != null) {
            return alerts;
        }
        List<OpenAlert> open = new ArrayList<>();
        vehicle.monitor().latches().stream()
                .filter(Latch::raised)
                .forEach(latch -> open.add(new OpenAlert(latch.kind(), latch.satellites(), cadence.gpsNs())));
        if (cadence.silent()) {
            open.add(new OpenAlert(AlertKind.VEHICLE_SILENT, List.of(), cadence.gpsNs()));
        }
        if (cadence.jumpAtMs() != 0) {
            open.add(new OpenAlert(AlertKind.TIME_JUMP, List.of(), cadence.gpsNs()));
        }
        if (conduct.alerted()) {
            open.add(new OpenAlert(AlertKind.INPUT_REJECTED, List.of(), cadence.gpsNs()));
        }
        return open;
    }
}
