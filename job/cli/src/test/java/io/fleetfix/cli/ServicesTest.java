package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.Navigator;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.ServiceFrames;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** SPARTN, CLAS and Galileo HAS, by the ways in that need no broker. */
class ServicesTest {
    private static final String KEY = "000102030405060708090a0b0c0d0e0f";
    private static final String TITLE = "Compact Network ID    GRID No.  Latitude     Longitude   Ellipsoidal height\n";

    @TempDir
    Path folder;

    @Test
    void inspectReadsAnEncryptedStreamWithItsKeyAndNamesAnyOther() throws IOException {
        byte[][] frames = IntStream.range(0, 10)
                .mapToObj(i ->
                        ServiceFrames.spartn(0, Collected.gpsNs(i), 1, ServiceFrames.spartnSatellite(1, i, 7), KEY))
                .toArray(byte[][]::new);
        Path stream = Files.write(folder.resolve("stream"), ServiceFrames.join(frames));
        Path keys = Files.writeString(folder.resolve("keys"), "# until May\r\n" + KEY + "\r\n");
        assertThat(Cli.run("inspect", "--keys", keys, stream).out())
                .contains("ssr_clock (10)", "2024-02-05")
                .doesNotContain("Problem");
        assertThat(Cli.run("inspect", stream).out()).contains("no key was given");
        Files.writeString(keys, "f".repeat(32));
        assertThat(Cli.run("inspect", "--keys", keys, stream).out()).contains("wrong or has expired");
        Files.writeString(keys, KEY.substring(1));
        Cli.run("inspect", "--keys", keys, stream).refused("holds no SPARTN key");
    }

    @Test
    void aGridWithAMissingLineIsRefused() throws IOException {
        Path grid = Files.writeString(folder.resolve("grid"), TITLE + "1 1 35.0 139.0 0.00\n1 3 35.5 139.0 0.00\n");
        Cli.run("inspect", grid).refused("line 3", "in order");
    }

    @Test
    void clasIsDatedByTheDriveAndItsMissingGridIsNamed() throws IOException {
        Path set = Shared.data("fujisawa-clas-2021-265");
        Path stream = set.resolve("corrections.l6.gz");
        assertThat(Cli.run("inspect", stream).out()).contains("L6 frames do not say the week");
        List<String> solve = Stream.of(
                        "solve",
                        "--obs",
                        set.resolve("rover.obs.gz"),
                        "--nav",
                        set.resolve("broadcast.nav.gz"),
                        "--corrections",
                        stream,
                        "--out")
                .map(String::valueOf)
                .toList();
        assertThat(Cli.run(solve, folder.resolve("without")).succeeded().out()).contains("360 ppp", "clas_grid.def");
        assertThat(Cli.run(solve, folder.resolve("with"), "--corrections", set.resolve("clas_grid.def"))
                        .succeeded()
                        .out())
                .doesNotContain("Rejected");
        Path outdated = Files.write(
                folder.resolve("outdated.def"),
                Files.readAllLines(set.resolve("clas_grid.def")).stream()
                        .filter(line -> !line.matches(" +7 +22 .*"))
                        .toList());
        assertThat(Cli.run(solve, folder.resolve("outdated"), "--corrections", outdated)
                        .succeeded()
                        .out())
                .contains("network 7 is not used: it has 22 points, and the grid file has 21");
    }

    @Test
    void aLogWithE6PagesCorrectsItselfInSolveAndInNavigatorAlike() throws IOException {
        String name = "ubx-samples/all-band-colorado-2025.ubx.gz";
        Path log = Shared.data(name);
        Cli.run("solve", "--obs", log, "--corrections", log, "--out", folder.resolve("out"))
                .succeeded();
        List<Map<String, String>> rows = Cli.rows(folder.resolve("out/solutions.csv"));

        List<Solution> solutions = new ArrayList<>();
        Navigator navigator = new Navigator("car", solutions::add);
        navigator.addCorrections("has", Shared.bytes(name));
        navigator.addObservations(Shared.bytes(name));
        navigator.finish();

        assertThat(solutions)
                .hasSameSizeAs(rows)
                .filteredOn(one -> one.mode() == Mode.PPP)
                .hasSizeGreaterThan(400);
        assertThat(solutions.get(rows.size() - 1).latDeg())
                .isCloseTo(Double.parseDouble(rows.get(rows.size() - 1).get("lat_deg")), within(1e-8));
    }
}
