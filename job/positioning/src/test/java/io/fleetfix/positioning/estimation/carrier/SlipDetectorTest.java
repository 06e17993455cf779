package io.fleetfix.positioning.estimation.carrier;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlipDetectorTest {
    private static final double WAVELENGTH_M = 0.19;

    /** A quarter of the phases slip at once, under a displacement and a clock that the detector is not told. */
    @ParameterizedTest
    @ValueSource(doubles = {0.5, -1, 2, 1e6})
    void itMissesNoSlipAndRarelyBlamesASoundPhase(double cycles) {
        Random random = new Random(4);
        int exact = 0;
        for (int trial = 0; trial < 50; trial++) {
            Vector3 moveM =
                    new Vector3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).times(0.02);
            List<SlipDetector.Change> changes = new ArrayList<>();
            for (int i = 0; i < 16; i++) {
                Vector3 sight =
                        new Vector3(random.nextGaussian(), random.nextGaussian(), -0.3 - random.nextDouble()).unit();
                double slipM = i < 4 ? cycles * WAVELENGTH_M : 0;
                changes.add(new SlipDetector.Change(
                        sight, 299_792.458 - sight.dot(moveM) + 0.004 * random.nextGaussian() + slipM, 0.005 * 0.005));
            }
            List<SlipDetector.Verdict> verdicts =
                    new SlipDetector().judge(changes, Matrix3.ZERO.plus(Matrix3.IDENTITY, 0.02 * 0.02));
            assertThat(verdicts.subList(0, 4)).allMatch(SlipDetector.Verdict::slipped);
            exact += verdicts.subList(4, 16).stream().noneMatch(SlipDetector.Verdict::slipped) ? 1 : 0;
        }
        assertThat(exact).isGreaterThanOrEqualTo(45);
    }
}
