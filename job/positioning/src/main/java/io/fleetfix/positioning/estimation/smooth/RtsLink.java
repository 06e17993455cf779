package io.fleetfix.positioning.estimation.smooth;

import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * One backward step of the Rauch-Tung-Striebel smoother: an epoch's states, given those of the next. With the gain
 * G = P·Fᵀ·(P⁻)⁻¹, a change d of the next epoch's prior changes this epoch's mean by G·d. A drive's links wait on disk,
 * so the matrices are in single precision. The covariance is a sum of positive terms, which that does not harm.
 *
 * @param linked the next epoch's states that depend on this epoch's; none if the filter started afresh
 * @param update how far the next epoch's own measurements moved each of those
 * @param gain G, row by row
 * @param conditional the lower triangle of P − G·P⁻·Gᵀ: what stays unknown when the next states are known
 */
public record RtsLink(int size, int[] linked, double[] update, float[] gain, float[] conditional) {
    /** Comes before a filter's first epoch. */
    static final RtsLink FIRST = new RtsLink(0, new int[0], new double[0], new float[0], new float[0]);

    /** An epoch's states given the whole drive. The change is from the filter's own mean. */
    record Smoothed(DMatrixRMaj change, DMatrixRMaj covariance) {
        /** A drive's last epoch has no future. */
        static Smoothed of(Gaussian posterior) {
            return new Smoothed(
                    new DMatrixRMaj(posterior.size(), 1),
                    posterior.covariance(new DMatrixRMaj(posterior.size(), posterior.size())));
        }

        /**
         * The same states, given that the first three are known from elsewhere to have this change and covariance. The
         * others follow them by G = P_xp·P_pp⁻¹.
         */
        Smoothed withPosition(Vector3 changeM, Matrix3 covarianceM2) {
            DMatrixRMaj gain = new DMatrixRMaj(3, covariance.numCols);
            DMatrixRMaj gained = CommonOps_DDRM.extract(covariance, 0, 3, 0, 3);
            if (!CommonOps_DDRM.solveSPD(
                    gained.copy(), CommonOps_DDRM.extract(covariance, 0, 3, 0, covariance.numCols), gain)) {
                return this;
            }
            DMatrixRMaj step = new DMatrixRMaj(3, 1);
            Arrays.setAll(step.data, i -> changeM.component(i) - change.get(i));
            Arrays.setAll(
                    gained.data, i -> gained.data[i] - covarianceM2.row(i / 3).component(i % 3));
            Smoothed moved = new Smoothed(change.copy(), covariance.copy());
            CommonOps_DDRM.multAddTransA(gain, step, moved.change);
            CommonOps_DDRM.multAddTransA(-1, gain, CommonOps_DDRM.mult(gained, gain, null), moved.covariance);
            return moved;
        }

        Vector3 change(int first) {
            return new Vector3(change.get(first), change.get(first + 1), change.get(first + 2));
        }

        Matrix3 covariance(int first) {
            return new Matrix3(row(first, first), row(first + 1, first), row(first + 2, first));
        }

        private Vector3 row(int i, int j) {
            return new Vector3(covariance.get(i, j), covariance.get(i, j + 1), covariance.get(i, j + 2));
        }
    }

    /** Whether the filter started afresh after this link, so that nothing is passed back through it. */
    boolean isStart() {
        return linked.length == 0;
    }

    static RtsLink between(Gaussian posterior, FilterTrace next) {
        int size = posterior.size();
        Gaussian last = next.last();
        int[] stored = IntStream.range(0, last.size())
                .filter(i -> !last.isNew(i) && posterior.indexOf(last.key(i)) >= 0)
                .toArray();
        int[] places =
                IntStream.of(stored).map(i -> posterior.indexOf(last.key(i))).toArray();
        int[] linked = IntStream.range(0, last.size())
                .filter(row ->
                        IntStream.of(stored).anyMatch(i -> next.transition().get(row, i) != 0))
                .toArray();
        DMatrixRMaj covariance = Smoothed.of(posterior).covariance();
        if (linked.length == 0) {
            return unlinked(posterior);
        }
        // Storing may have rounded or widened the covariance, and the gain must fit what the filter went on from.
        CommonOps_DDRM.insert(
                part(Smoothed.of(last).covariance(), stored, stored),
                covariance,
                places,
                places.length,
                places,
                places.length);
        DMatrixRMaj cross = CommonOps_DDRM.mult(
                part(next.transition(), linked, stored),
                part(covariance, places, IntStream.range(0, size).toArray()),
                null);
        DMatrixRMaj gainTransposed = new DMatrixRMaj(linked.length, size);
        if (!CommonOps_DDRM.solveSPD(
                part(Smoothed.of(next.prior()).covariance(), linked, linked), cross, gainTransposed)) {
            return unlinked(posterior);
        }
        CommonOps_DDRM.multAddTransA(-1, gainTransposed, cross, covariance);
        double[] update = IntStream.of(linked)
                .mapToDouble(i -> next.posterior().mean(i) - next.prior().mean(i))
                .toArray();
        float[] gain = new float[size * linked.length];
        for (int i = 0; i < gain.length; i++) {
            gain[i] = (float) gainTransposed.get(i % linked.length, i / linked.length);
        }
        return new RtsLink(size, linked, update, gain, lowerTriangle(covariance));
    }

    Smoothed before(Smoothed next) {
        DMatrixRMaj covariance = new DMatrixRMaj(size, size);
        for (int i = 0, at = 0; i < size; i++) {
            for (int j = 0; j <= i; j++, at++) {
                covariance.set(i, j, conditional[at]);
                covariance.set(j, i, conditional[at]);
            }
        }
        if (linked.length == 0) {
            return new Smoothed(new DMatrixRMaj(size, 1), covariance);
        }
        DMatrixRMaj g = new DMatrixRMaj(size, linked.length);
        Arrays.setAll(g.data, i -> gain[i]);
        DMatrixRMaj fromPrior = new DMatrixRMaj(linked.length, 1);
        Arrays.setAll(fromPrior.data, i -> next.change().get(linked[i]) + update[i]);
        CommonOps_DDRM.multAddTransB(
                CommonOps_DDRM.mult(g, part(next.covariance(), linked, linked), null), g, covariance);
        return new Smoothed(CommonOps_DDRM.mult(g, fromPrior, null), covariance);
    }

    /** For an epoch of which the next one says nothing. */
    static RtsLink unlinked(Gaussian posterior) {
        return new RtsLink(
                posterior.size(),
                new int[0],
                new double[0],
                new float[0],
                lowerTriangle(Smoothed.of(posterior).covariance()));
    }

    private static DMatrixRMaj part(DMatrixRMaj whole, int[] rows, int[] columns) {
        return CommonOps_DDRM.extract(whole, rows, rows.length, columns, columns.length, null);
    }

    private static float[] lowerTriangle(DMatrixRMaj matrix) {
        float[] lower = new float[matrix.numRows * (matrix.numRows + 1) / 2];
        for (int i = 0, at = 0; i < matrix.numRows; i++) {
            for (int j = 0; j <= i; j++) {
                lower[at++] = (float) matrix.get(i, j);
            }
        }
        return lower;
    }
}
