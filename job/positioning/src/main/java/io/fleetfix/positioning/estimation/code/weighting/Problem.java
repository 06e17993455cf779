package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.kalman.Rows;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * One linear measurement update about a prior mean of zero. The first six states are position and velocity in north,
 * east and down. This is work space: it is posed anew for each epoch, and is not thread-safe.
 */
public final class Problem {
    /** The number of states that the specification constrains. */
    public static final int CONSTRAINED = 6;

    /** A correction of up to one standard deviation, over all states together, needs no new factorisation. */
    private static final double SMALL_MOVE = 1;

    /** Unless the weights have fallen to less than this share of those that were factorised. */
    private static final double ALIKE_SHARE = 0.75;

    private final Rows rows;
    private final DMatrixRMaj covariance = new DMatrixRMaj(1, 1);
    private final DMatrixRMaj information = new DMatrixRMaj(1, 1);
    private final DMatrixRMaj normal = new DMatrixRMaj(1, 1);
    private final DMatrixRMaj vector = new DMatrixRMaj(1, 1);
    private final LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(1);
    private final Constraint constraint = new Constraint();
    private double[] perRow = new double[0];
    private double[] factorised = {};

    public Problem(Rows rows) {
        this.rows = rows;
    }

    /**
     * Takes the prior for the rows as they are now.
     *
     * @throws ArithmeticException if the covariance is not positive definite
     */
    public Problem pose(DMatrixRMaj priorCovariance) {
        covariance.setTo(priorCovariance);

        perRow = perRow.length < rows.count() ? new double[2 * rows.count()] : perRow;
        normal.setTo(priorCovariance);
        information.reshape(states(), states());
        vector.reshape(states(), 1);
        factorise();
        solver.invert(information);
        return this;
    }

    public Rows rows() {
        return rows;
    }

    public int states() {
        return covariance.numRows;
    }

    /** Valid until the next call. */
    public Constraint constraint(Specification specification) {
        return constraint.of(this, specification);
    }

    /** Each row's residual at the prior, in its own standard deviations: r / √(hPhᵀ + σ²). */
    public double[] innovations() {
        double[] innovations = new double[rows.count()];
        rows.spreads(covariance, innovations);
        for (int i = 0; i < innovations.length; i++) {
            innovations[i] = rows.residual(i) / sqrt(innovations[i] + 1 / rows.precision(i));
        }
        return innovations;
    }

    double priorInformation(int state) {
        return information.get(state, state);
    }

    /** The most probable change of state when each row's information is scaled by its weight. */
    public double[] solve(double[] weights) {
        return solveNear(weights, vector.data, 0);
    }

    /** The same with β·|x − near|² added to the cost. */
    public double[] solveNear(double[] weights, double[] near, double beta) {
        normal.setTo(information);
        vector.zero();
        for (int j = 0; beta > 0 && j < states(); j++) {
            normal.add(j, j, beta);
            vector.set(j, beta * near[j]);
        }
        rows.addInformation(weights, normal, vector.data);
        factorise();
        factorised = weights.clone();
        DMatrixRMaj change = new DMatrixRMaj(states(), 1);
        solver.solve(vector, change);
        return change.data;
    }

    /**
     * Like {@link #solve}, for weights W near the W₀ that were factorised: one Newton step with the exact gradient and the
     * old factorisation, at a fifth of the cost. A step that turns out large is replaced by the full solution.
     *
     * <p>The step is x + N⁻¹·(Hᵀ·W·(r − H·x) − J·x) with N = J + Hᵀ·W₀·H, which is N⁻¹·Hᵀ·(W·(r − H·x) + W₀·H·x).
     *
     * @param change the last solution
     * @param left the residuals after it; they are overwritten
     */
    double[] adjust(double[] weights, double[] change, double[] left) {
        double fallen = 0;
        for (int i = 0; i < weights.length; i++) {
            fallen += ALIKE_SHARE * factorised[i] - weights[i];
            left[i] = weights[i] * left[i] + factorised[i] * (rows.residual(i) - left[i]);
        }
        if (fallen > 0) {
            return solve(weights);
        }
        double[] before = vector.data;
        vector.data = new double[states()];
        rows.addPulls(left, vector.data);
        DMatrixRMaj next = new DMatrixRMaj(states(), 1);
        solver.solve(vector, next);
        double move = 0;
        for (int j = 0; j < change.length; j++) {
            move += (next.data[j] - change[j]) * (vector.data[j] - before[j]);
        }
        return move > SMALL_MOVE ? solve(weights) : next.data;
    }

