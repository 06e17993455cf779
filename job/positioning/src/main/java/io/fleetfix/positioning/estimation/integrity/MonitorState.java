package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the monitor remembers of one vehicle. */
public record MonitorState(List<Latch> latches, @Nullable LastFix lastFix) {
    public static final MonitorState NEW = new MonitorState(List.of(), null);

    /** The last position, kept across restarts of the filter, so that a jump shows. */
    public record LastFix(long gpsNs, Vector3 positionEcefM, Vector3 velocityEcefMPerS, double boundM) {}
}
