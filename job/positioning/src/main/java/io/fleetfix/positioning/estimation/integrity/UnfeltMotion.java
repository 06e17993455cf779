package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * Finds a change of velocity that all satellites show and neither IMU nor wheels have felt, as when a spoofer begins to
 * lead them away. An epoch later the filter has followed it, and nothing shows it any more, so it is remembered.
 *
 * @param openS for how long there have been enough satellites. Before that it is the IMU that needs correcting
 * @param speedMPerS the speed of the walk that is suspected; 0 for none
 * @param walkedM how far that has led
 */
public record UnfeltMotion(double openS, double speedMPerS, double walkedM) {
    public static final UnfeltMotion NONE = new UnfeltMotion(0, 0, 0);

    private static final int OPEN_SKY_SATELLITES = 8;
    private static final double SETTLED_S = 20;
    private static final double LEAST_M_PER_S = 0.3;

    /** Reflections can agree on a velocity too, but theirs leaves the road. */
    private static final double MAX_CLIMB_SHARE = 0.25;

    /** By then the level is far beyond any alert limit, and whoever was to act on it has done so. */
    private static final double SUSPECTED_M = 150;

    UnfeltMotion after(Estimate estimate, double elapsedS) {
        if (walkedM > SUSPECTED_M) {
            return NONE;
        }
        Vector3 feltMPerS = estimate.feltNedMPerS();
        List<ShiftFit.Row> rows = feltMPerS == null ? List.of() : Separations.dopplerRows(estimate, feltMPerS);
        boolean open = rows.size() >= OPEN_SKY_SATELLITES;
        Vector3 unfeltMPerS = open && openS >= SETTLED_S ? ShiftFit.of(rows) : null;
        double speed = unfeltMPerS != null
                        && unfeltMPerS.norm() > LEAST_M_PER_S
                        && abs(unfeltMPerS.z()) < MAX_CLIMB_SHARE * unfeltMPerS.norm()
                ? max(speedMPerS, unfeltMPerS.norm())
                : speedMPerS;
        return new UnfeltMotion(open ? openS + elapsedS : 0, speed, walkedM + speed * elapsedS);
    }

    /** The speed was measured once and roughly, so twice the way is allowed for. */
    SharedError addedTo(SharedError error) {
        return error.plus(Hypothesis.Fault.ALL_SIGNALS, new Hypothesis.Margin(2 * walkedM, 0));
    }
}
