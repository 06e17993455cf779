package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.analysis.report.Metric;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Drive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The page that {@code report} writes for what {@code solve} wrote, read as text. */
class ReportTest {
    private static SimulatedDrive drive;

    @TempDir
    Path folder;

    @BeforeAll
    static void simulate(@TempDir Path files) throws IOException {
        drive = SimulatedDrive.write(files, 40);
    }

    /** Tokyo's reference leaves out epochs, so a figure that is taken over the wrong ones differs. */
    @ParameterizedTest
    @EnumSource(names = {"TOKYO", "KLT"})
    void itsFiguresAreThoseOfTheScoringTool(Drive recording) throws Exception {
        Shared.program("python3");
        Path results = solved(recording.command("solve"), "city");
        String truth = recording.file("truth.csv").toString();
        String page = report(results, "--truth", truth);
        JsonNode expected = new ObjectMapper()
                .readTree(Shared.run(
                        "python3",
                        Shared.data("../tools/score.py").toString(),
                        truth,
                        results.resolve("solutions.csv").toString(),
                        "--json"));

        assertThat(Metric.ALL)
                .filteredOn(metric -> expected.has(metric.column()))
                .hasSize(20)
                .allSatisfy(metric -> assertThat(
                                Double.parseDouble(cells(page, metric.title()).get(0)))
                        .as(metric.column())
                        .isCloseTo(expected.get(metric.column()).asDouble(), within(0.0101)));
        assertThat(page).containsOnlyOnce(">With a position (%)<");
    }

    @Test
    void itOpensOfflineAndHasEveryPlot() throws IOException {
        assertThat(report(solved(drive.command("solve"), "town", "--explain"), "--truth", drive.file("truth.csv")))
                .contains(
                        "Worst stretches", "No stretch went badly", "Track and its horizontal error", ">Start", "arrow")
                .contains(
                        "Stanford diagram",
                        "Kind of solution",
                        "Weights in town",
                        "The reference is " + drive.file("truth.csv"))
                .doesNotContain("NaN", "<script", "src=", "href=\"http");
    }

    @Test
    void runsAreNamedByTheirSettingsKeepTheirColoursAndTheBestIsMarked() throws IOException {
        String page = report(
                solved(drive.command("solve"), "ours"),
                solved(drive.command("solve"), "plain", "--estimator", "ls", "--profile", "paper"),
                "--truth",
                drive.file("truth.csv"));

        assertThat(page).contains("ours: error", "plain (estimator = ls, profile = paper): error");
        assertThat(page).containsPattern("Horizontal error, mean \\(m\\)</td><td[^>]*><strong class=\"best\">");
        for (String run : List.of("ours", "plain")) {
            assertThat(Pattern.compile("stroke=\"(#\\w+)\"[^>]*/></svg>" + run)
                            .matcher(page)
                            .results()
                            .map(key -> key.group(1))
                            .toList())
                    .hasSizeGreaterThan(8)
                    .containsOnly(run.equals("ours") ? "#0067a5" : "#d55e00");
        }
    }

    @Test
    void eachDriveIsScoredAgainstItsOwnReference() throws IOException {
        SimulatedDrive later =
                SimulatedDrive.write(folder.resolve("files"), 40, 2, Simulation.START_GPS_NS + GpsTime.DAY_NS);
        Path monday = solved(drive.command("solve"), "monday");
        Path tuesday = solved(later.command("solve"), "tuesday");

        assertThat(report(monday, tuesday, "--truth", drive.file("truth.csv")))
                .contains("rover in monday", "rover in tuesday", "There is no reference")
                .doesNotContain("NOT met");
        assertThat(report(monday, tuesday, "--truth", drive.file("truth.csv"), "--truth", later.file("truth.csv")))
                .contains("The reference is " + drive.file("truth.csv"), "The reference is " + later.file("truth.csv"))
                .doesNotContain("NOT met", "There is no reference");
    }

    @Test
    void namesStayText() throws IOException {
        String page =
                report(solved(drive.command("solve"), "fleet", "--obs", "<img src>,\"x\"=" + drive.file("base.obs")));
        assertThat(page)
                .containsSubsequence("Vehicles", "<table", "&lt;img src&gt;", "There is no reference", "Track and its")
                .doesNotContain("<img", "Stanford");
    }

    @Test
    void resultsThatASpreadsheetSavedGiveTheSamePage() throws IOException {
        Path results = solved(drive.command("solve"), "saved");
        String clean = report(results);
        Path csv = results.resolve("solutions.csv");
        Files.writeString(csv, "\uFEFF" + Files.readString(csv).replace("\n", "\r\n") + "\r\n");
        assertThat(report(results)).isEqualTo(clean);
    }

    @Test
    void badInputIsRefusedAndLeavesTheEarlierPage() throws IOException {
        Path results = solved(drive.command("solve"), "kept");
        String page = report(results);
        Path otherDay = Files.writeString(
                folder.resolve("other.csv"),
                Files.readString(drive.file("truth.csv")).replace("2369,", "2370,"));
        Cli.run("report", folder).refused("solutions.csv");
        Cli.run("report", results, "--truth", otherDay).refused("other.csv", "another time");
        Cli.run("report", results, "--truth", drive.file("rover.obs")).refused("rover.obs");
        Cli.run("report", results, "--vehicle", "nobody").refused("nobody");
        Path csv = results.resolve("solutions.csv");
        Files.writeString(csv, Files.readString(csv).replaceFirst(",48\\.\\d", ",north"));
        Cli.run("report", results).refused("solutions.csv", "row 2", "lat_deg");
        assertThat(results.resolve("report.html")).hasContent(page);
    }

    private Path solved(List<String> command, String name, String... flags) {
        Path results = folder.resolve(name);
        Cli.run(
                        command,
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
