package io.fleetfix.positioning.estimation.carrier.integer;

import static java.lang.Math.min;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.pow;

import io.fleetfix.positioning.estimation.tuning.Levels;

/**
 * Decides whether the best integers may be believed. Under a normal model the odds for other integers are
 * exp(−Δ/2), where Δ is the difference of their costs. A fit that is worse than the model expects shows that the errors
 * are larger, so Δ is scaled down by it. To that come the odds that the model has failed, and the fit is chance.
 *
 * @param failureRate the most that wrong integers may be accepted, for each epoch that searches
 * @param searches how many sets of ambiguities an epoch may try; each gets its share of the rate
 * @param spoilt how often the floats are taken to be no integers at all
 * @param trust the power to which the odds of accepted integers are raised for the bounds; below 1 where the model is poor
 */
public record Acceptance(double failureRate, int searches, double spoilt, double trust) {
    /** As by a reflection, or a slip that went unseen. */
    public static final double SPOILT = 0.02;

    /** With a weaker model there are too many other candidates for the second best to stand for them. */
    private static final double LEAST_SUCCESS_RATE = 0.9;

    /** The third best and all after it are taken to add this many times the odds of the second. */
    private static final double OTHERS = 2;

    private static final double MAX_COST_PER_AMBIGUITY = 5;
    private static final int NODES = 5000;
    private static final double MARGIN = 70;

    public Acceptance withTrust(double other) {
        return new Acceptance(failureRate, searches, spoilt, other);
    }

    /** A search that goes just far enough for this test. */
    public IntegerLeastSquares.Budget budget(int ambiguities) {
        return new IntegerLeastSquares.Budget(NODES, MAX_COST_PER_AMBIGUITY * ambiguities, MARGIN);
    }

    /** The probability that any of these integers is wrong, with the other searches allowed for. */
    public double wrongProbability(IntegerLeastSquares.Candidate candidate) {
        return candidate.successRate() < LEAST_SUCCESS_RATE
                ? 1
                : min(1, searches * byAnother(candidate) + byChance(candidate));
    }

    /**
     * The prior that the bounds give to accepted integers being wrong.
     *
     * @param byAnother the odds for other integers under the model
     */
    public double forBounds(IntegerLeastSquares.Candidate candidate, double byAnother) {
        return pow(min(1, pow(byAnother, Levels.ODDS_EXPONENT) + byChance(candidate)), trust);
    }

    /** The odds for all other integers. */
    public static double byAnother(IntegerLeastSquares.Candidate candidate) {
        return (1 + OTHERS) * exp((candidate.cost() - candidate.secondCost()) / (2 * candidate.varianceFactor()));
    }

    /** The odds that spoilt floats fit as well. Errors that are n times as large as modelled are taken to be n⁴ times rarer. */
    public double byChance(IntegerLeastSquares.Candidate candidate) {
        double factor = candidate.varianceFactor();
        double density = exp(-candidate.cost() / (2 * factor))
                / candidate.spread()
                / pow(factor, candidate.cycles().length / 2.0 + 2);
        return spoilt / density;
    }

    public boolean accepts(IntegerLeastSquares.Candidate candidate) {
        return wrongProbability(candidate) <= failureRate;
    }
}
