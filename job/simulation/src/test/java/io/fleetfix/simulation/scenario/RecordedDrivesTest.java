package io.fleetfix.simulation.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outages;
import io.fleetfix.simulation.testing.Outcome;
import io.fleetfix.simulation.testing.Score;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the recordings show beyond the figures of {@link GatesTest}. */
class RecordedDrivesTest {

    @ParameterizedTest
    @CsvSource({"UCR,97,PPP", "KAMAKURA,90,PPP", "WALK,94,BROADCAST", "KLT,95,DGNSS", "TOKYO,97,DGNSS"})
    void theCodeFilterUsesTheCorrectionsThatItIsGiven(Drive drive, double percent, Mode mode) {
        assertThat(Score.of(drive.outcome("off"), drive.truth())
                        .percent(miss -> miss.solution().mode() == mode))
                .isGreaterThanOrEqualTo(percent);
    }

    @ParameterizedTest
    @CsvSource({"default,kf", "default,td", "paper,diagraps", "paper,kf", "paper,td"})
    void everyEstimatorWorksUnderBothProfiles(String profile, String estimator) {
        Outcome outcome = Outcome.of(
                Drive.KLT.inputs(), Faults.CODE_ONLY.with("profile", profile).with("estimator", estimator));
        assertThat(outcome.solutions).allMatch(Solution::hasPosition).isNotEqualTo(Drive.KLT.outcome("off").solutions);
        assertThat(outcome.meanM(Drive.KLT)).isLessThan(3);
    }

    @Test
    void anOutageEveryFiveMinutesCostsPppLittle() {
        assertThat(boundedMedianM(Drive.UCR, Outcome.of(Outages.cut(Drive.UCR.inputs(), 300, 300, 1))))
                .isLessThanOrEqualTo(0.35);
    }

    @ParameterizedTest
    @ValueSource(ints = {90, 150, 210})
    void anOutageOnTheMoveCostsPppLittle(int second) {
        Drive drive = Drive.KAMAKURA;
        assertThat(boundedMedianM(drive, Outcome.of(Outages.cut(drive.inputs(), second, 1000, second))))
                .isLessThanOrEqualTo(0.25);
    }

    private static double boundedMedianM(Drive drive, Outcome outcome) {
        Score score = Score.of(outcome, drive.truth());
        assertThat(outcome.solutions).allMatch(Solution::hasPosition);
        assertThat(score.percentOfSolved(Faults::isBounded)).isGreaterThanOrEqualTo(99.9);
        return score.quantile(Outcome.Miss::horizontalM, 0.5);
    }
}
