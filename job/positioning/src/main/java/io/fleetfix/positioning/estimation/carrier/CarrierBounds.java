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
    /** Antennas' phase centres and the base's survey move every phase alike, so no residual shows them. */
    private static final Matrix3 HIDDEN_NED_M2 =
            new Matrix3(new Vector3(0.02 * 0.02, 0, 0), new Vector3(0, 0.02 * 0.02, 0), new Vector3(0, 0, 0.05 * 0.05));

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
                faultFree(HIDDEN_NED_M2.plus(covarianceNedM2, FLOAT_INFLATION), risk), widened(code, offsetNedM));
    }

    /**
     * For a position that rests on integers. One satellite may be a whole cycle off. If the search as a whole may be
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
        ProtectionLevels faultFree = faultFree(withHidden(covarianceNedM2), riskLeft);
        ProtectionLevels slip = oneCycle(fix.fixed(), covarianceNedM2);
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

    /** The most that a cycle on one phase moves the position: P·(e − ē)·λ/σ², where ē is its group's mean direction. */
    private static ProtectionLevels oneCycle(List<Ambiguity> fixed, Matrix3 covarianceNedM2) {
        double horizontalM = 0;
        double verticalM = 0;
        for (Ambiguity one : fixed) {
            Vector3 sum = Vector3.ZERO;
            double weights = 0;
            for (Ambiguity other : fixed) {
                if (other.group() == one.group()) {
                    sum = sum.plus(other.sightNed().times(1 / other.noiseM2()));
                    weights += 1 / other.noiseM2();
                }
            }
            Vector3 shiftM = covarianceNedM2
                    .times(one.sightNed().minus(sum.times(1 / weights)))
                    .times(one.wavelengthM() / one.noiseM2());
            horizontalM = max(horizontalM, horizontalM(shiftM));
            verticalM = max(verticalM, abs(shiftM.z()));
        }
        return new ProtectionLevels(horizontalM, verticalM);
    }

    static ProtectionLevels faultFree(Matrix3 c, double risk) {
        double k = sqrt(20 * (StrictMath.pow(risk, -0.1) - 1));
        double h = (c.x().x() - c.y().y()) / 2;
        return new ProtectionLevels(k * sqrt(c.y().y() + h + sqrt(h * h + c.x().y() * c.x().y())), k * sqrt(c.z().z()));
    }

    private static ProtectionLevels smaller(ProtectionLevels a, ProtectionLevels b) {
        return new ProtectionLevels(min(a.horizontalM(), b.horizontalM()), min(a.verticalM(), b.verticalM()));
    }

    private static double horizontalM(Vector3 nedM) {
        return sqrt(nedM.x() * nedM.x() + nedM.y() * nedM.y());
    }
}
