package io.fleetfix.simulation.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import io.fleetfix.simulation.testing.Outcome.Miss;
import io.fleetfix.simulation.testing.Rates;
import io.fleetfix.simulation.testing.Score;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A higher rate, another constellation and another source never make a recorded drive much worse. */
class MoreDataTest {
    @ParameterizedTest
    @ValueSource(ints = {2, 5, 16, 20})
    void aHigherRate(int hertz) {
        Drive slow = Drive.ROVER_1_HZ;
        Score fast = score(Rates.resampled(Drive.ROVER_10_HZ.inputs(), hertz), slow);
        Score atOneHertz = Score.of(slow.outcome("auto"), slow.truth());
        assertNotMuchWorse(fast, atOneHertz);
        assertThat(fast.withinPercent(0.3)).isGreaterThan(atOneHertz.withinPercent(0.3) - 3);
    }

    @ParameterizedTest
    @CsvSource({"KLT,GLONASS", "KLT,BEIDOU", "KAMAKURA_RTK,GPS", "KAMAKURA_CLAS,GALILEO", "KAMAKURA_CLAS,QZSS"})
    void anotherConstellation(Drive drive, Constellation added) {
        List<Input> without = Outcome.changingEpochs(
                drive.inputs(),
                epoch -> Outcome.changingSignals(epoch, one -> one.satellite().constellation() == added ? null : one));
        assertNotMuchWorse(Score.of(drive.outcome("auto"), drive.truth()), score(without, drive));
    }

    @ParameterizedTest
    @CsvSource({
        "KAMAKURA_RTK,KAMAKURA,corrections.ssr",
        "KAMAKURA_CLAS,KAMAKURA,corrections.ssr",
        "BAYAREA_VRS,BAYAREA_SPARTN,corrections.spartn.gz"
    })
    void anotherSource(Drive drive, Drive other, String file) {
        assertNotMuchWorse(
                score(drive.inputs("--corrections", other.file(file).toString()), drive),
                Score.of(drive.outcome("auto"), drive.truth()));
    }

    private static Score score(List<Input> inputs, Drive drive) {
        return Score.of(Outcome.of(inputs), drive.truth());
    }

    private static void assertNotMuchWorse(Score more, Score less) {
        assertThat(more.fixedPercent()).isGreaterThan(less.fixedPercent() - 3);
        assertThat(more.withinPercent(0.1)).isGreaterThan(less.withinPercent(0.1) - 3);
        assertThat(more.mean(Miss::horizontalM)).isLessThan(1.2 * less.mean(Miss::horizontalM));
        assertThat(more.misses()).allMatch(Faults::isBounded);
    }
}
