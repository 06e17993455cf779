package io.fleetfix.positioning.estimation.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompactGaussianTest {
    /** Rounding this covariance itself to single precision would lose the difference's variance altogether. */
    @Test
    void aMillimetreBetweenTwoStatesThatAreMetresOffSurvives() {
        StoredGaussian states = new StoredGaussian(
                new int[] {1, 2}, new float[2], new double[] {5, 6}, new double[] {900, 900, 900 + 1e-6});
        double[] back = CompactGaussian.of(states).expanded().covariance();
        assertThat(back[0] - 2 * back[1] + back[2]).isCloseTo(1e-6, within(1e-9));
        assertThat(back[0]).isCloseTo(900, within(1e-3));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 4, 5, 10, 23})
    void aCovarianceOfAnySizeComesBack(int size) {
        DMatrixRMaj whole = RandomMatrices_DDRM.symmetricPosDef(size, new Random(size));
        double[] packed = IntStream.range(0, size * size)
                .filter(k -> k % size <= k / size)
                .mapToDouble(whole::get)
                .toArray();
        StoredGaussian states =
                new StoredGaussian(IntStream.range(0, size).toArray(), new float[size], new double[size], packed);
        assertThat(CompactGaussian.of(states).expanded().covariance()).containsExactly(packed, within(2e-5));
    }

    @Test
    void statesThatAreTensOfKilometresOffKeepTheirCorrelation() {
        double[] covariance = {9e8, -6e8, 5e8};
        StoredGaussian states = new StoredGaussian(new int[] {1, 2}, new float[2], new double[2], covariance);
        assertThat(CompactGaussian.of(states).expanded().covariance()).containsExactly(covariance, within(100.0));
    }
}