    /** What is left of each residual after this change. Valid until the next call, and may be longer than the rows. */
    public double[] residualsAfter(double[] change) {
        rows.residualsAfter(change, perRow);
        return perRow;
    }

    /** What each row in full costs at this state: r² / σ². */
    public double[] costs(double[] change) {
        double[] left = residualsAfter(change);
        double[] costs = new double[rows.count()];
        Arrays.setAll(costs, i -> left[i] * left[i] * rows.precision(i));
        return costs;
    }

    /** The risk: the negative log of the posterior, doubled (dissertation, equation 4.23). */
    public double risk(double[] weights, double[] change) {
        double risk = priorCost(change);
        double[] left = residualsAfter(change);
        for (int i = 0; i < weights.length; i++) {
            risk += weights[i] * left[i] * left[i] * rows.precision(i);
        }
        return risk;
    }

    /** xᵀ·J⁻·x. */
    public double priorCost(double[] change) {
        DMatrixRMaj x = DMatrixRMaj.wrap(states(), 1, change);
        return VectorVectorMult_DDRM.innerProdA(x, information, x);
    }

    /** (h·v)² / σ² for each row. */
    public double[] informationAlong(double[] direction) {
        double[] left = residualsAfter(direction);
        double[] along = new double[rows.count()];
        Arrays.setAll(along, i -> (rows.residual(i) - left[i]) * (rows.residual(i) - left[i]) * rows.precision(i));
        return along;
    }

    public double[] allWeights() {
        double[] weights = new double[rows.count()];
        Arrays.fill(weights, 1);
        return weights;
    }

    /** The rows that measure the position, and the others. */
    public List<int[]> kinds() {
        return Stream.of(true, false)
                .map(position -> IntStream.range(0, rows.count())
                        .filter(i -> (rows.column(i, 0) < 3) == position)
                        .toArray())
                .toList();
    }

    /** What these weights give, for an estimator that has no penalty. */
    public Selection selection(double[] weights, Specification specification) {
        double[] change = solve(weights);
        return new Selection(
                weights,
                change,
                risk(weights, change),
                0,
                constraint(specification).shortfall(weights));
    }

    public DMatrixRMaj covarianceAfter(double[] weights) {
        solve(weights);
        DMatrixRMaj after = new DMatrixRMaj(states(), states());
        solver.invert(after);
        return after;
    }

    /** The share of each row's error that shows in its own residual. */
    public double[] redundancies(double[] weights) {
        double[] shares = new double[rows.count()];
        rows.spreads(covarianceAfter(weights), shares);
        Arrays.setAll(shares, i -> 1 - weights[i] * rows.precision(i) * shares[i]);
        return shares;
    }

    /** H·P·Hᵀ + R over some rows, with P the covariance after these weights. */
    public double[][] innovationCovariance(double[] weights, int[] some) {
        DMatrixRMaj h = new DMatrixRMaj(some.length, states());
        for (int a = 0; a < some.length; a++) {
            for (int k = 0; k < rows.width(some[a]); k++) {
                h.add(a, rows.column(some[a], k), rows.value(some[a], k));
            }
        }
        double[][] whole = CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(h, covarianceAfter(weights), null), h, null)
                .get2DData();
        for (int a = 0; a < some.length; a++) {
            whole[a][a] += 1 / rows.precision(some[a]);
        }
        return whole;
    }

    private void factorise() {
        if (!solver.setA(normal)) {
            throw new ArithmeticException("a covariance is not positive definite");
        }
    }
}
