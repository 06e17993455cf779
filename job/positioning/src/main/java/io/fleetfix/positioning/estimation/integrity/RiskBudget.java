package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.model.Attitude;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns hypotheses into protection levels, by solution separation as in advanced RAIM (Blanch and others, 2015). A level
 * is the distance L at which Σ prior · P(error > L | hypothesis) is the risk.
 *
 * @param forwardNed the level unit vector of the direction of travel; null if there is none
 */
public record RiskBudget(double risk, @Nullable Vector3 forwardNed) {
    /** Bisections of the level's logarithm. They leave it under a thousandth too large. */
    private static final int ROUNDS = 14;

    private static final double LEAST_M = 0.01;
    private static final double MOST_M = 1e5;

    /** A slower vehicle's course is mostly the noise of its velocity. */
    private static final double LEAST_SPEED_M_PER_S = 1;

    private static final Vector3 DOWN = new Vector3(0, 0, 1);

    /** One hypothesis, as it looks along one axis or in the plane. */
    private static final class Term {
        private final Hypothesis hypothesis;
        private final double separationM;

        /** 1 / (ν·σ²). A level is sought by many trials, and a division is the dearest part of each. */
        private final double scalePerM2;

        Term(Hypothesis hypothesis, double separationM, double varianceM2) {
            this.hypothesis = hypothesis;
            this.separationM = separationM;
            scalePerM2 = 1 / (hypothesis.freedom() * varianceM2);
        }

        /** The radius of a two-dimensional Student error exceeds kσ with probability (1 + k²/ν)^(−ν/2). One axis does so less often. */
        double riskBeyond(double levelM) {
            return hypothesis.prior()
                    / halfPower(1 + square(max(0, levelM - separationM)) * scalePerM2, hypothesis.freedom());
        }
    }

    public static RiskBudget of(double risk, Estimate estimate) {
        Attitude attitude = estimate.attitude();
        return of(
                risk,
                estimate.velocityNedMPerS(),
                attitude == null ? Double.NaN : attitude.anglesRad().z());
    }

    /** With the direction of this velocity. At a stop the heading stands in for it, unless that is NaN. */
    public static RiskBudget of(double risk, Vector3 velocityNedMPerS, double headingRad) {
        Vector3 level = new Vector3(velocityNedMPerS.x(), velocityNedMPerS.y(), 0);
        if (level.norm() >= LEAST_SPEED_M_PER_S) {
            return new RiskBudget(risk, level.unit());
        }
        return new RiskBudget(risk, Double.isNaN(headingRad) ? null : new Vector3(cos(headingRad), sin(headingRad), 0));
    }

    public ProtectionLevels levels(List<Hypothesis> hypotheses) {
        ProtectionLevels.Level horizontal = level(inThePlane(hypotheses));
        ProtectionLevels.Level vertical = level(along(DOWN, hypotheses));
        return forwardNed == null
                ? new ProtectionLevels(horizontal, vertical, horizontal, horizontal)
                : new ProtectionLevels(
                        horizontal,
                        vertical,
                        level(along(forwardNed, hypotheses)),
                        level(along(DOWN.cross(forwardNed), hypotheses)));
    }

    public ProtectionLevels faultFree(Matrix3 covarianceNedM2) {
        return levels(List.of(Hypothesis.faultFree(covarianceNedM2)));
    }

    /** The risk whose horizontal level this error just reaches. It exceeds the levels of all larger risks. */
    public static double horizontalRisk(List<Hypothesis> hypotheses, double errorM) {
        return riskBeyond(inThePlane(hypotheses), errorM);
    }

    /** Likewise for the vertical level. */
    public static double verticalRisk(List<Hypothesis> hypotheses, double errorM) {
        return riskBeyond(along(DOWN, hypotheses), errorM);
    }

    private static Term[] inThePlane(List<Hypothesis> hypotheses) {
        Term[] terms = new Term[hypotheses.size()];
        for (int i = 0; i < terms.length; i++) {
            Hypothesis one = hypotheses.get(i);
            terms[i] = new Term(
                    one,
                    Hypothesis.Margin.of(one.separationNedM())
                            .plus(one.marginM())
                            .horizontalM(),
                    majorM2(one.covarianceNedM2()));
        }
        return terms;
    }

    private static Term[] along(Vector3 axis, List<Hypothesis> hypotheses) {
        Term[] terms = new Term[hypotheses.size()];
        for (int i = 0; i < terms.length; i++) {
            Hypothesis one = hypotheses.get(i);
            double marginM =
                    axis.z() == 0 ? one.marginM().horizontalM() : one.marginM().verticalM();
            terms[i] = new Term(
                    one,
                    abs(axis.dot(one.separationNedM())) + marginM,
                    axis.dot(one.covarianceNedM2().times(axis)));
        }
        return terms;
    }

    private ProtectionLevels.Level level(Term[] terms) {
        double lowM = LEAST_M;
        double highM = MOST_M;
        for (int round = 0; round < ROUNDS; round++) {
            double levelM = sqrt(lowM * highM);
            if (isExceeded(terms, levelM)) {
                lowM = levelM;
            } else {
                highM = levelM;
            }
        }
        Term largest = terms[0];
        double largestRisk = 0;
        for (Term term : terms) {
            double own = term.riskBeyond(lowM);
            if (own > largestRisk) {
                largest = term;
                largestRisk = own;
            }
        }
        return new ProtectionLevels.Level(highM, largest.hypothesis.fault());
    }

    /** No term is negative, so the sum can stop once it is over the risk. */
    private boolean isExceeded(Term[] terms, double levelM) {
        double total = 0;
        for (int i = 0; i < terms.length && total <= risk; i++) {
            total += terms[i].riskBeyond(levelM);
        }
        return total > risk;
    }

    private static double riskBeyond(Term[] terms, double levelM) {
        double total = 0;
        for (Term term : terms) {
            total += term.riskBeyond(levelM);
        }
        return total;
    }

    /** base^(freedom/2), by squaring. */
    private static double halfPower(double base, int freedom) {
        double power = freedom % 2 == 0 ? 1 : sqrt(base);
        for (int left = freedom / 2; left > 0; left /= 2) {
            power *= left % 2 == 1 ? base : 1;
            base *= base;
        }
        return power;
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
