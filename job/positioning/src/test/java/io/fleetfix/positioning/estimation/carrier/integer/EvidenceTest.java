package io.fleetfix.positioning.estimation.carrier.integer;

import static java.lang.Math.rint;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Twelve satellites against a pivot, on two bands. Ten of their signals are searched, and the others come later. */
class EvidenceTest {
    private static final int SATELLITES = 12;
    private static final List<Integer> SEARCHED = List.of(0, 1, 2, 3, 4, 5, 6, 12, 13, 14);
    private static final int PIVOT = 99;
    private static final double SIGMA_CYCLES = 0.09;
    private static final Evidence FIRST = Evidence.NO_SEARCH.withSearch(
            1e-4, IntStream.concat(SEARCHED.stream().mapToInt(signal -> signal), IntStream.of(PIVOT)));

    private final SplittableRandom random = new SplittableRandom(1);

    @Test
    void laterSignalsBearOutTheRightPosition() {
        assertThat(afterLaterSignals(sky(), Vector3.ZERO).wrongProbability()).isLessThan(1e-7);
    }

    /** The wrong positions are those that a float solution of about a metre allows, and that the searched signals fit. */
    @Test
    void theOddsOfAWrongPositionFallNFoldAtMostOneTimeInN() {
        List<Double> gains = new ArrayList<>();
        while (gains.size() < 3000) {
            List<Vector3> sky = sky();
            for (int trial = 0; trial < 10_000; trial++) {
                Vector3 errorM =
                        new Vector3(random.nextGaussian(), random.nextGaussian(), 2 * random.nextGaussian()).times(0.5);
                if (errorM.norm() > 0.25 && fits(sky, errorM)) {
                    gains.add(FIRST.wrongProbability()
                            / afterLaterSignals(sky, errorM).wrongProbability());
                }
            }
        }
        for (int n : List.of(10, 100, 1000)) {
            assertThat(gains.stream().filter(gain -> gain >= n).count()).isLessThanOrEqualTo(gains.size() / n);
        }
    }

    @Test
    void aSignalCountsOnceAndAMissCountsAgainstTheNext() {
        Evidence once = FIRST.withTest(20, PIVOT, 0, SIGMA_CYCLES);

        assertThat(once.wrongProbability()).isLessThan(FIRST.wrongProbability() / 2);
        assertThat(once.withTest(20, PIVOT, 0, SIGMA_CYCLES)).isSameAs(once);
        assertThat(FIRST.withTest(21, PIVOT, 0.4, SIGMA_CYCLES)
                        .withTest(20, PIVOT, 0, SIGMA_CYCLES)
                        .wrongProbability())
                .isEqualTo(FIRST.wrongProbability());
    }

    private boolean fits(List<Vector3> sky, Vector3 errorM) {
        double squares = 0;
        for (int i = 0; i < SEARCHED.size() && squares < 0.14; i++) {
            double miss = missCycles(sky, SEARCHED.get(i), errorM, 0);
            squares += miss * miss;
        }
        return squares < 0.14;
    }

    private Evidence afterLaterSignals(List<Vector3> sky, Vector3 errorM) {
        Evidence evidence = FIRST;
        for (int signal = 0; signal < 2 * SATELLITES; signal++) {
            evidence = evidence.withTest(
                    signal, PIVOT, missCycles(sky, signal, errorM, 0.06 * random.nextGaussian()), SIGMA_CYCLES);
        }
        return evidence;
    }

    private static double missCycles(List<Vector3> sky, int signal, Vector3 errorM, double noiseCycles) {
        double cycles =
                sky.get(signal % SATELLITES).dot(errorM) / (signal < SATELLITES ? 0.1903 : 0.2442) + noiseCycles;
        return cycles - rint(cycles);
    }

    /** Each line of sight less the pivot's. */
    private List<Vector3> sky() {
        Vector3 pivot = sight(0.95);
        return Stream.generate(() -> sight(random.nextDouble(0.35, 1)).minus(pivot))
                .limit(SATELLITES)
                .toList();
    }

    private Vector3 sight(double up) {
        return new Vector3(Math.sqrt(1 - up * up), 0, -up).turnedAboutZ(random.nextDouble(2 * Math.PI));
    }
}
