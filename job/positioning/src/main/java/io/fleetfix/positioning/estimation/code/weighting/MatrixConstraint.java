package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * The full constraint J⁻ + Σ bᵢhᵢᵀhᵢ/σᵢ² ⪰ L·Lᵀ, where L·Lᵀ is the specification on position and velocity. It holds
 * exactly when no eigenvalue of Lᵀ·P·L is above one, with P the covariance after the update.
 */
final class MatrixConstraint {
    private static final int SIZE = Problem.CONSTRAINED;

    /** In a direction where the specification is out of reach, this share of all information is asked for. */
    private static final double REACHABLE_SHARE = 0.9;

    /** Cuts ask for this much more where there is room, or they would only approach the constraint from outside. */
    private static final double MARGIN = 0.02;

    /** By how much all measurements together exceed the specified variance, summed over the directions. */
    final double shortfall;

    private final Problem problem;
    private DMatrixRMaj root;

    /** A linear inequality, gains · b ≥ required, that every feasible b meets but for the margin. */
    static final class Cut {
        final double[] gains;
        final double required;
        double price;

        Cut(double[] gains, double required) {
            this.gains = gains;
            this.required = required;
        }
    }

    MatrixConstraint(Problem problem, Specification specification) {
        this.problem = problem;
        root = new DMatrixRMaj(problem.states(), SIZE);
        for (int j = 0; j < SIZE; j++) {
            root.set(j, j, sqrt(specification.information(j)));
        }
        EigenDecomposition_F64<DMatrixRMaj> best = eigen(problem.covarianceAfter(problem.allWeights()));
        DMatrixRMaj turn = new DMatrixRMaj(SIZE, SIZE);
        double excess = 0;
        for (int k = 0; k < SIZE; k++) {
            double ratio = best.getEigenvalue(k).real;
            excess += max(0, ratio - 1);
            DMatrixRMaj direction = best.getEigenVector(k);
            CommonOps_DDRM.scale(ratio > 1 ? sqrt(REACHABLE_SHARE / ratio) : 1, direction);
            CommonOps_DDRM.insert(direction, turn, 0, k);
        }
        shortfall = excess;
        root = CommonOps_DDRM.mult(root, turn, null);
    }

    /** One cut for each direction in which these weights give too little; none if they meet the constraint. */
    List<Cut> violated(double[] weights) {
        DMatrixRMaj covariance = problem.covarianceAfter(weights);
        EigenDecomposition_F64<DMatrixRMaj> eigen = eigen(covariance);
        List<Cut> cuts = new ArrayList<>();
        for (int k = 0; k < SIZE; k++) {
            double ratio = eigen.getEigenvalue(k).real;
            if (ratio > 1) {
                // With v = P·L·u / ρ, the constraint vᵀJ(b)v ≥ |Lᵀv|² = 1 is linear in b.
                DMatrixRMaj v =
                        CommonOps_DDRM.mult(covariance, CommonOps_DDRM.mult(root, eigen.getEigenVector(k), null), null);
                CommonOps_DDRM.scale(1 / ratio, v);
                double[] gains = problem.informationAlong(v.data);
                double lacking = 1 - problem.priorCost(v.data);
                cuts.add(new Cut(
                        gains, lacking + min(MARGIN, (Arrays.stream(gains).sum() - lacking) / 2)));
            }
        }
        return cuts;
    }

    private EigenDecomposition_F64<DMatrixRMaj> eigen(DMatrixRMaj covariance) {
        EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(SIZE, true, true);
        if (!eigen.decompose(CommonOps_DDRM.multTransA(root, CommonOps_DDRM.mult(covariance, root, null), null))) {
            throw new ArithmeticException("a covariance has no eigenvalues");
        }
        return eigen;
    }
}
