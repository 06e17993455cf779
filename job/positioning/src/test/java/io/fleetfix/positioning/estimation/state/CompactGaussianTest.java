package io.fleetfix.positioning.estimation.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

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
}
