package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.report.Quantile;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The code filter on the real recordings. Shares are of all reference epochs, so a missing fix is a miss. */
class AccuracyTest {
    private static final Settings CODE = Settings.DEFAULT.with("carrier", "off");
    private static final Map<Drive, Outcome> OUTCOMES = new EnumMap<>(Drive.class);

    static Outcome outcome(Drive drive) {
        return OUTCOMES.computeIfAbsent(drive, any -> Outcome.of(drive.inputs(), CODE));
    }

    @ParameterizedTest
    @CsvSource({"KAMAKURA,0.8", "CUT0,0.9", "RIVERSIDE,0.30", "KLT,0.6", "TOKYO,0.55", "TST,2.5"})
    void theMeanErrorIsWithinItsTarget(Drive drive, double targetM) {
        assertThat(outcome(drive).meanM(drive)).isLessThanOrEqualTo(targetM);
    }

    @ParameterizedTest
    @CsvSource({"UCR,97,ppp", "KAMAKURA,90,ppp", "WALK,94,broadcast", "KLT,95,dgnss", "TOKYO,97,dgnss"})
    void theShareWithinALaneIsAtItsTarget(Drive drive, double percent, String mode) {
        assertThat(percent(
                        drive,
                        miss -> miss.horizontalM() <= 1.5
                                && Text.word(miss.solution().mode()).equals(mode)))
                .isGreaterThanOrEqualTo(percent);
    }

    @Test
    void heightsAndTailsAreWithinTheirTargets() {
        assertThat(percent(Drive.UCR, miss -> miss.verticalM() <= 3)).isGreaterThanOrEqualTo(98.2);
        double[] errorsM = outcome(Drive.TST).misses(Drive.TST.truth()).stream()
                .mapToDouble(Outcome.Miss::horizontalM)
                .sorted()
                .toArray();
        assertThat(errorsM).hasSize(657);
        assertThat(errorsM[(int) (0.95 * errorsM.length)]).isLessThanOrEqualTo(6);
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "ROMA")
    void theManualStatesTheErrors(Drive drive) throws IOException {
        double[] errorsM = outcome(drive).misses(drive.truth()).stream()
                .mapToDouble(Outcome.Miss::horizontalM)
                .toArray();
        requireInManual(
                drive,
                "%.2f m | %.2f m | %.1f %% | %.1f %% |",
                outcome(drive).meanM(drive),
                Quantile.of(errorsM, 0.95),
                percent(drive, miss -> miss.horizontalM() <= 1.5),
                percent(drive, miss -> miss.verticalM() <= 3));
    }

    @Test
    void aUbxLogAloneGivesPositions(@TempDir Path out) throws IOException {
        Cli run = Cli.run("solve", "--obs", Drive.WALK.file("rover.ubx.gz"), "--out", out)
                .succeeded();
        assertThat(run.err()).contains("rover.ubx.gz", "damaged records");
        List<Map<String, String>> rows = Cli.rows(out.resolve("solutions.csv"));
        assertThat(rows)
                .hasSize(750)
                .filteredOn(row -> row.get("mode").equals("broadcast"))
                .hasSizeGreaterThan(600);
        assertThat(rows.get(0)).containsEntry("mode", "none").containsEntry("lat_deg", "");
        assertThat(Drive.position(rows.get(749))
                        .minus(Outcome.position(outcome(Drive.WALK).solutions.get(749)))
                        .norm())
                .isLessThan(2);
    }

    @ParameterizedTest
    @CsvSource({"default,kf", "default,td", "paper,diagraps", "paper,kf", "paper,td"})
    void everyEstimatorWorksUnderBothProfiles(String profile, String estimator) {
        Outcome outcome =
                Outcome.of(Drive.KLT.inputs(), CODE.with("profile", profile).with("estimator", estimator));
        assertThat(outcome.solutions).allMatch(Solution::hasPosition).isNotEqualTo(outcome(Drive.KLT).solutions);
        assertThat(outcome.meanM(Drive.KLT)).isLessThan(3);
    }

    /** Prints a table's row too, so that running the test measures it. */
    static void requireInManual(Drive drive, String format, Object... figures) throws IOException {
        requireIn("accuracy.md", "| `" + drive.file("").getFileName() + "` | " + format, figures);
    }

    static void requireIn(String page, String format, Object... figures) throws IOException {
        String row = String.format(Locale.ROOT, format, figures);
        System.out.println(row);
        assertThat(Files.readAllLines(Shared.ROOT.resolve("docs").resolve(page)).stream()
                        .anyMatch(line -> line.startsWith(row)))
                .as("%s has %s", page, row)
                .isTrue();
    }

    static double percent(Drive drive, Predicate<Outcome.Miss> test) {
        NavigableMap<Double, Vector3> truth = drive.truth();
        return 100.0 * outcome(drive).misses(truth).stream().filter(test).count() / truth.size();
    }
}
