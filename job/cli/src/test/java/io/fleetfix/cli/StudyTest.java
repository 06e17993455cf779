package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.code.Estimator;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Drive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The studies. Their workings are tested on a simulated drive, and the papers' claims on real ones. */
class StudyTest {
    private static SimulatedDrive simulated;

    @TempDir
    Path folder;

    @BeforeAll
    static void simulate(@TempDir Path files) throws IOException {
        simulated = SimulatedDrive.write(files, 70);
    }

    @Test
    void everyEstimatorAndEachPartOfDiagRapsIsComparedWithAFewCurvesToAPlot() throws IOException {
        List<Map<String, String>> rows = study("estimators", "--seconds", 20);
        assertThat(rows)
                .extracting(row -> row.get("estimator"))
                .containsAll(Stream.of(Estimator.values()).map(Setting::word).toList())
                .contains("diagraps: robust start alone");
        assertThat(rows).allSatisfy(row -> assertThat(number(row, "he_mean_m")).isBetween(0.01, 5.0));
        assertThat(rows).as("code solutions").allMatch(row -> number(row, "fixed_pct") + number(row, "float_pct") == 0);
        assertThat(number(rows.get(rows.size() - 1), "penalty_mean"))
                .as("nothing falls short of 100 m")
                .isZero();
        String page = Files.readString(folder.resolve("study.html"));
        assertThat(page).contains("<svg", "diagraps-global", "class=\"best\"").doesNotContain("NaN");
        assertThat(page.split("</figure>", -1)).allMatch(figure -> figure.split("class=\"key\"", -1).length <= 6);
        assertThat(page.lines()).allMatch(line -> line.split("</th>", -1).length <= 9);
    }

    @Test
    void onARealDriveRapsHasLessRiskThanTheKalmanFilter() throws IOException {
        assertThat(number(
                        study(Drive.KLT, "estimators", "--seconds", 60, "--estimators", "diagraps")
                                .get(0),
                        "risk_below_kf_pct"))
                .isGreaterThan(98);
    }

    @ParameterizedTest
    @CsvSource({"estimators, 10", "optimality, 10", "outliers, 3", "latency, 10", "outages, 45"})
    void everyStudyComparesTheEstimatorsThatAreAskedFor(String name, int seconds) throws IOException {
        assertThat(study(name, "--estimators", "ls,kf", "--seconds", seconds, "--runs", 1).stream()
                        .map(row -> row.get("estimator"))
                        .distinct())
                .containsExactly("ls", "kf");
    }

    @Test
    void aStreetHarmsLeastSquaresAndIsSavedForOtherPrograms() throws IOException {
        Path code = Files.writeString(folder.resolve("code.conf"), "carrier = off");
        List<Map<String, String>> rows =
                study("street", "--estimators", "ls", "--runs", 1, "--seed", 4, "--config", code);
        assertThat(rows).extracting(row -> row.get("sky")).containsExactly("open", "street");
        assertThat(number(rows.get(1), "he_mean_m")).isGreaterThan(2 * number(rows.get(0), "he_mean_m"));

        Cli.run(
                        new SimulatedDrive(folder.resolve("street-4"), simulated.truth())
                                .command("study", "estimators"),
                        "--estimators",
                        "ls",
                        "--truth",
                        simulated.file("truth.csv"),
                        "--out",
                        folder)
                .succeeded();
        assertThat(number(Cli.rows(folder.resolve("study.csv")).get(0), "he_mean_m"))
                .isCloseTo(number(rows.get(1), "he_mean_m"), within(0.02));
    }

    @Test
    void coldStartsAreTimedToTheirFirstFix() throws IOException {
        assertThat(study("starts")).singleElement().satisfies(row -> {
            assertThat(row).containsEntry("starts", "1").containsEntry("starts_fixed_pct", "100.0");
            assertThat(number(row, "fix_median_s")).isBetween(0.0, 10.0);
            assertThat(number(row, "solved_pct")).isEqualTo(100);
        });
    }

    @Test
    void withTheCarrierAnOutageIsTimedToTheNextFix() throws IOException {
        Path carrier = Files.writeString(folder.resolve("carrier.conf"), "carrier = auto");
        assertThat(number(study("outages", "--config", carrier, "--seconds", 50).get(0), "refix_median_s"))
                .isBetween(0.0, 5.0);
    }

    @Test
    void rtklibFixesTheRewrittenDriveAndFailsInTheStreet() throws IOException {
        Shared.program("rnx2rtkp");
        List<Map<String, String>> rows = study(
                Drive.RIVERSIDE,
                "street",
                "--seconds",
                200,
                "--runs",
                1,
                "--rtklib",
                Drive.RIVERSIDE.file("rtklib-rtk.conf"));
        assertThat(rows)
                .filteredOn(row -> row.get("solver").startsWith("rnx2rtkp"))
                .extracting(row -> number(row, "he_0.1_pct"))
                .satisfiesExactly(open -> assertThat(open).isGreaterThan(90), street -> assertThat(street)
                        .isLessThan(50));
    }

    @Test
    void theSearchLeavesOutEachRecordingInTurn() throws IOException {
        List<Object> flags = new ArrayList<>(List.of("--runs", 4, "--seconds", 20, "--out", folder));
        for (SimulatedDrive drive :
                List.of(simulated, SimulatedDrive.write(folder.resolve("b c"), 20, 2, Simulation.START_GPS_NS))) {
            List<String> words = new ArrayList<>(
                    drive.command("--truth", drive.file("truth.csv").toString()));
            words.replaceAll(word -> '"' + word.replace("\\", "/") + '"');
            flags.addAll(List.of("--set", Files.write(folder.resolve("set-" + flags.size()), words)));
        }
        Cli.run(List.of("study", "tuning"), flags.toArray()).succeeded();

        assertThat(Cli.rows(folder.resolve("study.csv")))
                .hasSize(3)
                .allMatch(row -> number(row, "error_ratio") <= 1 && number(row, "multipath.sigmaM") > 0)
                .anyMatch(row -> number(row, "error_ratio") < 1);
    }

