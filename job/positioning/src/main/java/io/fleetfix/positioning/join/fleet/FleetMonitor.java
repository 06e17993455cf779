package io.fleetfix.positioning.join.fleet;

import static java.lang.Math.abs;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decides, for one satellite and window by window, whether the fleet agrees that it is faulty. */
public final class FleetMonitor {

    private static final double APART_M = 1000;

    /** A satellite's fault is the same everywhere; reflections are not. */
    private static final double AGREEMENT_SHARE = 0.25;

    private static final double AGREEMENT_M = 2;
    private static final long CLEAR_AFTER_MS = 3 * SatelliteReport.WINDOW_MS;

    private final int places;

    /** One window's reports, in sample order. */
    public record Window(List<SatelliteReport> reports) {
        /** Any of them says which satellite and window this is. */
        public SatelliteReport first() {
            return reports.get(0);
        }
    }

    /** A raised alert, which is cleared at this time unless a window renews it. */
    public record Raised(long clearAtMs) {}

    public FleetMonitor(Settings settings) {
        places = settings.get(Settings.FLEET_PLACES).intValue();
    }

    /** Closes the window that ends now, if there is one. Call it in order, at each window's end and each clearing time. */
    public @Nullable Raised close(
            Satellite satellite, long nowMs, @Nullable Window window, @Nullable Raised raised, Consumer<Alert> alerts) {
        List<SatelliteReport> agreeing = window == null ? List.of() : agreeing(window.reports());
        String source = "fleet/" + satellite;
        long gpsNs = GpsTime.ofUnixMs(nowMs + 1);
        AlertKind kind = AlertKind.FLEET_SATELLITE_FAULT;
        if (agreeing.size() >= places) {
            if (raised == null) {
                String message = "Vehicles in " + agreeing.size() + " places agree that " + satellite
                        + " or its correction is wrong by about " + abs(medianErrorM(agreeing)) + " m";
                alerts.accept(new Finding(kind, List.of(satellite), agreeing.size(), places, message)
                        .ofSource(source, Alert.State.RAISED, gpsNs));
            }
            return new Raised(nowMs + CLEAR_AFTER_MS);
        }
        if (raised != null && raised.clearAtMs() <= nowMs) {
            alerts.accept(new Finding(
                            kind,
                            List.of(satellite),
                            agreeing.size(),
                            places,
                            "The fleet no longer finds " + satellite + " faulty")
                    .ofSource(source, Alert.State.CLEARED, gpsNs));
            return null;
        }
        return raised;
    }

    /** One report for each distinct place that agrees on the fault; none if as many cells find the satellite sound. */
    private static List<SatelliteReport> agreeing(List<SatelliteReport> reports) {
        List<SatelliteReport> accusers =
                reports.stream().filter(report -> report.errorM() != 0).toList();
        if (accusers.isEmpty()) {
            return accusers;
        }
        int errorM = medianErrorM(accusers);
        List<SatelliteReport> alike = accusers.stream()
                .filter(report -> abs(report.errorM() - (double) errorM) <= AGREEMENT_M + AGREEMENT_SHARE * abs(errorM))
                .toList();
        List<SatelliteReport> apart = new ArrayList<>();
        if (alike.stream().mapToLong(SatelliteReport::cell).distinct().count() > reports.size() - accusers.size()) {
            for (SatelliteReport report : alike) {
                if (apart.stream()
                        .allMatch(other ->
                                other.placeEcefM().minus(report.placeEcefM()).norm() >= APART_M)) {
                    apart.add(report);
                }
            }
        }
        return apart;
    }

    private static int medianErrorM(List<SatelliteReport> reports) {
        return reports.stream().mapToInt(SatelliteReport::errorM).sorted().toArray()[reports.size() / 2];
    }
}
