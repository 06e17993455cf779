package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/** The antenna's position, and the error of the wet troposphere's model above it. Their keys are also their indices. */
record PlaceBlock(@Nullable PppState before, Travel travel, LocalFrame frame, double stepS) implements StateBlock {
    /** North, east and down from the epoch's linearisation point. */
    static final int POSITION = 0;

    static final int WET_DELAY = 3;

    private static final double START_M = 100;
    private static final double START_WET_M = 0.12;
    private static final double WET_WALK_M2_PER_S = 1e-8;

    /** A centimetre in ten kilometres. */
    private static final double WET_WALK_M2_PER_M = 1e-8;

    /**
     * Dead reckoning rests on the same phases as this filter. It is loosened until it counts only where those are lost,
     * and the filter is never told that the antenna stands still.
     */
    private static final double RECKONING_INFLATION = 9;

    private static final double RECKONING_FLOOR_M = 0.5;

    @Override
    public void declare(StateLayout layout) {
        layout.need(POSITION, 4);
    }

    @Override
    public void predict(Gaussian x) {
        double movedM2 = square(START_M);
        if (before == null) {
            x.addVariance(WET_DELAY, square(START_WET_M));
        } else {
            Vector3 lastEcefM = before.originEcefM().plus(frame.toEcef(x.vector(POSITION)));
            x.set(POSITION, frame.offsetNedM(lastEcefM.plus(travel.movedEcefM())));
            movedM2 = min(movedM2, RECKONING_INFLATION * travel.varianceM2() + square(RECKONING_FLOOR_M));
            x.addVariance(
                    WET_DELAY,
                    WET_WALK_M2_PER_S * stepS
                            + WET_WALK_M2_PER_M * travel.movedEcefM().norm());
        }
        for (int axis = 0; axis < 3; axis++) {
            x.addVariance(POSITION + axis, movedM2);
        }
    }
}