    @Test
    void theGlobalOptimumCostsLessThanTheLocalOne() throws IOException {
        List<Map<String, String>> rows = study(Drive.KLT, "optimality", "--seconds", 40, "--profile", "paper");
        assertThat(rows.get(0)).containsEntry("estimator", "diagraps-global").containsEntry("optimal_pct", "100.0");
        assertThat(number(rows.get(0), "cost_mean")).isLessThan(number(rows.get(1), "cost_mean"));
    }

    @ParameterizedTest
    @EnumSource(names = {"RIVERSIDE", "KLT"})
    void outliersOfAnySizeAddAtMostAFifthToTheMeanError(Drive drive) throws IOException {
        assertThat(study(drive, "outliers", "--estimators", "diagraps", "--runs", 2))
                .filteredOn(row -> row.get("scenario").equals("two-per-epoch"))
                .hasSize(8)
                .allSatisfy(row -> assertThat(number(row, "mean_over_clean")).isLessThanOrEqualTo(1.2));
    }

    /** With a dozen signals, most of them reflected at times, a restart would settle tens of metres away. */
    @Test
    void outliersDoNotUnseatAGoodFilterInTokyosDeepestStreet() throws IOException {
        assertThat(study(Drive.TOKYO, "outliers", "--estimators", "diagraps", "--runs", 1, "--seconds", 0))
                .filteredOn(row -> row.get("scenario").equals("two-per-epoch"))
                .hasSize(8)
                .allSatisfy(row -> assertThat(number(row, "over_pl_pct")).isZero());
    }

    @Test
    void theOutliersHarmLeastSquaresAndDependOnTheSeedAlone() throws IOException {
        List<Map<String, String>> rows = leastSquaresUnderOutliers(1, 1);
        assertThat(number(rows.get(8), "mean_over_clean")).isGreaterThan(1.5);
        assertThat(leastSquaresUnderOutliers(1, 3)).isEqualTo(rows);
        assertThat(leastSquaresUnderOutliers(2, 1)).isNotEqualTo(rows);
    }

    @Test
    void correctionsAgeSlowly() throws IOException {
        List<Map<String, String>> rows = study(Drive.RIVERSIDE, "latency", "--seconds", 900);
        assertThat(rows)
                .extracting(row -> number(row, "correction_error_mean_m"))
                .startsWith(0.0)
                .allMatch(errorM -> errorM < 1);
        assertThat(number(rows.get(8), "correction_error_mean_m"))
                .isGreaterThan(number(rows.get(2), "correction_error_mean_m"));
        assertThat(rows.get(8)).containsEntry("latency_s", "500");
        assertThat(number(rows.get(8), "he_1.0_pct")).isGreaterThan(90);
    }

    @Test
    void whatCannotBeStudiedIsRefused() {
        List<String> withoutBase = simulated.command("study").subList(0, 5);
        Cli.run(withoutBase, "latency", "--truth", simulated.file("truth.csv"), "--out", folder)
                .refused("corrections");
        Cli.run(
                        withoutBase,
                        "street",
                        "--truth",
                        simulated.file("truth.csv"),
                        "--rtklib",
                        simulated.file("truth.csv"),
                        "--out",
                        folder)
                .refused("--base");
        Cli.run(withoutBase, "outliers", "--out", folder).refused("--truth");
        run("outliers", "--estimators", "best").refused("best");
        run("outliers", "--runs", 0).refused("--runs");
        run("outliers", "--walls", 30).refused("--walls", "street");
        run("street", "--walls", 90).refused("--walls");
        run("starts", "--profile", "paper").refused("carrier");
        run("starts", "--seconds", 30).refused("60 s");
        run("outages", "--seconds", 30).refused("42 s");
        run("tuning").refused("--set");
        run("estimators", "--obs", "other=" + simulated.file("base.obs")).refused("one vehicle");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aReferenceOfAnotherDayIsRefused() throws IOException {
        Path other = Files.writeString(
                folder.resolve("other.csv"),
                Files.readString(simulated.file("truth.csv")).replace("2369,", "2370,"));
        Cli.run(simulated.command("study", "estimators"), "--truth", other, "--out", folder)
                .refused("other.csv");
    }

    private List<Map<String, String>> leastSquaresUnderOutliers(int seed, int threads) throws IOException {
        return study(
                "outliers",
                "--estimators",
                "ls",
                "--runs",
                1,
                "--seconds",
                10,
                "--seed",
                seed,
                "--parallelism",
                threads);
    }

    private List<Map<String, String>> study(String name, Object... more) throws IOException {
        run(name, more).succeeded();
        return Cli.rows(folder.resolve("study.csv"));
    }

    private List<Map<String, String>> study(Drive drive, String name, Object... more) throws IOException {
        run(drive.command("study"), drive.file("truth.csv"), name, more).succeeded();
        return Cli.rows(folder.resolve("study.csv"));
    }

    private Cli run(String name, Object... more) {
        return run(simulated.command("study"), simulated.file("truth.csv"), name, more);
    }

    private Cli run(List<String> command, Path truth, String name, Object... more) {
        return Cli.run(
                command,
                Stream.concat(Stream.of(name, "--truth", truth, "--out", folder), Stream.of(more))
                        .toArray());
    }

    private static double number(Map<String, String> row, String column) {
        return Double.parseDouble(row.get(column));
    }
}
