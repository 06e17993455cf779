package io.fleetfix.analysis.study;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.report.Truth;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import io.fleetfix.simulation.testing.Score;
import org.junit.jupiter.api.Test;

class StreetTest {
    @Test
    void rtkKeepsItsFixesInAStreetMadeOverAnOpenRoad() {
        Drive drive = Drive.RIVERSIDE_SURVEYED;
        Truth reference = Truth.read(drive.file("truth.csv"), System.err::println);

        Score score = Score.of(Outcome.of(Street.over(drive.inputs(), reference, 50, 1)), drive.truth());

        assertThat(score.withinPercent(0.1)).isGreaterThanOrEqualTo(90);
        assertThat(score.fixedPercent()).isGreaterThanOrEqualTo(95.8);
        assertThat(score.wrongFixPercent()).isZero();
    }
}
