package io.fleetfix.positioning.estimation.carrier;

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
    private static final double FAR_M = 0.13;

    /** Integers that cost this much more than the best have under a hundredth of its weight, or a ten-thousandth. */
    private static final double MEAN_MARGIN = 10;

    private static final double TEST_MARGIN = 19;
    private static final int NODES = 10_000;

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
     * The probability that the best integers give a wrong position; 1 if there are none.
     *
     * @param thorough whether to look at every likely position, which costs as much again
     */
    double wrongProbability(boolean thorough) {
        if (best == null) {
            return 1;
        }
        double ofAny = acceptance.wrongProbability(best);

        if (ofAny <= acceptance.failureRate() || !thorough) {
            return ofAny;
        }
        LikelyPositions likely = likely(best);

        if (likely == null || likely.farShare() + acceptance.byChance(best) > acceptance.failureRate()) {
            return ofAny;
        }
        likely = LikelyPositions.of(problem, best, effectsM(), FAR_M, TEST_MARGIN, NODES);
        // Those beyond the margin are taken to add as much as one at it.
        return likely == null ? ofAny : likely.farShare() + exp(-TEST_MARGIN / 2) + acceptance.byChance(best);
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
