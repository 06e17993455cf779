package io.fleetfix.simulation.scenario;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.SoftAssertions.assertSoftly;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome.Miss;
import io.fleetfix.simulation.testing.Score;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.provider.CsvFileSource;

/**
 * No recording gets worse than its row in {@code gates.csv}. Each measured row is printed in the table's form, so a gain
 * is kept by pasting it there. {@code -Dgates=REGEX} chooses recordings.
 */
class GatesTest {
    private static final int FIRST_FIGURE = 3;

    private static final List<Figure> FIGURES = List.of(
            new Figure("he_mean_m", Kind.ERROR, score -> score.mean(Miss::horizontalM)),
            new Figure("he_median_m", Kind.ERROR, score -> score.quantile(Miss::horizontalM, 0.5)),
            new Figure("he_p95_m", Kind.ERROR, score -> score.quantile(Miss::horizontalM, 0.95)),
            new Figure("ve_mean_m", Kind.ERROR, score -> score.mean(Miss::verticalM)),
            new Figure("solved_pct", Kind.SHARE, score -> score.percent(any -> true)),
            new Figure("he_0.1_pct", Kind.SHARE, score -> score.withinPercent(0.1)),
            new Figure("he_0.3_pct", Kind.SHARE, score -> score.withinPercent(0.3)),
            new Figure("he_1.5_pct", Kind.SHARE, score -> score.withinPercent(1.5)),
            new Figure("ve_3.0_pct", Kind.SHARE, score -> score.percent(miss -> miss.verticalM() <= 3)),
            new Figure("fixed_pct", Kind.SHARE, Score::fixedPercent),
            new Figure("wrong_fix_pct", Kind.HAZARD, Score::wrongFixPercent),
            new Figure(
                    "hpl_median_m",
                    Kind.ERROR,
                    score -> score.quantile(miss -> miss.solution().hplM(), 0.5)),
            new Figure(
                    "he_over_hpl_pct",
                    Kind.HAZARD,
                    score -> score.percentOfSolved(
                            miss -> miss.horizontalM() > miss.solution().hplM())),
            new Figure(
                    "ve_over_vpl_pct",
                    Kind.HAZARD,
                    score -> score.percentOfSolved(
                            miss -> miss.verticalM() > miss.solution().vplM())));

    private enum Kind {
        /** May grow by 5 %, and by the table's rounding. */
        ERROR,
        /** May fall by one point. */
        SHARE,
        /** A share of misleading positions. It may grow by one point, unless there were none. */
        HAZARD;

        boolean allows(double measured, double gate) {
            return switch (this) {
                case ERROR -> measured <= 1.05 * (gate + 0.0005);
                case SHARE -> measured >= gate - 1;
                case HAZARD -> measured <= (gate == 0 ? 0 : gate + 1);
            };
        }
    }

    private record Figure(String name, Kind kind, ToDoubleFunction<Score> measure) {
        String cell(Score score) {
            String format = "%" + name.length() + (kind == Kind.ERROR ? ".3f" : ".2f");
            return String.format(Locale.ROOT, format, measure.applyAsDouble(score));
        }
    }

    @ParameterizedTest(name = "{0}, carrier {1}, after {2} s")
    @CsvFileSource(resources = "gates.csv", delimiter = '|', numLinesToSkip = 1)
    void noFigureIsWorseThanItsGate(Drive drive, String carrier, int afterS, ArgumentsAccessor row) {
        assumeTrue(drive.name().matches(System.getProperty("gates", ".*")));
        NavigableMap<Double, Vector3> truth = drive.truth();
        Score score = Score.of(drive.outcome(carrier), truth.tailMap(truth.firstKey() + afterS, true));
        System.out.printf(
                "%-19s | %-7s | %7d | %s%n",
                drive,
                carrier,
                afterS,
                FIGURES.stream().map(figure -> figure.cell(score)).collect(joining(" | ")));
        assertSoftly(softly -> {
            for (int i = 0; i < FIGURES.size(); i++) {
                Figure figure = FIGURES.get(i);
                double gate = row.getDouble(FIRST_FIGURE + i);
                softly.assertThat(figure.measure().applyAsDouble(score))
                        .as(figure.name())
                        .matches(measured -> figure.kind().allows(measured, gate), "no worse than " + gate);
            }
        });
    }
}
