package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.carrier.integer.Evidence;
import io.fleetfix.positioning.estimation.kalman.PackedGaussian;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.sky.CarrierModel;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * A position to start the carrier filter from, without the ambiguities that gave it.
 *
 * @param codeEcefM the code filter's position at the same time
 * @param wrongProbability that the integers which it rests on are wrong; 1 if it rests on none
 */
public record KnownPosition(
        long gpsNs, Vector3 codeEcefM, Vector3 positionEcefM, Matrix3 covarianceNedM2, double wrongProbability) {

    /** Integers never enter the floats, so a fix is only the last fix, and leaves them as unsure as a code position. */
    private static final double FLOAT_M2 = 1;

    private static final int[] KEYS = {
        PositionBlock.POSITION,
        PositionBlock.POSITION + 1,
        PositionBlock.POSITION + 2,
        PositionBlock.LAST_FIX,
        PositionBlock.LAST_FIX + 1,
        PositionBlock.LAST_FIX + 2
    };

    /** In the frame of the base with this {@link CarrierModel.Terms#datum datum}. */
    public CarrierState againstBase(long datum) {
        return state(new CarrierModel.Terms(datum, false, true, 1, 0, 1, 0));
    }

    /** In the satellites' frame, whichever provider comes next. */
    public CarrierState global() {
        return state(new CarrierModel.Terms(0, true, false, 1, 0, 1, 0));
    }

    private CarrierState state(CarrierModel.Terms terms) {
        boolean fixed = wrongProbability < 1;
        Matrix3 floatM2 = fixed ? covarianceNedM2.plus(Matrix3.IDENTITY, FLOAT_M2) : covarianceNedM2;
        double[] covariance = new double[KEYS.length * (KEYS.length + 1) / 2];
        for (int row = 0, at = 0; row < KEYS.length; row++) {
            for (int column = 0; column <= row; column++) {
                // The offset from the last fix shares all of the float position's error but the fix's own.
                double sharedM2 = row % 3 == column % 3 && (fixed || row == column) ? FLOAT_M2 : 0;
                covariance[at++] = row < 3 ? floatM2.row(row).component(column) : sharedM2;
            }
        }
        CarrierState.Update update = new CarrierState.Update(
                gpsNs,
                terms,
                terms.global(),
                positionEcefM,
                PackedGaussian.of(
                        new StoredGaussian(KEYS, new float[KEYS.length], new double[KEYS.length], covariance)),
                List.of(),
                NoiseLevel.NEW,
                GlonassDelay.PRESUMED,
                Standstill.MOVING,
                fixed ? new LastFix(Vector3.ZERO, Evidence.of(wrongProbability), true) : null,
                new CarrierEstimate(
                        positionEcefM, covarianceNedM2, Vector3.ZERO, floatM2, wrongProbability, Vector3.ZERO, false));
        DeadReckoning way = new DeadReckoning(gpsNs, 0, codeEcefM, Vector3.ZERO, Matrix3.ZERO, 0, true);
        return new CarrierState(update, way, 0, new int[0]);
    }
}
