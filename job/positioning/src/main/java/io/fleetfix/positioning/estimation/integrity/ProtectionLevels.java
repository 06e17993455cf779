package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.pow;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * Bounds on the horizontal and the vertical error. Each is the sum of three parts: a heavy-tailed overbound of the
 * fault-free error; the solution separations of the satellites that would move the position most if they were left
 * out; and, if most ranges disagree with the position, the size of that disagreement.
 */
public record ProtectionLevels(double horizontalM, double verticalM) {

    /** Of the Student distribution that overbounds the error. Fewer give heavier tails. */
    private static final double DEGREES_OF_FREEDOM = 20;

    /** With four satellites or fewer, and what each further one adds. */
    private static final double LEAST_FREEDOM = 5;

    private static final double FREEDOM_PER_SATELLITE = 5;

    /** How many satellites may be faulty at once, beyond those that the weights have already removed. */
    private static final int FAULTS = 3;

    /** A range that nothing else checks would give an unbounded separation. Its weight is in the sigma instead. */
    private static final double LEAST_REDUNDANCY = 0.1;

    private static final double AGREEING_SIGMAS = 3;

    /** A position error shows in the median range at a third of its size or more. */
    private static final double DISAGREEMENT_FACTOR = 3;

    /** The first part alone: k sigmas, horizontally along the error ellipse's major axis. */
    public static ProtectionLevels faultFree(Matrix3 covarianceNedM2, double risk) {
        return faultFree(covarianceNedM2, risk, DEGREES_OF_FREEDOM);
    }

    private static ProtectionLevels faultFree(Matrix3 covarianceNedM2, double risk, double freedom) {
        // The radius of a two-dimensional Student error exceeds kσ with probability (1 + k²/ν)^(−ν/2).
        double k = sqrt(freedom * (pow(risk, -2 / freedom) - 1));
        Vector3 variance = covarianceNedM2.diagonal();
        double half = (variance.x() - variance.y()) / 2;
        double northEastM2 = covarianceNedM2.x().y();
        double majorM2 = variance.y() + half + sqrt(half * half + northEastM2 * northEastM2);
        return new ProtectionLevels(k * sqrt(majorM2), k * sqrt(variance.z()));
    }

    public ProtectionLevels plus(double moreHorizontalM, double moreVerticalM) {
        return new ProtectionLevels(horizontalM + moreHorizontalM, verticalM + moreVerticalM);
    }

    /** All parts. The noise scale is how many times as large as modelled the receiver's errors have proved. */
    public static ProtectionLevels of(Estimate estimate, double risk, double noiseScale) {

        List<SignalUse> signals = estimate.signals();
        double[] horizontalM = new double[FAULTS];
        double[] verticalM = new double[FAULTS];
        double[] excessM = new double[signals.size()];
        Vector3 separationM = Vector3.ZERO;
        for (int i = 0; i < signals.size(); i++) {
            SignalUse use = signals.get(i);
            excessM[i] = max(0, abs(use.residualM()) - AGREEING_SIGMAS * use.sigmaM());
            // Leaving out one row of a linear fit moves it by gain × residual / (1 − leverage).
            separationM =
                    separationM.plus(use.pullNed().times(use.residualM() / max(LEAST_REDUNDANCY, use.redundancy())));
            if (i + 1 == signals.size()
                    || !signals.get(i + 1)
                            .range()
                            .satellite()
                            .equals(use.range().satellite())) {
                keepLargest(horizontalM, sqrt(separationM.x() * separationM.x() + separationM.y() * separationM.y()));
                keepLargest(verticalM, abs(separationM.z()));
                separationM = Vector3.ZERO;
            }
        }
        double disagreementM = DISAGREEMENT_FACTOR * Median.beyond(excessM, 0);
        // A noisy receiver's residuals are mostly its noise, which the covariance holds already.
        return faultFree(estimate.covarianceNedM2(), risk, freedom(estimate.satellitesUsed()))
                .plus(sum(horizontalM) / noiseScale + disagreementM, sum(verticalM) / noiseScale + disagreementM);
    }

    /** Few satellites check each other poorly, and leave the sigma itself uncertain. With none, no range can mislead. */
    private static double freedom(int satellites) {
        return satellites == 0
                ? DEGREES_OF_FREEDOM
                : min(DEGREES_OF_FREEDOM, LEAST_FREEDOM + FREEDOM_PER_SATELLITE * max(0, satellites - 4));
    }

    /** Keeps the largest values seen, in descending order. */
    private static void keepLargest(double[] largest, double value) {
        for (int i = 0; i < largest.length; i++) {
            if (value > largest[i]) {
                double displaced = largest[i];
                largest[i] = value;
                value = displaced;
            }
        }
    }

    private static double sum(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value;
        }
        return sum;
    }
}
