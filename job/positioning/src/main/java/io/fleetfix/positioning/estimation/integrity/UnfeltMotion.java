package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * Finds a change of velocity that all satellites show and neither IMU nor wheels have felt, as when a spoofer leads them
 * away. A sudden one shows in the Dopplers for one epoch. The filter takes a gentle one for a change of the wheels' scale,
 * until that is more than tyres explain. Nothing shows either once the filter has followed it, so it is remembered.
 *
 * @param openS for how long there have been enough satellites. Before that it is the IMU that needs correcting
 * @param speedMPerS the speed of the walk that is suspected; 0 for none
 * @param walkedM how far that has led
 * @param usualScale a slow mean of {@link Estimate#wheelScale}; NaN while there is none
 */
public record UnfeltMotion(double openS, double speedMPerS, double walkedM, double usualScale) {
    public static final UnfeltMotion NONE = new UnfeltMotion(0, 0, 0, Double.NaN);

    private static final int OPEN_SKY_SATELLITES = 8;
    private static final double SETTLED_S = 20;
    private static final double LEAST_M_PER_S = 0.3;

    /** Reflections can agree on a velocity too, but theirs leaves the road. */
    private static final double MAX_CLIMB_SHARE = 0.25;

    /** A tyre's radius changes with its speed and warmth, and it creeps as it pushes. On a firm road that stays within this. */
    private static final double TYRE_SHARE = 0.025;

    private static final double USUAL_SCALE_S = 120;

    /** In the tight turns of a slower car, each wheel goes its own way. */
    private static final double DRIVING_M_PER_S = 5;

    /** A gentle walk has gone on for about this long before it shows. */
    private static final double UNSEEN_S = 30;

    /** By then the level is far beyond any alert limit, and whoever was to act on it has done so. */
    private static final double SUSPECTED_M = 150;

    UnfeltMotion after(Estimate estimate, double elapsedS) {
        if (walkedM > SUSPECTED_M) {
            return NONE;
        }
        Vector3 feltMPerS = estimate.feltNedMPerS();
        List<ShiftFit.Row> rows = feltMPerS == null ? List.of() : Separations.dopplerRows(estimate, feltMPerS);
        boolean open = rows.size() >= OPEN_SKY_SATELLITES;
        Vector3 unfeltMPerS = open && openS >= SETTLED_S ? ShiftFit.agreed(rows) : null;
        double speed = unfeltMPerS != null
                        && unfeltMPerS.norm() > LEAST_M_PER_S
                        && abs(unfeltMPerS.z()) < MAX_CLIMB_SHARE * unfeltMPerS.norm()
                ? max(speedMPerS, unfeltMPerS.norm())
                : speedMPerS;
        boolean rolling = open
                && openS >= SETTLED_S
                && estimate.wheel() != null
                && estimate.wheel().slipMPerS() == 0;
        double scale = rolling ? estimate.wheelScale() : Double.NaN;
        double gentleMPerS =
                beyondTyresMPerS(scale - usualScale, estimate.velocityNedMPerS().norm());
        speed = max(speed, gentleMPerS);
        return new UnfeltMotion(
                open ? openS + elapsedS : 0,
                speed,
                max(walkedM + speed * elapsedS, gentleMPerS * UNSEEN_S),
                Double.isNaN(usualScale)
                        ? scale
                        : usualScale + (scale - usualScale) * min(1, elapsedS / USUAL_SCALE_S));
    }

    /** The speed that this change of the wheels' scale stands for; 0 if tyres explain it, or it is NaN. */
    private static double beyondTyresMPerS(double scaleChange, double speedMPerS) {
        double changeMPerS = abs(scaleChange) * speedMPerS;
        return speedMPerS > DRIVING_M_PER_S && abs(scaleChange) > TYRE_SHARE && changeMPerS > LEAST_M_PER_S
                ? changeMPerS
                : 0;
    }

    /** The speed was measured once and roughly, so twice the way is allowed for. */
    SharedError addedTo(SharedError error) {
        return error.plus(Hypothesis.Fault.ALL_SIGNALS, new Hypothesis.Margin(2 * walkedM, 0));
    }
}
