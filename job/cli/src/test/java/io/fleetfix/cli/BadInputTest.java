package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadInputTest {
    @TempDir
    Path folder;

    @Test
    void aMissingEmptyOrUnknownFileIsNamedWithItsCause() throws IOException {
        solve("--obs", folder.resolve("gone.obs")).refused("gone.obs", "no such file");
        solve("--obs", Files.createFile(folder.resolve("empty.obs"))).refused("empty.obs", "empty");
        solve("--obs", Files.writeString(folder.resolve("notes.txt"), "shopping list"))
                .refused("notes.txt", "not a GNSS format");
        solve("--obs", folder).refused("is a folder");
        solve("--obs", Files.writeString(folder.resolve("nmea.log"), "$GNGGA,1,2*00\r\n"))
                .refused("nmea.log", "RXM-RAWX");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "gps_week,gps_tow,acc_x_mps2,acc_y_mps2,acc_z_mps2,gyro_x_radps,gyro_y_radps | gyro_z_radps",
                "GPS week;GPS tow;Lat deg;east;up | lon_deg, height_m"
            })
    void aTableThatLacksColumnsNamesThem(String header, String lacking) throws IOException {
        Cli.run(List.of("inspect"), Files.writeString(folder.resolve("table.csv"), header + "\n"))
                .refused("table.csv", "has no column " + lacking + " (");
    }

    @Test
    void aFleetSizeThatWouldBeIgnoredIsRefused() {
        Cli.run(List.of("demo"), "--vehicles", 200).refused("--vehicles", "goes with --watch");
    }

    @Test
    void aFileInTheWrongPlaceSaysWhereItBelongs() {
        Path obs = Drive.CUT0.file("rover.obs.gz");
        Path nav = Drive.CUT0.file("broadcast.nav");
        solve("--obs", nav).refused("broadcast.nav", "belongs with --nav");
        solve("--obs", obs, "--nav", obs).refused("rover.obs.gz", "belongs with --obs");
        solve("--obs", obs).refused("rover.obs.gz", "--nav");
        solve("--obs", obs, "--nav", nav, "--base", Drive.KLT.file("rover.obs.gz"))
                .refused("--base-position");
    }

    @ParameterizedTest
    @CsvSource({
        "--corrections,cut0-2015-194/corrections.ssr.gz",
        "--corrections,kamakura-2021-265/corrections.ssr",
        "--corrections,ucr-2021-052/ustec.21i.gz",
        "--base,tokyo-tsukishima-2020/base.obs.gz"
    })
    void correctionsFromAnotherDayAreRefusedAndEarlierResultsStay(String flag, String file) throws IOException {
        Path earlier =
                Files.writeString(Files.createDirectory(folder.resolve("out")).resolve("solutions.csv"), "earlier");
        solve(
                        "--obs",
                        Drive.KLT.file("rover.obs.gz"),
                        "--nav",
                        Drive.KLT.file("broadcast.nav.gz"),
                        flag,
                        Shared.data(file))
                .refused(file, "another time", "2021-06-10");
        assertThat(earlier).hasContent("earlier");
        assertThat(folder.resolve("out").toFile().list()).hasSize(1);
    }

    @Test
    void badFlagsAreBadUsage() throws IOException {
        List<String> command = Drive.CUT0.command("solve");
        Cli.run(command).refused("--out");
        Cli.run(command, "--out", folder, "--estimator", "magic").refused("magic", "diagraps, diagraps-binary");
        Cli.run(command, "--out", folder, "--base-position", "1,2").refused("--base-position");
        Cli.run(command, "--out", folder, "--config", Files.writeString(folder.resolve("a.conf"), "join.lag = 3"))
                .refused("a.conf", "did you mean 'join.lag_s'");
    }

    @Test
    void damagedRecordsAreCountedAndTheRestIsUsed() throws IOException {
        String damaged = Shared.text("hk-klt-2021/rover.obs.gz")
                .replace("22596907.000", "2259x907.000")
                .replace("> 2021  6 10  3 36 10.0", "> 2021 13 10  3 36 10.0")
                .replace("> 2021  6 10  3 36 30.0", "> 2099  6 10  3 36 30.0");
        Cli run = solve(
                        "--obs",
                        Files.writeString(folder.resolve("rover.obs"), damaged),
                        "--nav",
                        Drive.KLT.file("broadcast.nav.gz"))
                .succeeded();
        assertThat(run.err()).contains("rover.obs: 3 damaged records", "'2259x907.000'");
        assertThat(Cli.rows(folder.resolve("out/solutions.csv"))).hasSize(203).allMatch(row -> row.get("mode")
                .equals("broadcast"));
    }

    @Test
    void aVehiclesNameStaysText() throws IOException {
        solve("--obs", "=cmd,\"é\"=" + Drive.CUT0.file("rover.obs.gz"), "--nav", Drive.CUT0.file("broadcast.nav"))
                .succeeded();
        assertThat(Files.readAllLines(folder.resolve("out/solutions.csv")).get(1))
                .startsWith("\"'=cmd,\"\"é\"\"\",1853,");
    }

    private Cli solve(Object... inputs) {
        return Cli.run(List.of("solve", "--out", folder.resolve("out").toString()), inputs);
    }
}
