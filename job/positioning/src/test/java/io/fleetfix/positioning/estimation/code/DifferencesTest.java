package io.fleetfix.positioning.estimation.code;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.code.model.ClockBlock;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.api.Test;

class DifferencesTest {

    /** Differencing with the right correlation says exactly as much as a clock of which nothing is known. */
    @Test
    void theyGiveWhatAFreeClockGives() {
        Random random = new Random(6);
        Rows single = new Rows();
        for (int i = 0; i < 8; i++) {
            single.add(
                    new int[] {3, 4, 5, ClockBlock.DRIFT},
                    new double[] {random.nextGaussian(), random.nextGaussian(), random.nextDouble(), 1},
                    40 + random.nextGaussian(),
                    0.5 + i,
                    1);
        }
        Gaussian free = started();
        free.restart(ClockBlock.DRIFT, 1e8);
        apply(single, free);
        Gaussian differenced = started();
        Rows differences = new Rows();
        assertThat(Differences.form(single, differences, differenced).cardinality())
                .isEqualTo(1);
        apply(differences, differenced);

        int[] velocity = {3, 4, 5};
        assertThat(differenced
                        .vector(MotionBlock.VELOCITY)
                        .minus(free.vector(MotionBlock.VELOCITY))
                        .norm())
                .isLessThan(1e-4);
        assertThat(differenced.packedCovariance(velocity))
                .containsExactly(free.packedCovariance(velocity), within(1e-4));
    }

    private static Gaussian started() {
        Gaussian x = new Gaussian(IntStream.range(0, 14).toArray(), StoredGaussian.NONE);
        new MotionBlock(null, Vector3.ZERO, false).predict(x);
        x.addVariance(ClockBlock.DRIFT, 1e6);
        return x;
    }

    private static void apply(Rows rows, Gaussian x) {
        DMatrixRMaj information = new DMatrixRMaj(14, 14);
        double[] vector = new double[14];
        rows.addInformation(DoubleStream.generate(() -> 1).limit(8).toArray(), information, vector);
        x.update(information, vector, new double[14]);
    }
}
