package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.model.Code;
import io.fleetfix.positioning.estimation.code.model.ErrorModel;
import io.fleetfix.positioning.estimation.code.model.IonosphereBlock;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.code.model.PhaseChangeModel;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * What errors that never average out do to the position. The filter treats a code's error as fading within a minute,
 * so its own covariance shrinks for as long as it runs. But a wrong orbit, bias or ionosphere moves the filter's
 * position just as it would move a single epoch's, so that share is worked out here, from this epoch's geometry.
 */
final class BiasCovariance {
    /** When few codes are left the filter coasts on its past, and no longer follows them. This stands for that past. */
    private static final double PAST_M = 3;

    private static final double CLOCK_M = 100;
    private static final double IONOSPHERE_M = 1;

    /** The errors are scaled to what the residuals show. The model's own size counts as this many residuals. */
    private static final double PRIOR_RESIDUALS = 3;

    /**
     * What is not learnt from the residuals.
     *
     * @param multipathShare the share of multipath's variance that lasts
     * @param floorM for errors that look exactly like a shift: the least sigma north and east, and half that of down
     * @param noiseScale how many times as large as modelled this receiver's errors have proved
     */
    record Sizes(double multipathShare, double floorM, double noiseScale) {}

    private final double[][] covariance = {new double[1], new double[2], new double[3]};
    private final Vector3[] pulls;
    private final double[] redundancies;

    /**
     * @param rows those of the codes
     * @param residualsM what each code differs by from the new position and clocks
     */
    BiasCovariance(
            Gaussian x,
            List<Code> codes,
            Rows rows,
            DMatrixRMaj spread,
            double[] weights,
            double[] residualsM,
            Sizes sizes) {
        pulls = new Vector3[codes.size()];
        redundancies = new double[codes.size()];
        rows.spreads(spread, redundancies);
        double squares = PRIOR_RESIDUALS;
        double freedom = PRIOR_RESIDUALS;
        for (int i = 0; i < codes.size(); i++) {
            double information = weights[i] * rows.precision(i);
            pulls[i] = response(spread, rows, i).times(information);
            redundancies[i] = 1 - information * redundancies[i];
            squares += information * residualsM[i] * residualsM[i];
            freedom += weights[i] * redundancies[i];
        }
        for (int a = 0; a < 3; a++) {
            for (int b = 0; b <= a; b++) {
                covariance[a][b] = x.covariance(a, b);
            }
        }
        double scale = squares / freedom;
        for (int i = 0; i < codes.size(); i++) {
            ErrorModel.CodeError error = codes.get(i).error();
            add(
                    pulls[i],
                    scale
                            * (error.lastingM2()
                                    + sizes.multipathShare()
                                            * (error.multipathM2()
                                                    + codes.get(i).multipathStateM2())));
        }
        for (int a = 0; a < 3; a++) {
            double floorM = (a < 2 ? 1 : 2) * sizes.floorM();
            covariance[a][a] += floorM * floorM;
        }
    }

    /** The position's whole covariance. */
    Matrix3 covarianceNedM2() {
        return new Matrix3(
                new Vector3(covariance[0][0], covariance[1][0], covariance[2][0]),
                new Vector3(covariance[1][0], covariance[1][1], covariance[2][1]),
                new Vector3(covariance[2][0], covariance[2][1], covariance[2][2]));
    }

    /** How far the position moves for each metre that this code is too long. */
    Vector3 pullNed(int code) {
        return pulls[code];
    }

    /** The share of a code's error that shows in its own residual. */
    double redundancy(int code) {
        return redundancies[code];
    }

    /**
     * The covariance of a fit to this epoch's codes alone, filled in for the states that codes can measure.
     *
     * @param knownM2 the variance of each state that is a noise of known size; 0 for the others
     */
    static DMatrixRMaj spread(Gaussian x, Workspace space, double[] weights, double[] knownM2) {
        DMatrixRMaj whole = space.zeroMatrix(x.size());
        space.rows.addInformation(weights, whole, new double[x.size()]);
        int skipped = PhaseChangeModel.CLOCK + 1 - MotionBlock.VELOCITY;
        int[] states = new int[x.size() - skipped];
        Arrays.setAll(states, i -> i < MotionBlock.VELOCITY ? i : i + skipped);
        DMatrixRMaj part = CommonOps_DDRM.extract(whole, states, states.length, states, states.length, null);
        for (int i = 0; i < states.length; i++) {
            double sigmaM = i < MotionBlock.VELOCITY
                    ? PAST_M
                    : StateLayout.sameFamily(x.key(states[i]), IonosphereBlock.FIRST) ? IONOSPHERE_M : CLOCK_M;
            part.add(i, i, 1 / (knownM2[states[i]] > 0 ? knownM2[states[i]] : sigmaM * sigmaM));
        }
        if (!CommonOps_DDRM.invertSPD(part, part)) {
            throw new ArithmeticException("the codes' information is not positive definite");
        }
        CommonOps_DDRM.insert(part, whole, states, states.length, states, states.length);
        return whole;
    }

    /** The position's part of P·hᵀ. */
    private static Vector3 response(DMatrixRMaj spread, Rows rows, int row) {
        double north = 0;
        double east = 0;
        double down = 0;
        for (int k = rows.width(row) - 1; k >= 0; k--) {
            int at = rows.column(row, k) * spread.numCols;
            double value = rows.value(row, k);
            north += spread.data[at] * value;
            east += spread.data[at + 1] * value;
            down += spread.data[at + 2] * value;
        }
        return new Vector3(north, east, down);
    }

    private void add(Vector3 pull, double varianceM2) {
        Vector3 scaled = pull.times(varianceM2);
        covariance[0][0] += scaled.x() * pull.x();
        covariance[1][0] += scaled.y() * pull.x();
        covariance[1][1] += scaled.y() * pull.y();
        covariance[2][0] += scaled.z() * pull.x();
        covariance[2][1] += scaled.z() * pull.y();
        covariance[2][2] += scaled.z() * pull.z();
    }
}
