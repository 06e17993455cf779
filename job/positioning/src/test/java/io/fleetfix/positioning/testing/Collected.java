package io.fleetfix.positioning.testing;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import io.fleetfix.positioning.join.timeline.Timeline;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.List;

/** Whatever the state machines emit. */
public final class Collected implements Timeline.Output, CorrectionStage.Output {
    public static final long START_GPS_NS = GpsTime.ofWeek(2300, 100_000);
    public static final long START_MS = GpsTime.toUnixMs(START_GPS_NS);
    public static final Satellite G05 = Satellite.parse("G05");

    public final List<Solution> solutions = new ArrayList<>();
    public final List<Alert> alerts = new ArrayList<>();
    public final List<Block> blocks = new ArrayList<>();
    public final List<String> rejects = new ArrayList<>();

    public static long gpsNs(double second) {
        return START_GPS_NS + GpsTime.nanos(second);
    }

    public static long ms(double second) {
        return START_MS + Math.round(1000 * second);
    }

    public static SsrClock clock(double second, double valueM) {
        return new SsrClock(G05, new SsrHeader(gpsNs(second), 5, 0), valueM, 0, 0);
    }

    /** The alerts of one kind, as "state@second". */
    public List<String> changes(AlertKind kind) {
        return alerts.stream()
                .filter(alert -> alert.kind() == kind)
                .map(alert -> alert.state() + "@" + Math.round(alert.gpsTow() - GpsTime.secondsOfWeek(START_GPS_NS)))
                .toList();
    }

    @Override
    public void solution(Solution solution) {
        solutions.add(solution);
    }

    @Override
    public void alert(Alert alert) {
        alerts.add(alert);
    }

    @Override
    public void satelliteReport(SatelliteReport report) {
        throw new AssertionError("no epoch here has a fix");
    }

    @Override
    public void block(Block block) {
        blocks.add(block);
    }

    @Override
    public void reject(Cause cause, String reason, byte[] bytes) {
        rejects.add(reason);
    }
}
