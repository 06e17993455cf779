package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.min;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.tuning.Rest;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * Finds out from the phases' changes that the antenna stands still. Its position is then one unknown and not a new one at
 * each update, so multipath averages out, and a few satellites do the work of many. The changes are added up, so an
 * antenna that creeps is told from one that stands, however small each step is.
 *
 * @param driftNedM the sum of the measured steps since it came to rest, in which the older ones have faded
 * @param lastedS for how long that sum has stayed within the noise of a step
 */
public record Standstill(Vector3 driftNedM, double lastedS) {
    static final Standstill MOVING = new Standstill(Vector3.ZERO, 0);

    /** χ² with three degrees of freedom exceeds this once in a thousand. */
    private static final double MOVED = 16.3;

    /** However far apart the updates are, the sum reaches back over this many. */
    private static final int LEAST_STEPS = 4;

    /** After the way to this update. The phases' noise is the same at both ends of a step, and so does not add up. */
    Standstill after(CarrierEpoch epoch, ArcTracker.@Nullable Result tracked) {
        if (tracked == null || tracked.freedom() < 1) {
            return MOVING;
        }
        Rest tuning = epoch.tuning().rest();
        Vector3 driftM = driftNedM
                .times(exp(-min(epoch.stepS() / tuning.memoryS(), 1.0 / LEAST_STEPS)))
                .plus(epoch.frame().toNed(tracked.way().movedEcefM()));
        Matrix3 noiseM2 = tracked.way().covarianceNedM2();
        double chiSquare = 0;
        for (int axis = 0; axis < 3; axis++) {
            chiSquare += square(driftM.component(axis)) / noiseM2.diagonal().component(axis);
        }
        return chiSquare < MOVED && noiseM2.trace() < square(tuning.maxStepSigmaM())
                ? new Standstill(driftM, lastedS + epoch.stepS())
                : MOVING;
    }

    boolean holds(Rest tuning) {
        return lastedS >= tuning.leastS();
    }
}
