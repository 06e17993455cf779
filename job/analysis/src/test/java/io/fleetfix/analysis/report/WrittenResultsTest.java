package io.fleetfix.analysis.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.archive.read.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The figures, references and plots of a report. */
class WrittenResultsTest extends WrittenResults {
    @Test
    void aGapAndALostPositionAreStretchesToo() throws IOException {
        solutions(track("van", 200, s -> s >= 20 && s < 30 ? lost() : fix(s, 0, 2, "none")).stream()
                .filter(row -> !row.matches("van,2369,1297[0-4].*"))
                .toList());

        assertThat(text(page()))
                .contains(
                        "|1|2025-06-02 12:01:21|51 s|48.000000, 11.008100|No data|",
                        "|2|2025-06-02 12:00:20|10 s|48.000000, 11.001900|No position|");
    }

    @Test
    void withoutAReferenceNoPlotPromisesAnError() throws IOException {
        solutions(track("van", 20, s -> fix(s, 0, 2, "none")));

        assertThat(page()).contains("Horizontal protection level</figcaption>").doesNotContain("error and protection");
        assertThat(page(truth(null, "truth.csv", 0, 20, 0))).contains("Horizontal error and protection level");
    }

    @Test
    void fixedFloatAndWrongFixesAreCounted() throws IOException {
        solutions(
                track("van", 100, s -> fix(s, s < 4 ? 0.31 : 0.01, 0.5, s < 80 ? "fixed" : s < 90 ? "float" : "none")));

        assertThat(text(page(truth(null, "truth.csv", 0, 100, 0))))
                .contains(
                        "|Fixed (%)|80.00|",
                        "|Float (%)|10.00|",
                        "|Fixes over 0.3 m off (%)|5.00|",
                        "|Within 0.1 m horizontally (%)|96.00|");
    }

    @Test
    void theMedianLevelIsOfTheReferencesEpochs() throws IOException {
        solutions(track("van", 100, s -> fix(s, 0, s < 20 ? 1 : 9, "none")));

        assertThat(text(page(truth(null, "truth.csv", 0, 20, 0))))
                .containsOnlyOnce("level, median (m)")
                .contains("level, median (m)|1.00|");
    }

    @Test
    void aFleetsPagePutsTheLostVanFirstWithItsAlertAndLinksToEveryVehicle() throws IOException {
        List<String> rows = new ArrayList<>();
        IntStream.range(1, 12).forEach(n -> rows.addAll(track("car-" + n, 30, s -> fix(s, 0, n, "none"))));
        rows.addAll(track("van-7", 30, s -> s < 10 ? fix(s, 0, 1, "none") : lost()));
        solutions(rows);
        Files.writeString(folder.resolve("alerts.jsonl"), """
                {"kind":"no_fix","state":"raised","severity":"critical","vehicle":"van-7","gps_week":2369,"gps_tow":129633,"satellites":[],"message":"No position for 5 s"}
                """);
        String page = page();

        List<MatchResult> links = Pattern.compile("<a href=\"#([^\"]+)\">([^<]+)")
                .matcher(page)
                .results()
                .toList();
        assertThat(links)
                .extracting(link -> link.group(2))
                .startsWith("van-7", "car-11", "car-10")
                .contains("car-1");
        assertThat(links)
                .allSatisfy(link -> assertThat(page).contains("id=\"" + link.group(1) + "\">" + link.group(2) + "<"));
        assertThat(text(page))
                .contains(
                        "|van-7|1 critical alert; 20 epochs of 30 without a position|",
                        "|van-7|2025-06-02 12:00:15|not cleared|critical|no_fix|No position for 5 s|");
    }

