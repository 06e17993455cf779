package io.fleetfix.service.fleet;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.result.SolutionBuilder;
import java.util.List;

/** Writes out what the job would publish for one vehicle. Each setter holds for the epochs that follow. */
public final class FleetSamples {
    private final String vehicle;
    private Mode mode = Mode.DGNSS;
    private Carrier carrier = Carrier.NONE;
    private String source = "base-1";
    private double hplM = 1.5;
    private double latDeg = 48.1;
    private double lonDeg = 11.6;
    private List<SignalReport> signals = List.of();

    public FleetSamples(String vehicle) {
        this.vehicle = vehicle;
    }

    public FleetSamples mode(Mode newMode, String newSource) {
        mode = newMode;
        source = newSource;
        return this;
    }

    public FleetSamples bound(Carrier newCarrier, double newHplM) {
        carrier = newCarrier;
        hplM = newHplM;
        return this;
    }

    public FleetSamples place(double newLatDeg, double newLonDeg) {
        latDeg = newLatDeg;
        lonDeg = newLonDeg;
        return this;
    }

    public FleetSamples sky(List<SignalReport> newSignals) {
        signals = newSignals;
        return this;
    }

    public static SignalReport signal(String satellite, String status, double azimuthDeg, double elevationDeg) {
        double weight = status.equals("used") ? 1 : 0;
        return new SignalReport(
                satellite, "1C", status, true, azimuthDeg, elevationDeg, 45, 20 - 19.8 * weight, 1, weight, weight, 0);
    }

    public Solution at(long unixMs) {
        long gpsNs = GpsTime.ofUnixMs(unixMs);
        double known = mode == Mode.NONE ? Double.NaN : 1;
        double withBase = mode == Mode.DGNSS ? 1 : Double.NaN;
        int used = mode == Mode.NONE || mode == Mode.PREDICTED ? 0 : 18;
        return new SolutionBuilder(vehicle, gpsNs)
                .position(mode, known * latDeg, known * lonDeg, known * 512.3456)
                .velocity(known * 3, known * 4, 0)
                .sigmas(hplM / 6, hplM / 6, hplM / 3)
                .covarianceNeM2(0)
                .levels(known * hplM, known * 2 * hplM)
                .satellites(used == 0 ? 0 : 20, used)
                .selection(known * 12, used > 0, 0)
                .source(source)
                .carrier(carrier)
                .base(withBase * 1.2, withBase * 3456)
                .explanation(signals, List.of(), List.of())
                .build();
    }

    public Alert alert(AlertKind kind, Alert.State state, long unixMs, String... satellites) {
        return alert(kind, state, vehicle, null, unixMs, satellites);
    }

    public static Alert ofSource(AlertKind kind, Alert.State state, String source, long unixMs, String... satellites) {
        return alert(kind, state, null, source, unixMs, satellites);
    }

    private static Alert alert(
            AlertKind kind, Alert.State state, String vehicle, String source, long unixMs, String[] satellites) {
        long gpsNs = GpsTime.ofUnixMs(unixMs);
        return new Alert(
                kind,
                state,
                kind.severity(),
                vehicle,
                source,
                GpsTime.week(gpsNs),
                GpsTime.secondsOfWeek(gpsNs),
                List.of(satellites),
                20,
                10,
                state == Alert.State.RAISED ? "Something is wrong" : "It is over",
                "");
    }
}
