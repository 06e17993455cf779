package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * A position from carrier phase, with what its bounds need.
 *
 * @param floatOffsetNedM from here to the float solution, which rests on no integer and on no earlier fix
 * @param wrongProbability that what the position owes to those is wrong; 1 if nothing has tested it
 * @param cycleShiftNedM the most that one wrong cycle on one phase would move it, horizontally and vertically
 */
public record CarrierEstimate(
        Vector3 positionEcefM,
        Matrix3 covarianceNedM2,
        Vector3 floatOffsetNedM,
        Matrix3 floatCovarianceNedM2,
        double wrongProbability,
        Vector3 cycleShiftNedM,
        boolean integers) {

    /** Integers that leave the position less sure than this, over its three axes, do not make it a fixed one. */
    private static final double MAX_FIXED_SIGMA_M = 0.076;

    public boolean isFixed() {
        return integers && covarianceNedM2.trace() <= square(MAX_FIXED_SIGMA_M);
    }

    CarrierEstimate movedBy(DeadReckoning way) {
        return new CarrierEstimate(
                positionEcefM.plus(way.movedEcefM()),
                covarianceNedM2.plus(way.covarianceNedM2(), 1),
                floatOffsetNedM,
                floatCovarianceNedM2.plus(way.covarianceNedM2(), 1),
                wrongProbability,
                cycleShiftNedM,
                integers);
    }
}
