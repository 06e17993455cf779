package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * How much larger a vehicle's errors are than the models say. Each is a running mean of squares, in units of the model's
 * variance. An antenna without a ground plane can triple the phases' noise.
 *
 * @param ofChanges from the phases' changes between epochs, which show it while the vehicle moves, even without a fix
 * @param ofFixes from the residuals of fixes, which alone show it at rest, where multipath is steady
 * @param ofCode from the code solution's distance to the fixes
 */
public record NoiseLevel(double ofChanges, double ofFixes, double ofCode) {
    /** It starts out cautious. */
    static final NoiseLevel NEW = new NoiseLevel(1.5, 1, 1);

    private static final double MOST = 16;

    /** How many phases the means reach back over. */
    private static final double MEMORY = 200;

    private static final double CODE_MEMORY_S = 120;

    /** Without a fix to renew it, what fixes have shown is forgotten in this time. */
    private static final double FORGET_S = 300;

    /** The fit takes up a position and a clock. */
    private static final int UNKNOWNS = 4;

    /** The factor on the phases' variances. */
    double factor() {
        return max(1, min(MOST, max(ofChanges, ofFixes)));
    }

    /** The factor on the code solution's. */
    double codeFactor() {
        return max(RtkTuning.CODE.scale() * RtkTuning.CODE.scale(), min(MOST, ofCode));
    }

    /** The squares are in units of this level's own variances. */
    NoiseLevel after(double changeSquares, int changes, double fixSquares, int fixes, double elapsedS) {
        return new NoiseLevel(
                mean(ofChanges, changeSquares, changes),
                fixes == 0 ? ofFixes * exp(-elapsedS / FORGET_S) : mean(ofFixes, fixSquares, fixes),
                ofCode);
    }

    NoiseLevel afterFix(Vector3 offsetNedM, Vector3 codeNedM2, double elapsedS) {
        double square = 0;
        for (int axis = 0; axis < 3; axis++) {
            square += offsetNedM.component(axis) * offsetNedM.component(axis) / codeNedM2.component(axis) / 3;
        }
        return new NoiseLevel(ofChanges, ofFixes, square + (ofCode - square) * exp(-elapsedS / CODE_MEMORY_S));
    }

    private double mean(double before, double squares, int count) {
        return count <= UNKNOWNS ? before : (MEMORY * before + factor() * squares) / (MEMORY + count - UNKNOWNS);
    }
}
