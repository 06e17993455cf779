package io.fleetfix.positioning.estimation.filter;

import io.fleetfix.positioning.estimation.linear.Rows;
import io.fleetfix.positioning.estimation.weighting.Problem;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/** The large arrays of an update, which every epoch uses again. Nothing in them outlives the epoch. */
final class Workspace {
    final Rows rows = new Rows();

    /** The rows before they are differenced, where that is done. */
    final Rows single = new Rows();

    final Problem problem = new Problem(rows);

    private final DMatrixRMaj matrix = new DMatrixRMaj(1, 1);
    private double[][] triangle = {};

    /** Valid until the next call. */
    DMatrixRMaj zeroMatrix(int size) {
        matrix.reshape(size, size);
        matrix.zero();
        return matrix;
    }

    /** At least this many rows of a lower triangle. Valid until the next call. */
    double[][] zeroTriangle(int size) {
        if (triangle.length < size) {
            triangle = new double[size][];
            Arrays.setAll(triangle, i -> new double[i + 1]);
        }
        for (int i = 0; i < size; i++) {
            Arrays.fill(triangle[i], 0);
        }
        return triangle;
    }
}
