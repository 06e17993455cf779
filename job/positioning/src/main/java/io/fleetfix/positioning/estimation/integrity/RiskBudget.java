package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns hypotheses into protection levels, by solution separation as in advanced RAIM (Blanch and others, 2015). A level
 * is the distance L at which Σ prior · P(error > L | hypothesis) is the risk.
 *
 * @param forwardNed the level unit vector of the direction of travel; null if there is none
 * @param shared is a part of every hypothesis
 */
public record RiskBudget(double risk, @Nullable Vector3 forwardNed, SharedError shared) {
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

    /** With no direction of travel, and no shared error. */
    public static RiskBudget of(double risk) {
        return new RiskBudget(risk, null, SharedError.NONE);
    }

    /** With the direction of this velocity. At a stop the heading stands in for it, unless that is NaN. */
    public static RiskBudget of(double risk, Vector3 velocityNedMPerS, double headingRad, SharedError shared) {
        Vector3 level = new Vector3(velocityNedMPerS.x(), velocityNedMPerS.y(), 0);
        if (level.norm() >= LEAST_SPEED_M_PER_S) {
            return new RiskBudget(risk, level.unit(), shared);
        }
        return new RiskBudget(
                risk, Double.isNaN(headingRad) ? null : new Vector3(cos(headingRad), sin(headingRad), 0), shared);
    }

    public ProtectionLevels levels(List<Hypothesis> hypotheses) {
        ProtectionLevels.Level horizontal = level(null, hypotheses);
        ProtectionLevels.Level vertical = level(DOWN, hypotheses);
        return forwardNed == null
                ? new ProtectionLevels(horizontal, vertical, horizontal, horizontal)
                : new ProtectionLevels(
                        horizontal, vertical, level(forwardNed, hypotheses), level(DOWN.cross(forwardNed), hypotheses));
    }

    public ProtectionLevels faultFree(Matrix3 covarianceNedM2) {
        return levels(List.of(Hypothesis.faultFree(covarianceNedM2)));
    }

    /** The risk whose horizontal level this error just reaches. It exceeds the levels of all larger risks. */
    public static double horizontalRisk(List<Hypothesis> hypotheses, double errorM) {
        return riskBeyond(terms(null, hypotheses, Matrix3.ZERO), errorM);
    }

    /** Likewise for the vertical level. */
    public static double verticalRisk(List<Hypothesis> hypotheses, double errorM) {
        return riskBeyond(terms(DOWN, hypotheses, Matrix3.ZERO), errorM);
    }

    /** Here and below, an axis that is null stands for the horizontal plane. */
    private static Term[] terms(@Nullable Vector3 axis, List<Hypothesis> hypotheses, Matrix3 sharedNedM2) {
        double sharedM2 = varianceM2(axis, sharedNedM2);
        Term[] terms = new Term[hypotheses.size()];
        for (int i = 0; i < terms.length; i++) {
            Hypothesis one = hypotheses.get(i);
            terms[i] = new Term(
                    one,
                    distanceM(axis, one.separationNedM(), one.marginM()),
                    varianceM2(axis, one.covarianceNedM2()) + sharedM2);
        }
        return terms;
    }

    private static double distanceM(@Nullable Vector3 axis, Vector3 nedM, Hypothesis.Margin marginM) {
        if (axis == null) {
            return Hypothesis.Margin.of(nedM).horizontalM() + marginM.horizontalM();
        }
        return abs(axis.dot(nedM)) + (axis.z() == 0 ? marginM.horizontalM() : marginM.verticalM());
    }

    private static double varianceM2(@Nullable Vector3 axis, Matrix3 covarianceNedM2) {
        return axis == null ? majorM2(covarianceNedM2) : axis.dot(covarianceNedM2.times(axis));
    }

    private ProtectionLevels.Level level(@Nullable Vector3 axis, List<Hypothesis> hypotheses) {
        Term[] terms = terms(axis, hypotheses, shared.covarianceNedM2());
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
        // An offset that all hypotheses share moves the level by just its size.
        double offsetM = distanceM(axis, shared.offsetNedM(), shared.marginM());
        double varianceShare =
                varianceM2(axis, shared.covarianceNedM2()) * largest.scalePerM2 * largest.hypothesis.freedom();
        boolean mostlyShared = 2 * (offsetM + varianceShare * (highM - largest.separationM)) > offsetM + highM;
        return new ProtectionLevels.Level(offsetM + highM, mostlyShared ? shared.fault() : largest.hypothesis.fault());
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
