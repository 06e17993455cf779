package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.lang.StrictMath.max;
import static java.lang.StrictMath.min;

import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;

/**
 * Lets a vehicle that leaves a base's range take RTK's precision with it. The base may be in another frame than the
 * provider, by a metre or two, and PPP needs many minutes to see that. So RTK's position never enters the filter. Three
 * states hold how far PPP's position lay from it, and the later phases go on measuring that offset. Only a copy of the
 * states is told that it is zero.
 *
 * @param sameFrame whether the settings state the base's frame. Only then does the offset's being zero narrow a bound
 */
public record Handover(boolean sameFrame) {
    private static final int OFFSET = StateLayout.family(6);

    /** A base's stated position may be off by this much and nothing would show it. */
    private static final double BASE_DATUM_M = 0.03;

    /** An offset is doubted, and then refused, from these values of χ² with three degrees: 1 % and 0.1 %. */
    private static final double DOUBTED = 11.3;

    private static final double REFUSED = 16.3;

    /** Once it leaves this share of the position's variance, RTK has nothing more to add. */
    private static final double SPENT = 0.9;

    /** A float RTK position errs more than its covariance says. */
    private static final double FLOAT_INFLATION = 4;

    /**
     * The states, given that the base is in the provider's frame.
     *
     * @param belief from 1 while the phases agree with that, to 0 once they refute it or it no longer matters
     */
    record Anchored(Gaussian states, double belief) {}

    /** Keeps the offset among the states. It is a constant. */
    record Block() implements StateBlock {
        @Override
        public void declare(StateLayout layout) {
            layout.need(OFFSET, 3);
        }

        @Override
        public void predict(Gaussian x) {
            // Both positions were of one epoch, which is past.
        }
    }

    /** Whether this RTK position says more than the one that the states hold. */
    static boolean isBetter(CarrierSolution rtk, Gaussian x) {
        return rtk.status() == Carrier.FIXED
                || x.isNew(x.indexOf(OFFSET))
                || FLOAT_INFLATION * PppSolutions.horizontalM2(rtk.covarianceNedM2())
                        < horizontalM2(anchored(x).states());
    }

    /** Counts the offset from this RTK position, which is of the states' own epoch. */
    static void tie(Gaussian x, LocalFrame frame, CarrierSolution rtk) {
        Vector3 rtkNedM = frame.offsetNedM(rtk.positionEcefM());
        // Twice each variance covers the correlation of the axes.
        Vector3 varianceM2 =
                rtk.covarianceNedM2().diagonal().times(rtk.status() == Carrier.FIXED ? 2 : 2 * FLOAT_INFLATION);
        for (int axis = 0; axis < 3; axis++) {
            int state = x.indexOf(OFFSET + axis);
            x.restart(state, varianceM2.component(axis));
            x.set(state, -rtkNedM.component(axis));
            x.accumulate(state, PlaceBlock.POSITION + axis, 1);
        }
    }

    static Anchored anchored(Gaussian floats) {
        Gaussian x = floats.copy();
        double chiSquare = 0;
        for (int axis = 0; axis < 3; axis++) {
            int state = x.indexOf(OFFSET + axis);
            chiSquare += square(x.mean(state)) / (x.variance(state) + square(BASE_DATUM_M));
            x.update(new int[] {state}, new double[] {1}, 0, square(BASE_DATUM_M));
        }
        boolean spent = horizontalM2(x) > SPENT * horizontalM2(floats);
        return new Anchored(x, spent ? 0 : max(0, min(1, (REFUSED - chiSquare) / (REFUSED - DOUBTED))));
    }

    private static double horizontalM2(Gaussian x) {
        return PppSolutions.horizontalM2(x.vectorCovariance(PlaceBlock.POSITION));
    }
}
