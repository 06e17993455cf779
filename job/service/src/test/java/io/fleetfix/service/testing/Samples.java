package io.fleetfix.service.testing;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.result.SolutionBuilder;
import java.time.Instant;
import java.util.List;

/** Results that are written out by hand. */
public final class Samples {
    /** Ten seconds before a midnight in UTC. */
    public static final long START_MS = Instant.parse("2026-03-01T23:59:50Z").toEpochMilli();

    private Samples() {}

    public static Solution solution(String vehicle, double second, Mode mode, double hplM) {
        return solution(vehicle, second, mode, hplM, Double.NaN);
    }

    public static Solution solution(String vehicle, double second, Mode mode, double hplM, double clockOffsetS) {
        long gpsNs = gpsNs(second);
        return new SolutionBuilder(vehicle, gpsNs)
                .position(mode, 48.1234567894 + second * 1e-5, -11.0000000005, 512.3456)
                .velocity(-0.0004, 13.9995, 0)
                .sigmas(0.01234, 0.5, 1)
                .covarianceNeM2(-0.0000123456)
                .levels(hplM, 9)
                .satellites(20, 18)
                .selection(3.14159, true, 0)
                .source("igs")
                .attitude(-1.23456, 0.0005, 359.9996)
                .carrier(Carrier.FIXED)
                .base(1.0005, 1234.5678)
                .clockOffsetS(clockOffsetS)
                .hdop(0.9)
                .build();
    }

    public static Solution solution(String vehicle, double second) {
        return solution(vehicle, second, Mode.DGNSS, 1);
    }

    /** Of a condition that was raised at one second, and is cleared if this is a later one. */
    public static Alert alert(AlertKind kind, String vehicle, int raisedS, int second, String... satellites) {
        long gpsNs = gpsNs(second);
        boolean fleet = kind == AlertKind.FLEET_SATELLITE_FAULT;
        return new Alert(
                        kind,
                        second == raisedS ? Alert.State.RAISED : Alert.State.CLEARED,
                        kind.severity(),
                        fleet ? null : vehicle,
                        fleet ? vehicle : null,
                        GpsTime.week(gpsNs),
                        GpsTime.secondsOfWeek(gpsNs),
                        List.of(satellites),
                        12.3456,
                        Double.NaN,
                        "It's \"wrong\"",
                        "")
                .raisedAt(gpsNs(raisedS));
    }

    private static long gpsNs(double second) {
        return GpsTime.ofUnixMs(START_MS + Math.round(1000 * second));
    }
}
