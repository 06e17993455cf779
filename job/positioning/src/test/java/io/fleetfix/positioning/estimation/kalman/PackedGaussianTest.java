package io.fleetfix.positioning.estimation.kalman;

import static java.lang.Math.sqrt;
import static java.lang.StrictMath.pow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PackedGaussianTest {
    /** The sigmas run from 0.01 mm to 100 m. One state has no variance yet, and two are the same but for their sign. */
    @Test
    void everyCovarianceComesBackToWithinATrillionthOfItsSigmas() {
        SplittableRandom random = new SplittableRandom(1);
        int[] keys = IntStream.range(0, 40).toArray();
        Gaussian x = new Gaussian(keys, StoredGaussian.NONE);
        int[] noisy = IntStream.range(2, keys.length).toArray();
        for (int noise = 0; noise < 50; noise++) {
            double[] shares = IntStream.of(noisy)
                    .mapToDouble(state -> random.nextGaussian() * pow(10, state % 8 - 6))
                    .toArray();
            x.addCommonVariance(new Row(noisy, shares), 1);
        }
        x.accumulate(1, 7, -1);
        StoredGaussian stored = new StoredGaussian(keys, new float[keys.length], x.mean(), x.packedCovariance(keys));

        Gaussian back = new Gaussian(keys, PackedGaussian.of(stored).unpacked());

        for (int i : keys) {
            for (int j : keys) {
                assertThat(back.covariance(i, j))
                        .isCloseTo(x.covariance(i, j), within(1e-12 * sqrt(x.variance(i) * x.variance(j))));
            }
        }
    }
}
