package io.fleetfix.analysis.study;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.study.TuningStudy.Result;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class TuningStudyTest {

    /** By metres, draw 1 would win on the strength of the city alone. Draw 3 is the most accurate, and misleads. */
    @Test
    void everyRecordingCountsAlikeAndAMisleadingDrawIsPassedOver() {
        List<Result> open = List.of(new Result(0.2, 0), new Result(0.4, 0), new Result(0.15, 0), new Result(0.1, 0));
        List<Result> city = List.of(new Result(5, 0), new Result(4, 0), new Result(5, 0), new Result(2, 0.5));

        assertThat(TuningStudy.best(List.of(open, city))).isEqualTo(2);
        assertThat(TuningStudy.best(List.of(open))).isEqualTo(3);
    }

    @Test
    void aDrawChangesEveryNumberByAtMostAFactorOfTwoAndLeavesTheFloors() {
        Tuning drawn = TunedNumbers.drawnAround(Tuning.DEFAULT, new SplittableRandom(1));
        Map<String, String> defaults = TunedNumbers.byName(Tuning.DEFAULT);

        assertThat(drawn.floors()).isEqualTo(Tuning.DEFAULT.floors());
        assertThat(drawn.multipath().sigmaM())
                .isNotEqualTo(Tuning.DEFAULT.multipath().sigmaM());
        assertThat(TunedNumbers.byName(drawn)).hasSizeGreaterThan(15).allSatisfy((name, value) -> assertThat(
                        Double.parseDouble(value) / Double.parseDouble(defaults.get(name)))
                .isBetween(0.49, 2.01));
    }

    @Test
    void drawsVaryTheCarrierFiltersNumbersAndLeaveItsPhasesSomeWhiteNoise() {
        SplittableRandom random = new SplittableRandom(1);
        for (int draw = 0; draw < 100; draw++) {
            Tuning drawn = TunedNumbers.drawnAround(Tuning.DEFAULT, random);
            assertThat(drawn.phases().lastingShare() + drawn.phases().standingShare())
                    .isLessThan(1);
            assertThat(List.of(drawn.phases(), drawn.base(), drawn.ionosphere(), drawn.regional()))
                    .doesNotContain(
                            Tuning.DEFAULT.phases(),
                            Tuning.DEFAULT.base(),
                            Tuning.DEFAULT.ionosphere(),
                            Tuning.DEFAULT.regional());
        }
    }
}
