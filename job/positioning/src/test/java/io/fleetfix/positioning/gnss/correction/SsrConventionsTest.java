package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SsrConventionsTest {
    private static final Satellite G01 = Satellite.parse("G01");
    private static final long EPOCH_NS = GpsTime.ofWeek(2200, 1000);

    @Test
    void theOrbitCorrectionIsSubtractedAlongRadialAlongAndCross() {
        OrbitState state = new OrbitState(new Vector3(26e6, 0, 0), new Vector3(0, 3000, 0), 0, 0);
        SsrOrbit orbit =
                new SsrOrbit(G01, new SsrHeader(EPOCH_NS, 1, 0), 1, new Vector3(1, 2, 3), new Vector3(0.5, 0, 0));
        assertThat(orbit.correctedPositionM(state, EPOCH_NS + 2 * NS_PER_S)).isEqualTo(new Vector3(26e6 - 2, -2, -3));
    }

    @ParameterizedTest
    @CsvSource({"0,11", "2,8.5", "5,-4"})
    void ratesRunFromTheMiddleOfTheIntervalUnlessItIsOneSecond(int intervalCode, double expectedM) {
        SsrClock clock = new SsrClock(G01, SsrHeader.ofIntervalCode(EPOCH_NS, intervalCode, 0), 1, 1, 0);
        assertThat(clock.offsetM(EPOCH_NS + 10 * NS_PER_S)).isEqualTo(expectedM);
    }

    @Test
    void aBiasServesItsBandAndCoversTheGroupDelayUnlessTheClocksSignalIsZero() {
        CodeBiases absolute = CodeBiases.streamed(
                G01, EPOCH_NS, List.of(new CodeBiases.Bias("1C", -3.3), new CodeBiases.Bias("2X", -5.7)));
        CodeBiases relative = CodeBiases.streamed(
                G01, EPOCH_NS, List.of(new CodeBiases.Bias("1C", 0.4), new CodeBiases.Bias("1W", 0)));
        assertThat(absolute.valueM("2L")).isEqualTo(-5.7);
        assertThat(absolute.valueM("5Q")).isNaN();
        assertThat(absolute.coverGroupDelay()).isTrue();
        assertThat(relative.coverGroupDelay()).isFalse();
        for (double secondM : new double[] {0, 1.3}) {
            List<CodeBiases.Bias> biases = List.of(new CodeBiases.Bias("1C", 0), new CodeBiases.Bias("2W", secondM));
            assertThat(CodeBiases.streamed(G01, EPOCH_NS, biases).coverGroupDelay())
                    .isEqualTo(secondM != 0);
        }
    }
}
