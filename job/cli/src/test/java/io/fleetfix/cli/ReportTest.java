package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.analysis.report.Metric;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page that {@code report} writes, read as text. */
class ReportTest {
    @TempDir
    Path folder;

    @Test
    void itsFiguresAreThoseOfTheScoringTool() throws Exception {
        Path results = solved(Drive.TST, "city", "--explain");
        String truth = Drive.TST.file("truth.csv").toString();
        String page = report(results, "--truth", truth);
        JsonNode expected = new ObjectMapper()
                .readTree(Shared.run(
                        "python3",
                        Shared.data("../tools/score.py").toString(),
                        truth,
                        results.resolve("solutions.csv").toString(),
                        "--json"));

        List<Metric> common = Metric.ALL.stream()
                .filter(metric -> expected.has(metric.column()))
                .toList();
        assertThat(common).hasSizeGreaterThan(5).allSatisfy(metric -> assertThat(
                        Double.parseDouble(cells(page, metric.title()).get(0)))
                .as(metric.column())
                .isCloseTo(
                        expected.get(metric.column()).asDouble(),
                        within(metric.column().endsWith("pct") ? 0.11 : 0.011)));
        assertThat(page)
                .contains("NOT met", "Stanford diagram", "Weights in city", "satellite_fault")
                .doesNotContain("NaN", "<script", "src=", "href=\"http");
    }

    @Test
    void itComparesRuns() throws IOException {
        String page = report(
                solved(Drive.KLT, "ours"),
                solved(Drive.KLT, "plain", "--estimator", "ls", "--profile", "paper"),
                "--truth",
                Drive.KLT.file("truth.csv"));
        assertThat(cells(page, "each in 68 % of epochs")).containsExactly("met", "NOT met");
        assertThat(page).contains("ours: error", "plain: error");
    }

    @Test
    void aFleetWithoutAReferenceStartsWithATableAndNamesStayText() throws IOException {
        String page = report(solved(Drive.KLT, "fleet", "--obs", "<img src>,\"x\"=" + Drive.KLT.file("base.obs.gz")));
        assertThat(page)
                .containsSubsequence("Vehicles", "<table", "&lt;img src&gt;", "There is no reference", "Track, from")
                .doesNotContain("<img", "Stanford");
    }

    @Test
    void resultsThatASpreadsheetSavedGiveTheSamePage() throws IOException {
        Path results = solved(Drive.KLT, "saved");
        String clean = report(results);
        Path csv = results.resolve("solutions.csv");
        Files.writeString(csv, "\uFEFF" + Files.readString(csv).replace("\n", "\r\n") + "\r\n");
        assertThat(report(results)).isEqualTo(clean);
    }

    @Test
    void badInputIsRefusedAndLeavesTheEarlierPage() throws IOException {
        Path results = solved(Drive.KLT, "kept");
        String page = report(results);
        Cli.run("report", folder).refused("solutions.csv");
        Cli.run("report", results, "--truth", Drive.TOKYO.file("truth.csv")).refused("truth.csv");
        Cli.run("report", results, "--truth", Drive.KLT.file("rover.obs.gz")).refused("rover.obs.gz");
        Cli.run("report", results, "--vehicle", "nobody").refused("nobody");
        Path csv = results.resolve("solutions.csv");
        Files.writeString(csv, Files.readString(csv).replaceFirst(",22\\.3", ",north"));
        Cli.run("report", results).refused("solutions.csv", "row 2", "lat_deg");
        assertThat(results.resolve("report.html")).hasContent(page);
    }

    private Path solved(Drive drive, String name, String... flags) {
        Path results = folder.resolve(name);
        Cli.run(
                        drive.command("solve"),
                        Stream.concat(Stream.of("--out", results), Stream.of(flags))
                                .toArray())
                .succeeded();
        return results;
    }

    private static String report(Path results, Object... more) throws IOException {
        Cli.run(List.of("report", results.toString()), more).succeeded();
        return Files.readString(results.resolve("report.html"));
    }

    /** What follows a row's title. */
    private static List<String> cells(String page, String title) {
        int start = page.indexOf(title + "</");
        return Pattern.compile("<td[^>]*>([^<]*)")
                .matcher(page.substring(start, page.indexOf("</tr>", start)))
                .results()
                .map(cell -> cell.group(1))
                .toList();
    }
}
