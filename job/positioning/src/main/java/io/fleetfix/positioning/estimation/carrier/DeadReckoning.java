package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * How the vehicle has moved since the last update.
 *
 * @param gpsNs the time of the last epoch
 * @param intervalS the usual time between two epochs; 0 until it is known
 * @param codeEcefM the code filter's position in the last epoch
 * @param blindS how long ago the carrier filter's own phases last measured the way
 * @param interrupted whether every phase may have slipped on the way
 */
public record DeadReckoning(
        long gpsNs,
        double intervalS,
        Vector3 codeEcefM,
        Vector3 movedEcefM,
        Matrix3 covarianceNedM2,
        double blindS,
        boolean interrupted) {
    private static final double UNKNOWN_M2 = 100 * 100;

    /** A gap is an outage if it is longer than this many seconds, and than this many usual intervals. */
    private static final double GAP = 2.5;

    static DeadReckoning start(CarrierInput input, double intervalS, double blindS) {
        return new DeadReckoning(
                input.gpsNs(), intervalS, input.code().positionEcefM(), Vector3.ZERO, Matrix3.ZERO, blindS, false);
    }

    /** By the code filter's displacement, which comes from phase changes, Dopplers or an IMU. */
    DeadReckoning to(long nowGpsNs, Estimate code, Tuning.Motion motion) {
        Estimate.DeadReckoning reckoned = code.deadReckoning();
        double elapsedS = GpsTime.seconds(nowGpsNs - gpsNs);
        Vector3 stepEcefM = code.positionEcefM().minus(codeEcefM);
        Matrix3 grownM2 = covarianceNedM2.plus(
                Matrix3.IDENTITY, reckoned == null ? UNKNOWN_M2 : square(motion.displacementMPerRootS()) * elapsedS);
        if (reckoned != null) {
            stepEcefM = stepEcefM.plus(code.ranges().frame().toEcef(reckoned.offsetNedM()));
            // An error of speed lasts, so it is the sigmas of successive steps that add up: (n + 1)² − n² = 2n + 1.
            grownM2 = grownM2.plus(reckoned.covarianceNedM2(), 1 + 2 * min(blindS, motion.speedErrorS()) / elapsedS);
        }
        return new DeadReckoning(
                nowGpsNs,
                // The interval follows a faster rate at once, and a slower one only if that lasts.
                intervalS == 0 ? elapsedS : min(elapsedS, 2 * intervalS),
                code.positionEcefM(),
                movedEcefM.plus(stepEcefM),
                grownM2,
                blindS + elapsedS,
                interrupted || (intervalS > 0 && elapsedS > GAP * max(1, intervalS)));
    }

    /** The same way as the phases measured it. */
    DeadReckoning measured(Vector3 correctionEcefM, Matrix3 measuredNedM2) {
        return new DeadReckoning(
                gpsNs, intervalS, codeEcefM, movedEcefM.plus(correctionEcefM), measuredNedM2, 0, interrupted);
    }

    DeadReckoning withOutage() {
        return new DeadReckoning(gpsNs, intervalS, codeEcefM, movedEcefM, covarianceNedM2, blindS, true);
    }
}
