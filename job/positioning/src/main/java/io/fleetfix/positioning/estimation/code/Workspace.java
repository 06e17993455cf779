package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.weighting.Problem;
import io.fleetfix.positioning.estimation.kalman.Rows;
import org.ejml.data.DMatrixRMaj;

/** The large arrays of an update, which every epoch uses again. Nothing in them outlives the epoch. */
final class Workspace {
    final Rows rows = new Rows();

    /** The rows before they are differenced, where that is done. */
    final Rows single = new Rows();

    final Problem problem = new Problem(rows);
    private final DMatrixRMaj matrix = new DMatrixRMaj(1, 1);

    /** Valid until the next call. */
    DMatrixRMaj zeroMatrix(int size) {
        matrix.reshape(size, size);
        matrix.zero();
        return matrix;
    }
}
