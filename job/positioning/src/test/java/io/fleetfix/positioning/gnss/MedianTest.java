package io.fleetfix.positioning.gnss;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MedianTest {
    @Test
    void selectionGivesWhatSortingGives() {
        Random random = new Random(2);
        for (int trial = 0; trial < 2000; trial++) {
            int count = 1 + random.nextInt(70);
            double[] values = random.ints(count + 3, 0, 1 + random.nextInt(100))
                    .asDoubleStream()
                    .toArray();
            double[] sorted = Arrays.stream(values, 0, count).sorted().toArray();
            assertThat(Median.of(values, count)).isEqualTo((sorted[(count - 1) / 2] + sorted[count / 2]) / 2);
        }
    }
}
