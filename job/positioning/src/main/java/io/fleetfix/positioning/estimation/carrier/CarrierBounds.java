package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/** Protection levels for a position from carrier phase. */
public final class CarrierBounds {
    /** Antennas' phase centres and the base's survey move the whole solution, so no residual shows them. */
    private static final Matrix3 HIDDEN_NED_M2 =
            new Matrix3(new Vector3(0.03 * 0.03, 0, 0), new Vector3(0, 0.03 * 0.03, 0), new Vector3(0, 0, 0.05 * 0.05));

    /** Multipath lasts longer than the float filter's model of it, so its variance is taken this many times. */
    private static final double FLOAT_INFLATION = 4;

    /** No test on recordings supports a smaller probability of a wrong fix than this, whatever the model says. */
    private static final double LEAST_WRONG_PROBABILITY = 1e-5;

    private CarrierBounds() {}

    public static Matrix3 withHidden(Matrix3 covarianceNedM2) {
        return covarianceNedM2.plus(HIDDEN_NED_M2, 1);
    }

    /** For a position without integers: its own bound, or the code solution's as seen from it, whichever is smaller. */
    public static ProtectionLevels ofFloat(
            Vector3 offsetNedM, Matrix3 covarianceNedM2, ProtectionLevels code, double risk) {
        return smaller(
                ProtectionLevels.faultFree(HIDDEN_NED_M2.plus(covarianceNedM2, FLOAT_INFLATION), risk),
                widened(code, offsetNedM));
    }

    /**
     * For a position that rests on integers. The position is the first three states. One phase may be a whole cycle off. If the search as a whole may be
     * wrong more often than the risk allows, only the float solution's bound holds.
     *
     * @param floating the float solution's bound, as seen from this position
     */
    public static ProtectionLevels ofFix(
            IntegerFix fix, Matrix3 covarianceNedM2, ProtectionLevels floating, double risk) {
        double riskLeft = risk - max(LEAST_WRONG_PROBABILITY, fix.wrongProbability());
        if (riskLeft < risk / 10) {
            return floating;
        }
        ProtectionLevels faultFree = ProtectionLevels.faultFree(withHidden(covarianceNedM2), riskLeft);
        ProtectionLevels slip = largest(fix.shiftsByOneCycle(0));
        return smaller(
                floating,
                new ProtectionLevels(
                        faultFree.horizontalM() + slip.horizontalM(), faultFree.verticalM() + slip.verticalM()));
    }

    /** A bound on one position, as a bound on another at this offset from it. */
    public static ProtectionLevels widened(ProtectionLevels levels, Vector3 offsetNedM) {
        return new ProtectionLevels(
                levels.horizontalM() + horizontalM(offsetNedM), levels.verticalM() + abs(offsetNedM.z()));
    }

    private static ProtectionLevels largest(List<Vector3> shiftsNedM) {
        double horizontalM = 0;
        double verticalM = 0;
        for (Vector3 shiftM : shiftsNedM) {
            horizontalM = max(horizontalM, horizontalM(shiftM));
            verticalM = max(verticalM, abs(shiftM.z()));
        }
        return new ProtectionLevels(horizontalM, verticalM);
    }

    private static ProtectionLevels smaller(ProtectionLevels a, ProtectionLevels b) {
        return new ProtectionLevels(min(a.horizontalM(), b.horizontalM()), min(a.verticalM(), b.verticalM()));
    }

    private static double horizontalM(Vector3 nedM) {
        return sqrt(nedM.x() * nedM.x() + nedM.y() * nedM.y());
    }
}
