package io.fleetfix.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.analysis.report.Truth;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.Simulation;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

class BadInputTest {
    @TempDir
    Path folder;

    private SimulatedDrive drive;
    private Path obs;
    private Path nav;

    @BeforeEach
    void record() throws IOException {
        drive = SimulatedDrive.write(Files.createDirectory(folder.resolve("drive")), 10);
        obs = drive.file("rover.obs");
        nav = drive.file("broadcast.nav");
    }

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
    void aUrlIsNoFolder() {
        Cli.run("token", "list", "--data", "s3://bucket/fleet").refused("--data", "URL");
        Cli.run("solve", "--obs", obs, "--nav", nav, "--out", "gs://bucket").refused("--out", "URL");
    }

    /** The second of two joined streams states a dictionary of 256 MB in its first block's header. */
    @Test
    void anXzFileOverTheLimitIsNotCalledDamaged() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream xz = new XZOutputStream(packed, new LZMA2Options(0))) {
            Files.copy(obs, xz);
        }
        Path joined = Files.write(folder.resolve("joined.xz"), packed.toByteArray());
        ByteBuffer large = ByteBuffer.wrap(packed.toByteArray())
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(16, (byte) 32);
        CRC32 checksum = new CRC32();
        checksum.update(large.array(), 12, 8);
        large.putInt(20, (int) checksum.getValue());

        for (Path file : List.of(
                Files.write(folder.resolve("large.xz"), large.array()),
                Files.write(joined, large.array(), StandardOpenOption.APPEND))) {
            Cli.run("inspect", file).refused(file.toString(), "limit of 128 MB");
        }
    }

    @Test
    void aReferenceOverTheLimitIsRefused() throws IOException {
        Path reference = Files.write(folder.resolve("long.csv"), (Iterable<String>) Stream.concat(
                Stream.of("gps_week,gps_tow,lat_deg,lon_deg,height_m"),
                IntStream.rangeClosed(0, 1_000_000).mapToObj(row -> "2369," + row / 10.0 + ",48,11,500"))::iterator);

        assertThatThrownBy(() -> Truth.read(reference, warning -> {}))
                .hasMessageContainingAll("long.csv", "limit of 1000000 positions");
    }

    @Test
    void parquetWithoutItsLibraryIsRefusedInOneLine() throws Exception {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Dos.arch=riscv64",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Fleetfix.class.getName(),
                        "solve",
                        "--obs",
                        obs.toString(),
                        "--nav",
                        nav.toString(),
                        "--format",
                        "parquet",
                        "--out",
                        folder.resolve("out").toString())
                .redirectErrorStream(true)
                .start();

        assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
                .hasLineCount(1)
                .contains("DuckDB's library", "riscv64");
        assertThat(process.waitFor()).isOne();
    }

    @Test
    void aFleetSizeThatWouldBeIgnoredIsRefused() {
        Cli.run(List.of("demo"), "--vehicles", 200).refused("--vehicles", "goes with --watch");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "<!DOCTYPE html><title>Log in</title> | a web page",
                "# Raw,utcTimeMillis,TimeNanos | Android GnssLogger",
                "'     2.11           METEOROLOGICAL DATA                     RINEX VERSION / TYPE' | weather"
            })
    void aFormatThatIsNotReadIsNamed(String start, String name) throws IOException {
        solve("--obs", Files.writeString(folder.resolve("file"), start)).refused(name);
    }

    @Test
    void inspectGoesOnPastAFileThatItCannotRead() throws IOException {
        Cli run = Cli.run("inspect", Files.writeString(folder.resolve("notes.txt"), "shopping list"), obs);
        run.refused("notes.txt");
        assertThat(run.out()).contains("rover.obs: RINEX observations", "epochs (10)");
    }

    @Test
    void aFileInTheWrongPlaceSaysWhereItBelongs() {
        solve("--obs", nav).refused("broadcast.nav", "belongs with --nav");
        solve("--obs", obs, "--nav", obs).refused("rover.obs", "belongs with --obs");
        solve("--obs", obs).refused("rover.obs", "--nav");
        solve("--obs", obs, "--nav", nav, "--base", obs).refused("--base-position");
        solve("--obs", drive.file("truth.csv")).refused("a table of positions, not observations");
    }

    @Test
    void aStationsZipBringsItsOwnEphemerides() throws IOException {
        Path file = folder.resolve("rover.zip");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
            for (Path member : List.of(Files.writeString(folder.resolve("readme.txt"), "Hello"), obs, nav)) {
                zip.putNextEntry(new ZipEntry(member.getFileName().toString()));
                Files.copy(member, zip);
            }
        }
        solve("--obs", obs, "--nav", nav).succeeded();
        List<Map<String, String>> unpacked = solutions();
        assertThat(solve("--obs", file).succeeded().err()).hasLineCount(1).contains("not used: readme.txt");
        assertThat(solutions()).hasSize(10).isEqualTo(unpacked);
    }

    @ParameterizedTest
    @ValueSource(strings = {"--base", "--corrections"})
    void correctionsFromAnotherDayAreRefusedAndEarlierResultsStay(String flag) throws IOException {
        Path file = flag.equals("--base")
                ? SimulatedDrive.write(folder, 5, 1, Simulation.START_GPS_NS + GpsTime.DAY_NS)
                        .file("base.obs")
                : Files.writeString(
                        folder.resolve("old.ssr"), "> CLOCK 2025 06 01 12 00 00.0 2 1 OLD\nG05 43 0.2 0.0 0.0\n");
        Path earlier =
                Files.writeString(Files.createDirectory(folder.resolve("out")).resolve("solutions.csv"), "earlier");
        solve("--obs", obs, "--nav", nav, flag, file).refused(file.toString(), "another time", "2025-06-02");
        assertThat(earlier).hasContent("earlier");
        assertThat(folder.resolve("out").toFile().list()).hasSize(1);
    }

    @Test
    void badFlagsAreBadUsage() throws IOException {
        List<String> command = drive.command("solve");
        Cli.run(command).refused("--out");
        Cli.run(command, "--out", folder, "--estimator", "magic").refused("magic", "diagraps, diagraps-binary");
        Cli.run(command, "--out", folder, "--base-position", "1,2").refused("--base-position");
        Cli.run(command, "--out", folder, "--config", Files.writeString(folder.resolve("a.conf"), "join.lag = 3"))
                .refused("a.conf", "did you mean 'join.lag_s'");
    }

    @Test
    void aBasePositionGoesToItsOwnBaseAndMustSayWhichThatIs() throws IOException {
        Path base = drive.file("base.obs");
        Path copy = Files.copy(base, folder.resolve("copy.obs"));
        Vector3 movedM = Simulation.BASE_ECEF_M.plus(new Vector3(1, 0, 0));
        String moved = String.format(Locale.ROOT, "%.4f,%.4f,%.4f", movedM.x(), movedM.y(), movedM.z());
        List<String> command =
                drive.command("solve", "--out", folder.resolve("out").toString());

        Cli.run(command, "--base", copy, "--base-position", moved).succeeded();
        Cli.run(command, "--base", "b=" + copy, "--base-position", moved).refused("two bases", "SOURCE=X,Y,Z");
        // This second receiver states no position, so only its measurements give it away.
        Cli.run(command, "--base", obs, "--base-position", moved).refused("two bases");
        Cli.run(command, "--base-position", "c=" + moved).refused("no --base is named 'c'");
        Cli.run(command, "--base-position", moved, "--base-position", "base=" + moved)
                .refused("each source once");

        Map<String, Double> shiftsM = new HashMap<>();
        for (Input input : drive.inputs("--base", "b=" + copy, "--base-position", "b=" + moved)) {
            if (input.payload() instanceof Payload.Corrections sent
                    && sent.items().get(0) instanceof BaseEpoch epoch) {
                shiftsM.put(
                        input.key(),
                        Math.rint(epoch.antennaEcefM()
                                .minus(Simulation.BASE_ECEF_M)
                                .norm()));
            }
        }
        assertThat(shiftsM.remove("b")).isEqualTo(1);
        assertThat(shiftsM.values()).containsExactly(0.0);
    }

    @Test
    void damagedRecordsAreCountedAndTheRestIsUsed() throws IOException {
        String[] epochs = Files.readString(obs).split("(?m)^(?=>)");
        epochs[2] = epochs[2].replaceFirst("(?m)^(G\\d\\d).{14}", "$1  2259x907.000");
        epochs[4] = epochs[4].replace("> 2025 06", "> 2025 13");
        epochs[6] = epochs[6].replace("> 2025", "> 2099");
        Files.writeString(obs, String.join("", epochs));
        assertThat(solve("--obs", obs, "--nav", nav).succeeded().err())
                .contains("rover.obs: 3 damaged records", "'2259x907.000'");
        assertThat(solutions()).hasSize(8).allMatch(row -> row.get("mode").equals("broadcast"));
    }

    @Test
    void settingsForAVehicleThatNeverAppearsGetAWarning() throws IOException {
        Path config = Files.writeString(
                folder.resolve("a.conf"),
                "\uFEFFimu.lever_arm_m.rover = 1,0,0\r\nimu.lever_arm_m.van = 1,0,0",
                StandardCharsets.UTF_16LE);
        assertThat(solve("--obs", obs, "--nav", nav, "--config", config)
                        .succeeded()
                        .err())
                .hasLineCount(1)
                .contains("'van'");
    }

    @Test
    void aVehiclesNameStaysText() throws IOException {
        solve("--obs", "=cmd,\"é\"=" + obs, "--nav", nav).succeeded();
        assertThat(Files.readAllLines(folder.resolve("out/solutions.csv")).get(1))
                .startsWith("\"'=cmd,\"\"é\"\"\",2369,");
    }

    private List<Map<String, String>> solutions() throws IOException {
        return Cli.rows(folder.resolve("out/solutions.csv"));
    }

    private Cli solve(Object... inputs) {
        return Cli.run(List.of("solve", "--out", folder.resolve("out").toString()), inputs);
    }
}
