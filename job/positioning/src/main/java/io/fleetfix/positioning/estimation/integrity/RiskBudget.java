package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Turns hypotheses into protection levels, by solution separation as in advanced RAIM (Blanch and others, 2015). A level
 * is the distance L at which Σ prior · P(error > L | hypothesis) is the risk.
 */
public record RiskBudget(double risk) {
    /** Bisections of the level's logarithm. They leave it under a thousandth too large. */
    private static final int ROUNDS = 14;

    public ProtectionLevels levels(List<Hypothesis> hypotheses) {
        return new ProtectionLevels(
                levelM(
                        hypotheses,
                        one -> Hypothesis.Margin.of(one.separationNedM()).horizontalM()
                                + one.marginM().horizontalM(),
                        one -> majorM2(one.covarianceNedM2())),
                levelM(
                        hypotheses,
                        one -> abs(one.separationNedM().z()) + one.marginM().verticalM(),
                        one -> one.covarianceNedM2().z().z()));
    }

    private double levelM(
            List<Hypothesis> hypotheses,
            ToDoubleFunction<Hypothesis> separationM,
            ToDoubleFunction<Hypothesis> varianceM2) {
        double[] separationsM = hypotheses.stream().mapToDouble(separationM).toArray();
        double[] variancesM2 = hypotheses.stream().mapToDouble(varianceM2).toArray();
        double lowM = 0.01;
        double highM = 1e5;
        for (int round = 0; round < ROUNDS; round++) {
            double levelM = sqrt(lowM * highM);
            double total = 0;
            for (int i = 0; i < separationsM.length; i++) {
                Hypothesis one = hypotheses.get(i);
                total += one.prior() * tail(square(max(0, levelM - separationsM[i])) / variancesM2[i], one.freedom());
            }
            if (total > risk) {
                lowM = levelM;
            } else {
                highM = levelM;
            }
        }
        return highM;
    }

    /** The radius of a two-dimensional Student error exceeds kσ with probability (1 + k²/ν)^(−ν/2). One axis does so less often. */
    static double tail(double sigmas2, int freedom) {
        double base = 1 + sigmas2 / freedom;
        double power = freedom % 2 == 0 ? 1 : sqrt(base);
        for (int left = freedom / 2; left > 0; left /= 2) {
            power *= left % 2 == 1 ? base : 1;
            base *= base;
        }
        return 1 / power;
    }

    /** The variance along the error ellipse's major axis. */
    private static double majorM2(Matrix3 covarianceNedM2) {
        Vector3 variance = covarianceNedM2.diagonal();
        double half = (variance.x() - variance.y()) / 2;
        return variance.y()
                + half
                + sqrt(square(half) + square(covarianceNedM2.x().y()));
    }
}
