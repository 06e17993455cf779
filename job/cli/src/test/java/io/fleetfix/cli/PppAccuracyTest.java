package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.report.Quantile;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outages;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** PPP on the real recordings. Each test prints its row of the manual's table, so running it measures them. */
class PppAccuracyTest {
    private static final double CONVERGED_S = 1200;

    private static final Map<String, String> CORRECTIONS = Map.of(
            "aira-2026-142", "corrections.rtcm3.gz",
            "ucr-2021-052", "corrections.ssr.gz ustec.21i.gz",
            "kamakura-2021-265", "corrections.ssr",
            "cut0-2015-194", "corrections.ssr.gz",
            "fujisawa-ppp-2026", "orbit.sp3.gz clock.clk.gz bias.bia.gz antennas.atx.gz");

    @ParameterizedTest
    @CsvSource({
        "aira-2026-142,0.15,0.35",
        "ucr-2021-052,0.25,0.70",
        "kamakura-2021-265,0.40,0.90",
        "fujisawa-ppp-2026,0.02,0.15",
        "cut0-2015-194,,"
    })
    void theErrorsAreWithinTheirTargetsAndTheirBounds(String set, Double medianM, Double tailM) throws IOException {
        List<Input> inputs = inputs(set);
        List<Outcome.Miss> ppp = misses(set, inputs, Settings.DEFAULT);
        List<Outcome.Miss> code = misses(set, inputs, Settings.DEFAULT.with("carrier", "off"));
        List<Outcome.Miss> late = converged(ppp);
        System.out.printf(
                Locale.ROOT,
                "| `%s` | %.2f m | %.3f m | %.2f m | %.3f m | %.2f m | %.2f m | %.0f %% |%n",
                set,
                errorM(code, 0.5),
                errorM(ppp, 0.5),
                errorM(ppp, 0.95),
                errorM(late, 0.5),
                errorM(late, 0.95),
                medianBoundM(late),
                100 * fixedShare(ppp));
        assertThat(errorM(ppp, 0.5)).isLessThanOrEqualTo(medianM != null ? medianM : errorM(code, 0.5));
        assertThat(errorM(ppp, 0.95)).isLessThanOrEqualTo(tailM != null ? tailM : errorM(code, 0.95));
        requireBounded(ppp);
    }

    @Test
    void aRealTimeStreamConvergesToADecimetreWithinALane() throws IOException {
        List<Outcome.Miss> late = converged(misses("aira-2026-142", inputs("aira-2026-142"), Settings.DEFAULT));
        assertThat(errorM(late, 0.5)).isLessThanOrEqualTo(0.10);
        assertThat(medianBoundM(late)).isLessThanOrEqualTo(1);
    }

    @Test
    void finalPhaseBiasesFixTheIntegers() throws IOException {
        List<Outcome.Miss> ppp = misses("fujisawa-ppp-2026", inputs("fujisawa-ppp-2026"), Settings.DEFAULT);
        assertThat(errorM(converged(ppp), 0.95)).isLessThanOrEqualTo(0.05);
        assertThat(fixedShare(ppp)).isGreaterThanOrEqualTo(0.5);
        assertThat(ppp)
                .filteredOn(miss -> miss.solution().carrier() == Carrier.FIXED)
                .allMatch(miss -> Math.hypot(miss.horizontalM(), miss.verticalM()) < 0.3);
    }

    @Test
    void anOutageEveryFiveMinutesCostsLittle() throws IOException {
        List<Outcome.Miss> cut =
                misses("ucr-2021-052", Outages.cut(inputs("ucr-2021-052"), 300, 300, 1), Settings.DEFAULT);
        System.out.printf(Locale.ROOT, "ucr-2021-052 with outages: median %.3f m%n", errorM(cut, 0.5));
        assertThat(errorM(cut, 0.5)).isLessThanOrEqualTo(0.35);
        requireBounded(cut);
    }

    @ParameterizedTest
    @ValueSource(ints = {90, 150, 210})
    void anOutageOnTheMoveCostsLittle(int second) throws IOException {
        String set = "kamakura-2021-265";
        List<Input> inputs = inputs(set);
        List<Outcome.Miss> cut = misses(set, Outages.cut(inputs, second, 1000, second), Settings.DEFAULT);
        System.out.printf(Locale.ROOT, "%s with an outage at %d s: median %.3f m%n", set, second, errorM(cut, 0.5));
        assertThat(errorM(cut, 0.5)).isLessThanOrEqualTo(errorM(misses(set, inputs, Settings.DEFAULT), 0.5) + 0.1);
        requireBounded(cut);
    }

    private static List<Input> inputs(String set) {
        Path navigation = Shared.data(set).resolve("broadcast.nav");
        List<String> flags = new ArrayList<>(List.of(
                "--obs",
                Shared.data(set + "/rover.obs.gz").toString(),
                "--nav",
                navigation + (Files.exists(navigation) ? "" : ".gz")));
        for (String file : CORRECTIONS.get(set).split(" ")) {
            flags.addAll(List.of("--corrections", Shared.data(set + "/" + file).toString()));
        }
        return Drive.read(flags.toArray(String[]::new));
    }

    private static List<Outcome.Miss> misses(String set, List<Input> inputs, Settings settings) throws IOException {
        NavigableMap<Double, Vector3> truth = new TreeMap<>();
        Cli.rows(Shared.data(set + "/truth.csv"))
                .forEach(row -> truth.put(Double.valueOf(row.get("gps_tow")), Drive.position(row)));
        Outcome outcome = Outcome.of(inputs, settings);
        assertThat(outcome.solutions).allMatch(Solution::hasPosition);
        return outcome.misses(truth);
    }

    private static List<Outcome.Miss> converged(List<Outcome.Miss> misses) {
        double fromTow = misses.get(0).solution().gpsTow() + CONVERGED_S;
        return misses.stream()
                .filter(miss -> miss.solution().gpsTow() >= fromTow)
                .toList();
    }

    private static void requireBounded(List<Outcome.Miss> misses) {
        assertThat(misses.stream()
                        .filter(miss -> miss.horizontalM() > miss.solution().hplM()
                                || miss.verticalM() > miss.solution().vplM())
                        .count())
                .isLessThanOrEqualTo(misses.size() / 1000);
    }

    private static double errorM(List<Outcome.Miss> misses, double share) {
        return quantile(misses, Outcome.Miss::horizontalM, share);
    }

    private static double medianBoundM(List<Outcome.Miss> misses) {
        return quantile(misses, miss -> miss.solution().hplM(), 0.5);
    }

    private static double quantile(List<Outcome.Miss> misses, ToDoubleFunction<Outcome.Miss> value, double share) {
        return misses.isEmpty()
                ? Double.NaN
                : Quantile.of(misses.stream().mapToDouble(value).toArray(), share);
    }

    private static double fixedShare(List<Outcome.Miss> misses) {
        return misses.stream()
                        .filter(miss -> miss.solution().carrier() == Carrier.FIXED)
                        .count()
                / (double) misses.size();
    }
}
