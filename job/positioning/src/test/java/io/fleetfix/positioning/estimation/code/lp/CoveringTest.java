package io.fleetfix.positioning.estimation.code.lp;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CoveringTest {
    private static final double GAMMA = 10;

    @Test
    void findsOjAlgosOptimumOnSeededPrograms() {

        Random random = new Random(7);
        for (int trial = 0; trial < 200; trial++) {
            int count = 1 + random.nextInt(60);
            // Zeros and ties make the degenerate corners where a simplex goes wrong.
            double[] costs = random.doubles(count)
                    .map(u -> u < 0.15 ? 0 : rint(40 * u * u * u) / 4)
                    .toArray();
            double[] floors = random.doubles(count)
                    .map(u -> u < 0.7 ? 0 : u < 0.75 ? 1 : u - 0.7)
                    .toArray();
            double[][] gains = new double[6][];
            double[] required = new double[6];
            double[] slackLimits = new double[6];
            for (int j = 0; j < 6; j++) {
                gains[j] = random.doubles(count).map(u -> u < 0.5 ? 0 : u * u).toArray();
                required[j] = Arrays.stream(gains[j]).sum() * min(1, 1.4 * random.nextDouble() - 0.2);
                slackLimits[j] = random.nextBoolean() ? max(0, required[j]) : 0;
            }
            Covering program = new Covering(costs, floors, gains, required, slackLimits, GAMMA);
            assertThat(new DualSimplex(program).solve(1000)).isNotNull();
            Covering.Answer answer = program.solve();
            // With no pivots to spend, ojAlgo has to answer.
            Covering.Answer fallback = program.solve(0);

            assertThat(answer.cost()).as("trial %d", trial).isCloseTo(fallback.cost(), within(1e-5));
            for (int j = 0; j < 6; j++) {
                double[] row = gains[j];
                double supplied = IntStream.range(0, count)
                        .mapToDouble(i -> row[i] * answer.weights()[i])
                        .sum();
                assertThat(supplied + slackLimits[j]).isGreaterThan(required[j] - 1e-7);
            }
        }
    }
}
