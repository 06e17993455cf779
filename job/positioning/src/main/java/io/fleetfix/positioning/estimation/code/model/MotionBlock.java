package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * Position, velocity, acceleration and the displacement since the last epoch, in north, east and down. These keys and
 * the first of {@link ClockBlock} are in every epoch and leave no gap, so they are also the states' indices.
 *
 * @param motion what moves the states; null in a filter's first epoch
 * @param offsetNedM where the predicted position lies from the linearisation point
 * @param newCorrections whether the kind of corrections has changed
 */
public record MotionBlock(@Nullable MotionModel motion, Vector3 offsetNedM, boolean newCorrections)
        implements StateBlock {
    /** From the linearisation point. */
    public static final int POSITION = 0;

    public static final int VELOCITY = 3;
    public static final int ACCELERATION = 6;

    /** The displacement since the last epoch, less the way from the last estimate to the linearisation point. */
    public static final int DISPLACEMENT = 10;

    /** The antenna sways about the path that a motion model knows. */
    static final double SWAY_M2 = 1e-6;

    private static final double START_POSITION_M = 300;
    private static final double START_SPEED_M_PER_S = 30;
    private static final double START_ACCELERATION_M_PER_S2 = 2;
    private static final double NEW_CORRECTIONS_M = 3;

    @Override
    public void declare(StateLayout layout) {
        layout.need(POSITION, 9);
        layout.needOnce(DISPLACEMENT, 3);
    }

    @Override
    public void predict(Gaussian x) {
        if (motion == null) {
            start(x);
            return;
        }
        motion.move(x);
        x.set(POSITION, offsetNedM);
        x.set(DISPLACEMENT, offsetNedM);
        // Another kind of corrections has other lasting errors, so the position must be free to move at once.
        // Between two providers of one kind this is not done, and the position glides.
        for (int axis = 0; newCorrections && axis < 3; axis++) {
            x.addVariance(POSITION + axis, NEW_CORRECTIONS_M * NEW_CORRECTIONS_M);
        }
    }

    private static void start(Gaussian x) {
        for (int axis = 0; axis < 3; axis++) {
            x.addVariance(POSITION + axis, START_POSITION_M * START_POSITION_M);
            x.addVariance(VELOCITY + axis, START_SPEED_M_PER_S * START_SPEED_M_PER_S);
            x.addVariance(ACCELERATION + axis, START_ACCELERATION_M_PER_S2 * START_ACCELERATION_M_PER_S2);
            x.addVariance(DISPLACEMENT + axis, 1);
        }
    }
}
