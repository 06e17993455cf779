package io.fleetfix.positioning.estimation.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.code.model.ClockBlock;
import io.fleetfix.positioning.estimation.code.model.ConstantAcceleration;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.code.model.MotionModel;
import io.fleetfix.positioning.estimation.code.model.PaperErrors;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;

class GaussianTest {
    private static final int[] KEYS = IntStream.range(0, 14).toArray();

    @Test
    void oneCompressedUpdateEqualsTheScalarUpdatesThatItStandsFor() {
        Gaussian scalar = moved(1);
        Gaussian compressed = moved(1);
        double[] about = compressed.mean();
        DMatrixRMaj information = new DMatrixRMaj(14, 14);
        double[] vector = new double[14];
        Random random = new Random(3);
        Rows rows = new Rows();
        // Three rows over four states leave the second group's information singular.
        for (int i = 0; i < 12; i++) {
            int[] columns = i < 9 ? new int[] {3, 4, 5, 9} : new int[] {0, 1, 2, 10};
            double[] values = random.doubles(4).toArray();
            double residual = random.nextGaussian();
            rows.add(columns, values, residual, 0.3, 1);
            double predicted = IntStream.range(0, 4)
                    .mapToDouble(k -> values[k] * about[columns[k]])
                    .sum();
            scalar.update(columns, values, predicted + residual, 0.3);
        }
        rows.addInformation(DoubleStream.generate(() -> 1).limit(12).toArray(), information, vector);
        compressed.update(information, vector, about);
        assertThat(compressed.mean()).containsExactly(scalar.mean(), within(1e-6));
        assertThat(compressed.packedCovariance(KEYS)).containsExactly(scalar.packedCovariance(KEYS), within(1e-4));
    }

    /** A copy has no updates that wait, so copying after each one gives the plain Kalman filter. */
    @Test
    void updatesThatWaitAreSeenByAllThatReadsOrChangesTheStates() {
        Gaussian waiting = moved(1);
        Gaussian plain = moved(1);
        Random random = new Random(5);
        for (int i = 0; i < 60; i++) {
            Row row = new Row(random.ints(3, 0, 9).toArray(), random.doubles(3).toArray());
            int state = random.nextInt(9);
            for (Gaussian x : List.of(waiting, plain)) {
                if (i % 3 == 0) {
                    x.restart(state, 2, 50);
                }
                if (i % 7 == 0) {
                    x.accumulate(state, (state + 4) % 9, 0.5);
                }
                x.addVariance(state, 1);
                row.update(x, i, 0.3);
            }
            plain = plain.copy();
            assertThat(waiting.mean()).containsExactly(plain.mean(), within(1e-7));
            assertThat(waiting.covariance(state, 2)).isCloseTo(plain.covariance(state, 2), within(1e-7));
            assertThat(row.covariance(row, waiting)).isCloseTo(row.covariance(row, plain), within(1e-7));
        }
        assertThat(waiting.packedCovariance(KEYS)).containsExactly(plain.packedCovariance(KEYS), within(1e-7));
    }

    /** Only the exact integral of the noise gives the same covariance in one step as in many. */
    @Test
    void processNoiseIsTheIntegralOfWhiteJerk() {
        double dt = 3;
        int steps = 3000;
        double h = dt / steps;
        DMatrixRMaj transition = new DMatrixRMaj(new double[][] {{1, h, h * h / 2}, {0, 1, h}, {0, 0, 1}});
        DMatrixRMaj expected = new DMatrixRMaj(3, 3);
        for (int i = 0; i < steps; i++) {
            expected.add(2, 2, 16 * h / 2);
            expected = CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(transition, expected, null), transition, null);
            expected.add(2, 2, 16 * h / 2);
        }
        Gaussian x = new Gaussian(KEYS, StoredGaussian.NONE);
        motion(dt).move(x);
        for (int a = 0; a < 3; a++) {
            for (int b = 0; b < 3; b++) {
                assertThat(x.covariance(3 * a, 3 * b)).isCloseTo(expected.get(a, b), within(1e-3));
            }
        }
    }

    private static Gaussian moved(double dt) {
        Gaussian x = new Gaussian(KEYS, StoredGaussian.NONE);
        new MotionBlock(null, Vector3.ZERO, false).predict(x);
        x.addVariance(ClockBlock.DRIFT, 1e6);
        new MotionBlock(motion(dt), new Vector3(1, -2, 3), false).predict(x);
        return x;
    }

    private static MotionModel motion(double dt) {
        return new ConstantAcceleration(Vector3.ZERO, StoredGaussian.NONE, new PaperErrors().dynamics(), dt);
    }
}
