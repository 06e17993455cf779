package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;

import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.state.Gaussian;
import io.fleetfix.positioning.estimation.state.StoredGaussian;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lets a vehicle that leaves a base's range take RTK's precision with it. */
final class Handover {
    /** A base's stated position may be off by this much and nothing would show it. */
    private static final double BASE_DATUM_M = 0.03;

    /** An RTK position that lies further from PPP's own is in another frame. It is χ² with three degrees, at 0.1 %. */
    private static final double GATE = 16.3;

    private Handover() {}

    static PppState.Position anchor(CarrierSolution rtk) {
        return new PppState.Position(
                rtk.positionEcefM(), rtk.covarianceNedM2(), rtk.levels(), rtk.status() == Carrier.FIXED);
    }

    /**
     * The stored states. When RTK ends, or loses its fix, they are measured with its position at their own epoch. That
     * is done once, because RTK's errors last from one epoch to the next.
     *
     * @param rtk the present RTK solution, if there is one
     */
    static StoredGaussian states(PppState before, LocalFrame frame, @Nullable CarrierSolution rtk) {
        StoredGaussian stored = before.states().expanded();
        PppState.Position anchor = before.anchor();
        if (anchor == null || (rtk != null && (rtk.status() == Carrier.FIXED || !anchor.fixed()))) {
            return stored;
        }
        Gaussian x = new Gaussian(stored.keys(), stored);
        Vector3 offsetNedM = frame.toNed(anchor.ecefM().minus(before.originEcefM()));
        double chiSquare = 0;
        for (int axis = 0; axis < 3; axis++) {
            int state = PlaceBlock.POSITION + axis;
            // Twice each variance covers the correlation of the axes.
            double varianceM2 = 2 * anchor.covarianceNedM2().diagonal().component(axis) + square(BASE_DATUM_M);
            chiSquare += square(offsetNedM.component(axis) - x.mean(state)) / (varianceM2 + x.variance(state));
            x.update(new int[] {state}, new double[] {1}, offsetNedM.component(axis), varianceM2);
        }
        return chiSquare > GATE
                ? stored
                : new StoredGaussian(
                        stored.keys(),
                        stored.idleS(),
                        x.mean(),
                        x.packedCovariance(IntStream.range(0, x.size()).toArray()));
    }
}
