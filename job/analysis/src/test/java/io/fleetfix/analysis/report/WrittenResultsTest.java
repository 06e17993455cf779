package io.fleetfix.analysis.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.archive.read.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reports on results that are written out, so that what went wrong where is known. Second 0 is 12:00:00 UTC. */
class WrittenResultsTest {
    private static final String HEADER = "vehicle,gps_week,gps_tow,lat_deg,lon_deg,height_m,sigma_n_m,sigma_e_m,"
            + "sigma_d_m,hpl_m,vpl_m,mode,sats_seen,sats_used,risk,spec_met,penalty,carrier";
    private static final int NOON_TOW = 129_618;
    private static final double DEG_PER_M = 1 / 111_190.0;

    @TempDir
    Path folder;

    @Test
    void theWorstStretchHasItsTimeItsPlaceAndItsSatellite() throws IOException {
        solutions(track("van", 200, s -> fix(s, s == 100 ? 8 : s > 100 && s < 112 ? 7 : 0.4, 3, "none")));
        List<String> signals = new ArrayList<>(List.of("vehicle,gps_week,gps_tow,satellite,residual_m,sigma_m,weight"));
        for (int s = 0; s < 200; s++) {
            signals.add(start("van", s) + "G07," + (s >= 100 && s < 112 ? "25.0,1,0" : "0.1,1,1"));
            signals.add(start("van", s) + "E11,0.3,1,1");
            signals.add(start("van", s) + "C20,,,");
        }
        Files.write(folder.resolve("signals.csv"), signals);

        assertThat(text(page(truth(null, "truth.csv", 0, 200, 0))))
                .contains(
                        "|1|2025-06-02 12:01:40|12 s|48.000072, 11.010000|Error up to 8.00 m, OVER its protection level of 3.00 m|G07 +25.0 m|")
                .doesNotContain("|2|2025");
    }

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
                        "|van-7|1 critical alert; 20 epochs without a position|",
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

    private String page(References.Given... references) throws IOException {
        new Report(Run.all(List.of(folder)), any -> List.of(references), Set.of())
                .page()
                .writeTo(folder.resolve("page.html"));
        return Files.readString(folder.resolve("page.html"));
    }

    /** With one bar in place of each run of tags. */
    private static String text(String page) {
        return page.replaceAll("(<[^>]*>\\n?)+", "|");
    }

    private void solutions(List<String> rows) throws IOException {
        Files.write(
                folder.resolve("solutions.csv"),
                Stream.concat(Stream.of(HEADER), rows.stream()).toList());
    }

    private References.Given truth(String vehicle, String name, int from, int until, double northM) throws IOException {
        Path file = Files.write(
                folder.resolve(name),
                Stream.concat(
                                Stream.of("gps_week,gps_tow,lat_deg,lon_deg,height_m"),
                                IntStream.range(from, until)
                                        .mapToObj(s -> "2369," + (NOON_TOW + s) + "," + place(s, northM)))
                        .toList());
        return new References.Given(vehicle, Truth.read(file, warning -> {}));
    }

    private static List<String> track(String vehicle, int seconds, IntFunction<String> rest) {
        return IntStream.range(0, seconds)
                .mapToObj(s -> start(vehicle, s) + rest.apply(s))
                .toList();
    }

    private static String start(String vehicle, int second) {
        return vehicle + ",2369," + (NOON_TOW + second) + ",";
    }

    /** The vehicle drives east. */
    private static String place(int second, double northM) {
        return (48 + northM * DEG_PER_M) + "," + (11 + second * 1e-4) + ",0";
    }

    private static String fix(int second, double northM, double levelM, String carrier) {
        return place(second, northM) + ",1,1,2," + levelM + ",9,dgnss,20,18,5,true,0," + carrier;
    }

    private static String lost() {
        return ",,,,,,,,none,2,0,,false,,none";
    }
}
