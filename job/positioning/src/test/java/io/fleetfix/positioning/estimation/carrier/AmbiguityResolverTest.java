package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.abs;
import static java.lang.Math.rint;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.carrier.integer.Evidence;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** One epoch of 14 phases over a position that is known to 0.3 m. The states are the position, a clock and the ambiguities. */
class AmbiguityResolverTest {
    private static final double WAVELENGTH_M = 0.19;
    private static final double NOISE_M2 = 0.003 * 0.003;
    private static final int COUNT = 14;
    private static final Vector3 TRUTH_M = new Vector3(0.2, -0.3, 0.25);

    private final Random random = new Random(5);
    private final List<Vector3> sights = Stream.generate(
                    () -> new Vector3(random.nextGaussian(), random.nextGaussian(), -0.2 - random.nextDouble()).unit())
            .limit(COUNT)
            .toList();

    @Test
    void aPartialFixLeavesOutTheNoisyPhasesThatSpoilTheFullOne() {
        IntToDoubleFunction noiseM2 = i -> i < 2 ? 3 * NOISE_M2 : NOISE_M2;
        AmbiguityResolver.Result result = new AmbiguityResolver(
                        ambiguities(noiseM2, i -> Double.NaN), AmbiguityResolver.USUAL, Tuning.DEFAULT.integers())
                .resolve(floats(i -> i < 2 ? 0.08 : 0), null);
        assertThat(result.checked()).isTrue();
        assertThat(result.fix().fixed()).hasSize(COUNT - 2).noneMatch(one -> one.state() < 6);
        assertThat(result.fix().states().vector(0).minus(TRUTH_M).norm()).isLessThan(0.02);
    }

    @Test
    void wrongIntegersFromTheLastEpochAreOverturnedAndLeaveTheFloatsAlone() {
        Gaussian floats = floats(i -> 0);
        double[] before = floats.mean();
        Vector3 wrongM = new Vector3(0.4, 0.3, -0.3);
        AmbiguityResolver.Result result = new AmbiguityResolver(
                        ambiguities(
                                i -> NOISE_M2, i -> 7 * i + rint(sights.get(i).dot(wrongM) / WAVELENGTH_M)),
                        AmbiguityResolver.USUAL,
                        Tuning.DEFAULT.integers())
                .resolve(floats, new AmbiguityResolver.Memory(floats, Evidence.of(1e-9), false));
        assertThat(result.fix().states().vector(0).minus(TRUTH_M).norm()).isLessThan(0.02);
        assertThat(floats.mean()).isEqualTo(before);
    }

    @Test
    void phasesWithNoIntegersInThemFitByChanceInUnderOnePercentOfEpochs() {
        assertThat(IntStream.range(0, 1000)
                        .filter(trial -> resolve(i -> random.nextDouble()) != null)
                        .count())
                .isLessThan(10);
    }

    @Test
    void theShiftByOneCycleIsTheMostThatAWrongIntegerDoes() {
        IntegerFix fix = resolve(i -> 0).fix();
        double shareOfCycle = 0.02;

        double mostM = IntStream.range(0, COUNT)
                .mapToObj(nudged -> resolve(i -> i == nudged ? shareOfCycle * WAVELENGTH_M : 0)
                        .fix())
                .mapToDouble(other -> abs(other.states().mean(2) - fix.states().mean(2)) / shareOfCycle)
                .max()
                .orElseThrow();

        assertThat(fix.largestShiftByOneCycle().z()).isCloseTo(mostM, within(1e-3));
    }

    private AmbiguityResolver.Result resolve(IntToDoubleFunction errorM) {
        return new AmbiguityResolver(
                        ambiguities(i -> NOISE_M2, i -> Double.NaN), AmbiguityResolver.USUAL, Tuning.DEFAULT.integers())
                .resolve(floats(errorM), null);
    }

    private Gaussian floats(IntToDoubleFunction errorM) {
        Gaussian x = new Gaussian(IntStream.range(0, 4 + COUNT).toArray(), StoredGaussian.NONE);
        for (int state = 0; state < x.size(); state++) {
            x.addVariance(state, state < 3 ? 0.3 * 0.3 : 1e5);
        }
        for (int i = 0; i < COUNT; i++) {
            Vector3 sight = sights.get(i);
            x.update(
                    new int[] {0, 1, 2, 3, 4 + i},
                    new double[] {-sight.x(), -sight.y(), -sight.z(), 1, 1},
                    0.07 - sight.dot(TRUTH_M) + 7 * i * WAVELENGTH_M + errorM.applyAsDouble(i),
                    2 * NOISE_M2);
        }
        return x;
    }

    private List<Ambiguity> ambiguities(IntToDoubleFunction noiseM2, IntToDoubleFunction heldCycles) {
        return IntStream.range(0, COUNT)
                .mapToObj(i -> new Ambiguity(
                        4 + i,
                        0,
                        new Satellite(Constellation.GPS, i + 1),
                        0,
                        WAVELENGTH_M,
                        sights.get(i),
                        noiseM2.applyAsDouble(i),
                        1,
                        heldCycles.applyAsDouble(i)))
                .toList();
    }
}
