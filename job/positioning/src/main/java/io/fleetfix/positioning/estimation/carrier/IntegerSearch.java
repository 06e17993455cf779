package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.max;
import static java.lang.StrictMath.exp;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.carrier.integer.Acceptance;
import io.fleetfix.positioning.estimation.carrier.integer.Decorrelation;
import io.fleetfix.positioning.estimation.carrier.integer.IntegerLeastSquares;
import io.fleetfix.positioning.estimation.carrier.integer.LikelyPositions;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * One search for the integers of some double differences. Integers pass if no others come near them, or if all that do
 * give nearly the same position. So one satellite that a regional service corrects poorly does not hold up a fix.
 */
final class IntegerSearch {
    /** Other integers that move the position by less than this are as good as the best. */
    static final double FAR_M = 0.13;

    /** Integers that cost this much more than the best have under a hundredth of its weight, or a ten-thousandth. */
    private static final double MEAN_MARGIN = 10;

    private static final double TEST_MARGIN = 19;
    private static final int NODES = 10_000;

    /** Odds below this hardly change a level at any risk that can be set. */
    private static final double NEGLIGIBLE = 1e-10;

    private final Gaussian x;
    private final List<Row> rows;
    private final double[] floats;
    private final double[][] covariance;
    private final Decorrelation problem;
    private final Acceptance acceptance;
    private final IntegerLeastSquares.@Nullable Candidate best;
    private @Nullable Vector3 likelyNedM;

    /** @throws ArithmeticException if rounding has spoilt the covariance */
    IntegerSearch(Gaussian x, List<Row> rows, double[] floats, Acceptance acceptance) {
        this.x = x;
        this.rows = rows;
        this.floats = floats;
        this.acceptance = acceptance;
        covariance = Row.covariance(rows, x);
        problem = new Decorrelation(floats, covariance);
        best = IntegerLeastSquares.solve(problem, acceptance.budget(floats.length));
    }

    /** Call it only if they have passed. */
    double[] cycles() {
        return requireNonNull(best).cycles();
    }

    /**
     * The probability that the best integers give a wrong position, for the bounds; NaN if they do not pass.
     *
     * @param whole whether no ambiguity was left out. Only then is every likely position looked at, which costs as much again
     */
    double wrongProbability(boolean whole) {
        if (best == null) {
            return Double.NaN;
        }
        double chance = acceptance.byChance(best);
        if (acceptance.accepts(best)) {
            double any = Acceptance.byAnother(best);
            // The second best stands for all others, unless it matters what they really add up to.
            double far = whole && any > max(chance / 10, NEGLIGIBLE)
                    ? farProbability(best, (best.secondCost() - best.cost()) / best.varianceFactor() + MEAN_MARGIN)
                    : 1;
            return acceptance.forBounds(best, far < 1 ? far : (whole ? 1 : acceptance.searches()) * any);
        }
        LikelyPositions likely = whole ? likely(best) : null;
        double far = likely == null || likely.farShare() + chance > acceptance.failureRate()
                ? 1
                : farProbability(best, TEST_MARGIN);
        return far + chance > acceptance.failureRate() ? Double.NaN : acceptance.forBounds(best, far);
    }

    /** Of the integers that give another position; 1 if they are too many. Those beyond the margin count as one at it. */
    private double farProbability(IntegerLeastSquares.Candidate candidate, double margin) {
        LikelyPositions likely = LikelyPositions.of(problem, candidate, effectsM(), FAR_M, margin, NODES);
        return likely == null ? 1 : likely.farShare() + exp(-margin / 2);
    }

    /** How far the mean of the likely integers moves the position. Zero if too many are likely, or none is. */
    Vector3 likelyShiftNedM() {
        if (likelyNedM == null && best != null) {
            likely(best);
        }
        return likelyNedM == null ? Vector3.ZERO : likelyNedM;
    }

    private @Nullable LikelyPositions likely(IntegerLeastSquares.Candidate candidate) {
        Vector3[] effectsM = effectsM();
        LikelyPositions likely = LikelyPositions.of(problem, candidate, effectsM, FAR_M, MEAN_MARGIN, NODES);
        Vector3 shiftM = likely == null ? Vector3.ZERO : likely.meanM();
        for (int i = 0; likely != null && i < floats.length; i++) {
            shiftM = shiftM.plus(effectsM[i].times(candidate.cycles()[i] - floats[i]));
        }
        likelyNedM = shiftM;
        return likely;
    }

    /** The columns of Q_pa·Q_aa⁻¹: how far the position moves for each cycle by which an integer exceeds its float. */
    private Vector3[] effectsM() {
        DMatrixRMaj withPosition = new DMatrixRMaj(floats.length, 3);
        for (int i = 0; i < floats.length; i++) {
            Vector3 covarianceM = rows.get(i).covariance(PositionBlock.POSITION, x);
            for (int axis = 0; axis < 3; axis++) {
                withPosition.set(i, axis, covarianceM.component(axis));
            }
        }
        DMatrixRMaj gains = new DMatrixRMaj(floats.length, 3);
        if (!CommonOps_DDRM.solveSPD(new DMatrixRMaj(covariance), withPosition, gains)) {
            throw new ArithmeticException("the ambiguities' covariance is not positive definite");
        }
        Vector3[] effectsM = new Vector3[floats.length];
        Arrays.setAll(effectsM, i -> new Vector3(gains.get(i, 0), gains.get(i, 1), gains.get(i, 2)));
        return effectsM;
    }
}