    @Test
    void allPlotsOverTimeHaveTheSameAxis() throws IOException {
        solutions(track("van", 300, s -> fix(s, 0, 2, "none")));
        Files.writeString(folder.resolve("alerts.jsonl"), """
                {"kind":"time_jump","state":"raised","severity":"critical","vehicle":"van","gps_week":2369,"gps_tow":129700,"satellites":[],"message":"m"}
                """);
        String stack = page(truth(null, "truth.csv", 100, 150, 0)).split("class=\"stack\"", -1)[1];

        List<List<String>> axes = Stream.of(stack.split("<figure>", -1))
                .skip(1)
                .map(figure -> Pattern.compile("<text x=\"([\\d.]+)\"[^>]*>(\\d\\d:\\d\\d:\\d\\d)")
                        .matcher(figure)
                        .results()
                        .map(tick -> tick.group(1) + " " + tick.group(2))
                        .toList())
                .toList();
        assertThat(stack).contains(">time_jump<");
        assertThat(axes).hasSizeGreaterThan(4).containsOnly(axes.get(0));
        assertThat(axes.get(0)).startsWith("170.0 12:00:00");
    }

    @Test
    void aReferenceFindsTheVehicleThatFollowsItAndAnAmbiguousOneIsRefused() throws IOException {
        solutions(Stream.of(
                        track("a", 50, s -> fix(s, 0, 2, "none")),
                        track("b", 50, s -> fix(s, 1, 2, "none")),
                        track("far", 50, s -> fix(s, 5000, 2, "none")))
                .flatMap(List::stream)
                .toList());
        References.Given unnamed = truth(null, "one.csv", 0, 50, 0);

        assertThat(page(truth(null, "far.csv", 0, 50, 5000)))
                .containsOnlyOnce("The reference is")
                .containsPattern(">far</h2>\\n.*far.csv");
        assertThat(page(unnamed, truth("a", "two.csv", 0, 50, 0)))
                .containsPattern(">a</h2>\\n.*two.csv")
                .containsPattern(">b</h2>\\n.*one.csv");
        assertThatThrownBy(() -> page(unnamed))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("one.csv", "ambiguous", "a, b");
        assertThatThrownBy(() -> page(truth(null, "none.csv", 0, 50, 2000)))
                .hasMessageContainingAll("none.csv", "200 m");
    }

    @Test
    void referencesOfOneVehicleAreJoinedUnlessTheyOverlap() throws IOException {
        solutions(track("van", 100, s -> fix(s, s < 50 ? 0 : 2, 5, "none")));
        References.Given early = truth(null, "early.csv", 0, 50, 0);

        assertThat(text(page(truth(null, "late.csv", 50, 100, 0), early)))
                .contains("late.csv and ", "|Horizontal error, mean (m)|1.00|");
        assertThatThrownBy(() -> page(early, truth(null, "again.csv", 40, 100, 0)))
                .hasMessageContainingAll("early.csv", "again.csv", "ambiguous");
    }

    @Test
    void aSmoothedTableIsComparedWithTheForwardOne() throws IOException {
        solutions(track("van", 50, s -> fix(s, 0.1, 2, "none")));
        Files.move(folder.resolve("solutions.csv"), folder.resolve("smoothed.csv"));
        solutions(track("van", 50, s -> fix(s, 0.5, 2, "none")));

        assertThat(text(page(truth(null, "truth.csv", 0, 50, 0))))
                .contains("(smoothed)", "|Horizontal error, mean (m)|0.50|0.10|");
        assertThat(Run.all(List.of(folder.resolve("smoothed.csv"))))
                .singleElement()
                .matches(run -> run.name().endsWith("(smoothed)"));
    }

    /** More rows than are held at once, so the file is read several times. */
    @Test
    void vehiclesWhoseRowsAreMixedComeOutWholeAndInOrder() throws IOException {
        solutions(IntStream.range(0, 90_000)
                .boxed()
                .flatMap(s -> Stream.of("a", "b", "c").map(name -> start(name, 90_000 - s) + lost()))
                .toList());
        List<String> seen = new ArrayList<>();

        new Tracks(folder.resolve("solutions.csv"))
                .each(
                        Set.of("a", "b", "c"),
                        (vehicle, track) -> seen.add(vehicle + " " + track.size() + " "
                                + track.get(0).gpsTow()));
        assertThat(seen).containsExactly("a 90000 129619.0", "b 90000 129619.0", "c 90000 129619.0");
    }
}
