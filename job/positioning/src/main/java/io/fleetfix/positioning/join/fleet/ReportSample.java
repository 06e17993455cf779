package io.fleetfix.positioning.join.fleet;

import io.fleetfix.positioning.join.timeline.SatelliteReport;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The reports of one satellite in one window. A large fleet is sampled, by an order that does not depend on arrival,
 * so samples of parts of the fleet merge into the sample of the whole.
 */
public final class ReportSample {
    private static final int MAX_REPORTS = 512;

    private final TreeSet<SatelliteReport> kept = new TreeSet<>(ReportSample::compare);
    private @Nullable SatelliteReport lastOfFull;

    public void add(SatelliteReport report) {
        if (lastOfFull != null && compare(report, lastOfFull) >= 0) {
            return;
        }
        if (kept.add(report) && kept.size() > MAX_REPORTS) {
            kept.pollLast();
            lastOfFull = kept.last();
        }
    }

    public FleetMonitor.Window window() {
        return new FleetMonitor.Window(List.copyOf(kept));
    }

    public static FleetMonitor.Window merge(FleetMonitor.@Nullable Window first, FleetMonitor.Window second) {
        if (first == null) {
            return second;
        }
        ReportSample both = new ReportSample();
        first.reports().forEach(both::add);
        second.reports().forEach(both::add);
        return both.window();
    }

    private static int compare(SatelliteReport a, SatelliteReport b) {
        int byCell = Long.compare(a.cell() * 0x9E3779B97F4A7C15L, b.cell() * 0x9E3779B97F4A7C15L);
        return byCell != 0 ? byCell : Integer.compare(a.errorM(), b.errorM());
    }
}
