package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class DelayTrendTest {
    @Test
    void aSteadyRiseIsFollowedFromTheSecondUpdateAndForAMinuteAtMost() {
        DelayTrend trend = DelayTrend.first(0, 5);
        assertThat(trend.changeM(20 * NS_PER_S)).isZero();
        trend = trend.next(30 * NS_PER_S, 5.06);
        assertThat(trend.changeM(50 * NS_PER_S)).isCloseTo(0.04, within(1e-9));
        assertThat(trend.changeM(140 * NS_PER_S)).isCloseTo(0.12, within(1e-9));
    }

    /** The least-squares line through 0, 0 and 0.06 ends at 0.05, and rises by 0.03 with each update. */
    @Test
    void theFirstUpdatesGiveTheLeastSquaresLine() {
        DelayTrend trend = DelayTrend.first(0, 0).next(30 * NS_PER_S, 0).next(60 * NS_PER_S, 0.06);
        assertThat(0.06 + trend.changeM(90 * NS_PER_S)).isCloseTo(0.08, within(1e-9));
    }
}
