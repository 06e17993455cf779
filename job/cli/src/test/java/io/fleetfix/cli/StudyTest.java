package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.estimation.filter.Estimator;
import io.fleetfix.positioning.join.config.Setting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The papers' experiments, on short parts of real drives. */
class StudyTest {
    @TempDir
    Path folder;

    @Test
    void everyEstimatorIsComparedAndRapsHasLessRiskThanTheKalmanFilter() throws IOException {
        List<Map<String, String>> rows = study(Drive.KLT, "estimators", "--seconds", 60);
        assertThat(rows)
                .extracting(row -> row.get("estimator"))
                .containsAll(Stream.of(Estimator.values()).map(Setting::word).toList());
        assertThat(rows).allSatisfy(row -> assertThat(number(row, "he_mean_m")).isBetween(0.01, 3.0));
        assertThat(number(rows.get(0), "risk_below_kf_pct")).isGreaterThan(98);
        assertThat(Files.readString(folder.resolve("study.html")))
                .contains("<svg", "diagraps-global")
                .doesNotContain("NaN");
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
        assertThat(number(rows.get(8), "mean_over_clean")).isGreaterThan(3);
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
        run(Drive.TST, "latency").refused("corrections");
        run(Drive.KLT, "outliers", "--estimators", "best").refused("best");
        run(Drive.KLT, "outliers", "--runs", 0).refused("--runs");
        run(Drive.KLT, "estimators", "--obs", "other=" + Drive.KLT.file("base.obs.gz"))
                .refused("one vehicle");
        Cli.run(Drive.KLT.command("study"), "estimators", "--truth", Drive.TOKYO.file("truth.csv"), "--out", folder)
                .refused("truth.csv");
        assertThat(folder).isEmptyDirectory();
    }

    private List<Map<String, String>> leastSquaresUnderOutliers(int seed, int threads) throws IOException {
        return study(
                Drive.KLT,
                "outliers",
                "--estimators",
                "ls",
                "--runs",
                1,
                "--seconds",
                30,
                "--seed",
                seed,
                "--parallelism",
                threads);
    }

    private List<Map<String, String>> study(Drive drive, String name, Object... more) throws IOException {
        run(drive, name, more).succeeded();
        return Cli.rows(folder.resolve("study.csv"));
    }

    private Cli run(Drive drive, String name, Object... more) {
        return Cli.run(
                drive.command("study"),
                Stream.concat(Stream.of(name, "--truth", drive.file("truth.csv"), "--out", folder), Stream.of(more))
                        .toArray());
    }

    private static double number(Map<String, String> row, String column) {
        return Double.parseDouble(row.get(column));
    }
}
