package io.fleetfix.positioning.gnss;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Against the JDK's own functions. */
class TrigTest {
    @Test
    void sinesAndCosinesAreRightToRounding() {
        SplittableRandom random = new SplittableRandom(1);
        double worst = 0;
        for (int i = 0; i < 200_000; i++) {
            double angleRad = random.nextDouble(-1, 1) * StrictMath.pow(10, random.nextInt(-6, 6));
            worst = Math.max(worst, Math.abs(Trig.sin(angleRad) - StrictMath.sin(angleRad)));
            worst = Math.max(worst, Math.abs(Trig.cos(angleRad) - StrictMath.cos(angleRad)));
        }
        assertThat(worst).isLessThan(3e-16);
        assertThat(Trig.sin(Double.NaN)).isNaN();
    }

    @Test
    void arcTangentsAreRightToRoundingInEveryQuadrantAndOnTheAxes() {
        SplittableRandom random = new SplittableRandom(2);
        double worstUlps = 0;
        for (int i = 0; i < 200_000; i++) {
            double y = random.nextDouble(-1, 1) * StrictMath.pow(10, random.nextInt(-6, 8));
            double x = random.nextDouble(-1, 1) * StrictMath.pow(10, random.nextInt(-6, 8));
            double exact = StrictMath.atan2(y, x);
            worstUlps = Math.max(worstUlps, Math.abs(Trig.atan2(y, x) - exact) / Math.ulp(exact));
        }
        assertThat(worstUlps).isLessThanOrEqualTo(3);
        double[] edges = {0.0, -0.0, 1, -1, Double.POSITIVE_INFINITY, Double.NaN};
        for (double y : edges) {
            for (double x : edges) {
                assertThat((Object) Trig.atan2(y, x)).isEqualTo(StrictMath.atan2(y, x));
            }
        }
    }
}
