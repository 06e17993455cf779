package io.fleetfix.positioning.estimation.ppp;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;

/**
 * How the vehicle has moved since PPP's last update, by the code filter's dead reckoning.
 *
 * @param gpsNs the time of the last epoch
 * @param intervalS the usual time between two epochs; 0 until it is known
 * @param codeEcefM the code filter's position in the last epoch
 * @param varianceM2 that of the displacement, on its worst axis
 * @param outage whether every phase may have slipped on the way
 */
public record Travel(
        long gpsNs, double intervalS, Vector3 codeEcefM, Vector3 movedEcefM, double varianceM2, boolean outage) {
    private static final double UNKNOWN_M2 = 100 * 100;

    /** A gap is an outage if it is longer than this, and than this many usual intervals. */
    private static final double GAP = 2.5;

    static Travel start(long gpsNs, double intervalS, Estimate code) {
        return new Travel(gpsNs, intervalS, code.positionEcefM(), Vector3.ZERO, 0, false);
    }

    Travel to(long nowGpsNs, Estimate code) {
        Estimate.DeadReckoning reckoned = code.deadReckoning();
        Vector3 stepEcefM = code.positionEcefM().minus(codeEcefM);
        double stepM2 = UNKNOWN_M2;
        if (reckoned != null) {
            Vector3 axesM2 = reckoned.covarianceNedM2().diagonal();
            stepEcefM = stepEcefM.plus(code.ranges().frame().toEcef(reckoned.offsetNedM()));
            stepM2 = max(axesM2.x(), max(axesM2.y(), axesM2.z()));
        }
        double elapsedS = GpsTime.seconds(nowGpsNs - gpsNs);
        boolean gap = intervalS > 0 && elapsedS > GAP * max(1, intervalS);
        return new Travel(
                nowGpsNs,
                // The interval follows a faster rate at once, and a slower one only if that lasts.
                intervalS == 0 ? elapsedS : min(elapsedS, 2 * intervalS),
                code.positionEcefM(),
                movedEcefM.plus(stepEcefM),
                varianceM2 + stepM2,
                outage || gap || code.mode() == Mode.PREDICTED);
    }

    Travel interrupted() {
        return new Travel(gpsNs, intervalS, codeEcefM, movedEcefM, varianceM2, true);
    }
}
