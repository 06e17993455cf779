package io.fleetfix.analysis.study;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.report.Truth;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import io.fleetfix.simulation.testing.Score;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The recordings with CLAS were made under an open sky, and in one go. A fleet's drives are not. */
class ClasInTrafficTest {
    private static final int START_EVERY = 20;
    private static final long RUN_MS = 10_000;
    private static final double WALLS_DEG = 50;

    /** The corrections have been arriving all along, as they have for a fleet. */
    @ParameterizedTest
    @EnumSource(names = {"KAMAKURA_CLAS", "FUJISAWA_CLAS"})
    void coldStartsFixWithinTwoSecondsInTheMedian(Drive drive) {
        List<Input> inputs = drive.inputs();
        List<Solution> whole = drive.outcome("auto").solutions;
        double[] timesS = new double[whole.size() / START_EVERY];
        for (int start = 0; start < timesS.length; start++) {
            long fromGpsNs = whole.get(start * START_EVERY).gpsNs();
            long fromMs = GpsTime.toUnixMs(fromGpsNs);
            Outcome outcome = Outcome.of(inputs.stream()
                    .filter(input -> input.receivedAtMs() < fromMs + RUN_MS
                            && (input.topic() == Input.Topic.CORRECTIONS || input.receivedAtMs() >= fromMs))
                    .toList());
            assertThat(outcome.misses(drive.truth())).allMatch(Faults::isBounded);
            timesS[start] = outcome.solutions.stream()
                    .filter(solution -> solution.carrier() == Carrier.FIXED)
                    .mapToDouble(solution -> GpsTime.seconds(solution.gpsNs() - fromGpsNs))
                    .findFirst()
                    .orElse(Double.MAX_VALUE);
        }
        assertThat(Median.ofKnown(timesS)).isLessThanOrEqualTo(2);
    }

    /** CLAS has no biases for Galileo's E5b, which is an F9P's second band. */
    @ParameterizedTest
    @EnumSource(names = {"KAMAKURA_CLAS", "FUJISAWA_CLAS"})
    void theSignalsOfAnF9pAreEnough(Drive drive) {
        List<Input> inputs = Outcome.changingEpochs(
                drive.inputs(),
                epoch -> Outcome.changingSignals(epoch, one -> one.signal().matches("1[CX]|2[LX]|7[QX]") ? one : null));

        Score carrier = Score.of(Outcome.of(inputs), drive.truth());
        Score code = Score.of(Outcome.of(inputs, Faults.CODE_ONLY), drive.truth());

        assertThat(carrier.fixedPercent()).isGreaterThan(98);
        assertThat(carrier.withinPercent(0.1)).isGreaterThan(98);
        assertThat(carrier.wrongFixPercent()).isZero();
        assertThat(code.mean(Outcome.Miss::horizontalM)).isLessThan(0.07);
    }

    /** In this street, reflected codes agree on a shift of 70 m in a few epochs. That must not widen the levels for minutes. */
    @Test
    void aChanceAgreementOfReflectionsIsSoonForgotten() {
        Drive drive = Drive.KAMAKURA_CLAS;
        Truth truth = Truth.read(drive.file("truth.csv"), warning -> {});

        Score score = Score.of(Outcome.of(Street.over(drive.inputs(), truth, WALLS_DEG, 1)), drive.truth());

        assertThat(score.quantile(miss -> miss.solution().hplM(), 0.5)).isLessThan(0.5);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void aMadeStreetLeavesFourFifthsWithinThreeDecimetres(long seed) {
        Drive drive = Drive.KAMAKURA_CLAS;
        Truth truth = Truth.read(drive.file("truth.csv"), warning -> {});
        Score score = Score.of(Outcome.of(Street.over(drive.inputs(), truth, WALLS_DEG, seed)), drive.truth());
        assertThat(score.withinPercent(0.3)).isGreaterThanOrEqualTo(80);

        assertThat(score.misses()).allMatch(Faults::isBounded);
    }
}
