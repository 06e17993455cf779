package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.sqrt;
import static java.lang.StrictMath.hypot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ProtectionLevelsTest {
    private static final double RISK = 1e-3;
    private static final double K = 4.4616;

    @Test
    void aStudentErrorExceedsTheFaultFreeLevelAsOftenAsTheRiskSays() {
        Random random = new Random(1);
        double levelM = ProtectionLevels.faultFree(Matrix3.IDENTITY, 0.01).horizontalM();
        long over = IntStream.range(0, 100_000)
                .filter(draw -> {
                    double chiSquare = DoubleStream.generate(random::nextGaussian)
                            .limit(20)
                            .map(z -> z * z)
                            .sum();
                    return hypot(random.nextGaussian(), random.nextGaussian()) / sqrt(chiSquare / 20) > levelM;
                })
                .count();
        assertThat(over).isBetween(900L, 1100L);
    }

    @Test
    void theHorizontalLevelFollowsTheMajorAxisWhereverItPoints() {
        Matrix3 turn = Matrix3.rotation(new Vector3(0, 0, 0.7));
        Matrix3 ellipse = new Matrix3(new Vector3(9, 0, 0), new Vector3(0, 1, 0), new Vector3(0, 0, 4));
        ProtectionLevels levels = ProtectionLevels.faultFree(turn.times(ellipse).times(turn.transposed()), RISK);
        assertThat(levels.horizontalM()).isCloseTo(3 * K, within(1e-3));
        assertThat(levels.verticalM()).isCloseTo(2 * K, within(1e-3));
    }

    /** Without a satellite the position moves by 0.1 × residual / 0.5. */
    @Test
    void theThreeLargestSeparationsAreAdded() {
        ProtectionLevels levels = levels(0.5, -2, 0, 1, 0.2, 2.5, 0, 0);
        assertThat(levels.horizontalM()).isCloseTo(K + 0.2 * (2.5 + 2 + 1), within(1e-3));
        assertThat(levels.verticalM()).isCloseTo(K, within(1e-3));
    }

    @Test
    void onlyAMajorityOfDisagreeingRangesWidensTheLevels() {
        assertThat(levels(13, 13, 13, 0, 0, 0, 0, 0).verticalM()).isCloseTo(K, within(1e-3));
        assertThat(levels(13, 13, 13, -13, -13, 0, 0, 0).verticalM()).isCloseTo(K + 3 * 10, within(1e-3));
    }

    @Test
    void theLevelGrowsAsRedundancyFalls() {
        assertThat(IntStream.of(7, 6, 5, 4)
                        .mapToObj(count -> levels(new double[count]).horizontalM())
                        .toList())
                .isSorted()
                .doesNotHaveDuplicates()
                .last()
                .matches(levelM -> levelM > 1.5 * K);
    }

    private static ProtectionLevels levels(double... residualsM) {
        List<SignalUse> signals = new ArrayList<>();
        SignalUse.Residual none = new SignalUse.Residual(Double.NaN, Double.NaN);
        for (double residualM : residualsM) {
            Observation observation =
                    new Observation(Satellite.parse("G0" + (signals.size() + 1)), "1C", 2e7, 1e8, 0, 45, 9, false);
            SignalResiduals range =
                    new SignalResiduals(observation, new Vector3(0, 0, -1), 0, 0, 0, 0, false, false, 0, 0, 1, 0);
            signals.add(new SignalUse(range, null, residualM, 1, 1, 1, 1, new Vector3(0.1, 0, 0), 0.5, none, none));
        }
        return ProtectionLevels.of(
                new Estimate(
                        Vector3.ZERO,
                        Vector3.ZERO,
                        Matrix3.IDENTITY,
                        Vector3.ZERO,
                        null,
                        null,
                        null,
                        signals,
                        null,
                        null,
                        0),
                RISK,
                1);
    }
}
