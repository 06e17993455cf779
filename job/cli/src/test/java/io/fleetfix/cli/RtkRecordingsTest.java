package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.report.Quantile;
import io.fleetfix.analysis.report.Truth;
import io.fleetfix.analysis.study.Street;
import io.fleetfix.positioning.estimation.carrier.PhaseSelection;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** RTK with the default settings on real recordings. Each test prints the rows of the manual that it holds. */
class RtkRecordingsTest {
    private static final String RIVERSIDE = "ucr-riverside-2020";
    private static final Map<String, String> SURVEYED = Map.of(
            RIVERSIDE,
            "-2430697.699,-4704189.201,3544329.103",
            "kamakura-2021-265",
            "-3959400.631,3385704.533,3667523.111");

    /** Shares are in percent of all reference epochs, so a missing position is a miss. */
    private record Score(
            double withinDecimetre,
            double withinThreeDecimetres,
            double fixed,
            long wrong,
            long unbounded,
            double medianLevelM) {
        static Score of(Outcome outcome, NavigableMap<Double, Vector3> truth) {
            List<Outcome.Miss> misses = outcome.misses(truth);
            List<Outcome.Miss> fixes = misses.stream()
                    .filter(miss -> miss.solution().carrier() == Carrier.FIXED)
                    .toList();
            double percent = 100.0 / truth.size();
            return new Score(
                    percent
                            * misses.stream()
                                    .filter(miss -> miss.horizontalM() <= 0.1)
                                    .count(),
                    percent
                            * misses.stream()
                                    .filter(miss -> miss.horizontalM() <= 0.3)
                                    .count(),
                    percent * fixes.size(),
                    fixes.stream()
                            .filter(miss -> StrictMath.hypot(miss.horizontalM(), miss.verticalM()) > 0.3)
                            .count(),
                    misses.stream()
                            .filter(miss -> miss.horizontalM() > miss.solution().hplM()
                                    || miss.verticalM() > miss.solution().vplM())
                            .count(),
                    Quantile.of(
                            misses.stream()
                                    .mapToDouble(miss -> miss.solution().hplM())
                                    .toArray(),
                            0.5));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                RIVERSIDE,
                "hk-klt-2021",
                "kamakura-2021-265",
                "nagoya-static-2024",
                "laos-static-2025",
                "galway-estate-2018",
                "ebre-115km-2002"
            })
    void noFixIsWrongAndTheManualStatesTheErrors(String set) throws IOException {
        Score score = Score.of(Outcome.of(inputs(set), settings(set)), truth(set));
        assertThat(score.wrong()).isZero();
        assertThat(score.unbounded()).isZero();
        AccuracyTest.requireIn(
                "accuracy.md",
                "| `%s` | %.1f %% | %.1f %% | %.1f %% | %.2f m |",
                set,
                score.withinDecimetre(),
                score.withinThreeDecimetres(),
                score.fixed(),
                score.medianLevelM());
    }

    @Test
    void aBaseThatIsTenSecondsLateCostsLittle() throws IOException {
        Score score = Score.of(Outcome.of(inputs(RIVERSIDE, "--latency=10")), truth(RIVERSIDE));
        assertThat(score.withinDecimetre()).isGreaterThanOrEqualTo(97);
        assertThat(score.wrong()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void theManualComparesTheRulesThatSelectPhases(PhaseSelection selection) throws IOException {
        List<Input> open = inputs(RIVERSIDE);
        Truth reference = Truth.read(Shared.data(RIVERSIDE + "/truth.csv"), System.err::println);
        Score street = Score.of(solve(Street.over(open, reference, 50, 1), selection), truth(RIVERSIDE));
        Score city = Score.of(solve(inputs("hk-klt-2021"), selection), truth("hk-klt-2021"));
        Score walk = Score.of(solve(inputs("galway-estate-2018"), selection), truth("galway-estate-2018"));
        assertThat(street.withinDecimetre()).isGreaterThanOrEqualTo(90);
        AccuracyTest.requireIn(
                "papers.md",
                "| %s | %.1f %% | %.1f %% | %.1f %% | %d |",
                selection == PhaseSelection.RAPS ? "RAPS" : "Drop the noisiest satellite",
                street.fixed(),
                city.fixed(),
                walk.fixed(),
                street.wrong() + city.wrong() + walk.wrong());
    }

    private static Outcome solve(List<Input> inputs, PhaseSelection selection) {
        Outcome outcome = new Outcome();
        LocalRun run = new LocalRun(
                Settings.DEFAULT,
                outcome,
                settings -> Positioners.of(
                        settings, Positioners.filterOptions(settings, Positioners.weigher(settings)), selection));
        inputs.forEach(run::accept);
        run.finish();
        return outcome;
    }

    private static List<Input> inputs(String set, String... more) {
        Path folder = Shared.data(set);
        String navigation = Files.exists(folder.resolve("broadcast.nav")) ? "broadcast.nav" : "broadcast.nav.gz";
        List<String> flags = new ArrayList<>(List.of(
                "--obs=" + folder.resolve("rover.obs.gz"),
                "--nav=" + folder.resolve(navigation),
                "--base=" + folder.resolve("base.obs.gz")));
        if (SURVEYED.containsKey(set)) {
            flags.add("--base-position=" + SURVEYED.get(set));
        }
        flags.addAll(List.of(more));
        return Drive.read(flags.toArray(String[]::new));
    }

    /** Two recordings have epochs 5 and 30 s apart, and one a baseline of 115 km. */
    private static Settings settings(String set) {
        Settings slow = Settings.DEFAULT.with("join.lag_s", "0");
        return set.startsWith("laos")
                ? slow
                : set.startsWith("ebre") ? slow.with("corrections.base_range_km", "150") : Settings.DEFAULT;
    }

    private static NavigableMap<Double, Vector3> truth(String set) throws IOException {
        NavigableMap<Double, Vector3> truth = new TreeMap<>();
        Cli.rows(Shared.data(set + "/truth.csv"))
                .forEach(row -> truth.put(Double.valueOf(row.get("gps_tow")), Drive.position(row)));
        return truth;
    }
}
