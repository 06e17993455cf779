package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several drives in one run. */
class DrivesTest {
    private static final int SECONDS = 12;

    @TempDir
    Path folder;

    @Test
    void eachDriveGivesWhatItGivesAloneAndOneThatFailsLeavesNothing() throws IOException {
        SimulatedDrive first = drive("=van 1", 1, 0);
        SimulatedDrive second = drive("van-2", 2, 3);
        // Its base is from another day, which shows only when its last epoch has been solved.
        Files.delete(drive("van-0", 3, 0).file("base.obs"));
        Files.move(second.file("base.obs"), folder.resolve("drives/van-0/base.obs"));
        Files.writeString(first.file("notes.md"), "It rained.");
        Files.writeString(first.file("camera.bin"), "no GNSS");

        Cli run = solveDrives("--explain", "--smooth");

        assertThat(run.status()).isOne();
        assertThat(run.err())
                .contains("camera.bin: not a GNSS format", "1 of 3 drives failed")
                .doesNotContain("notes.md");
        assertThat(run.out()).containsPattern("van-0 +failed .*from another time");
        assertThat(Files.readAllLines(folder.resolve("out/drives.csv")))
                .map(line -> String.join(",", List.of(line.split(",")).subList(0, 5)))
                .containsExactly(
                        "drive,status,epochs,position_pct,mode",
                        "'=van 1,solved,12,100.0,dgnss",
                        "van-0,failed,,,",
                        "van-2,solved,12,100.0,broadcast");
        List<Map<String, String>> alone = new ArrayList<>(alone(first, "--base", first.file("base.obs")));
        alone.addAll(alone(second));
        assertThat(Cli.rows(folder.resolve("out/solutions.csv"))).isEqualTo(alone);
        alone(second, "--smooth");
        assertThat(Cli.rows(folder.resolve("out/smoothed.csv")))
                .hasSize(2 * SECONDS)
                .containsAll(Cli.rows(folder.resolve("alone/smoothed.csv")));
        assertThat(folder.resolve("out").toFile().list())
                .containsOnly(
                        "solutions.csv",
                        "alerts.jsonl",
                        "signals.csv",
                        "levels.csv",
                        "smoothed.csv",
                        "drives.csv",
                        "settings.conf");
    }

    @Test
    void aStationIsKnownByTheRoversNameOrItsOwnAndIsNeverTakenForTheVehicle() throws IOException {
        SimulatedDrive drive = drive("van", 1, 0);
        Files.move(drive.file("base.obs"), drive.file("site1530.25o"));
        assertThat(solveDrives().succeeded().out()).contains("dgnss");

        Files.move(drive.file("rover.obs"), drive.file("monday.obs"));
        Cli run = solveDrives();
        run.refused("no drive could be solved");
        assertThat(run.out()).contains("two receivers; put 'base' into the name");
    }

    @Test
    void aFolderOfDrivesGoesWithNoOtherFiles() throws IOException {
        Files.createDirectory(folder.resolve("drives"));
        solveDrives().refused("holds no folder");
        solveDrives("--nav", drive("van", 1, 0).file("broadcast.nav")).refused("--drives", "no other input");
        solveDrives("--base-position", "48,11,500").refused("DRIVE=X,Y,Z");
    }

    @Test
    void filesOfOneNameThatMayBeOfTwoReceiversAreRefused() throws IOException {
        SimulatedDrive monday = drive("a", 1, 0);
        SimulatedDrive thursday = drive("b", 1, 3);
        List<String> command = List.of(
                "solve",
                "--out",
                folder.resolve("out").toString(),
                "--nav",
                monday.file("broadcast.nav").toString(),
                "--obs",
                monday.file("rover.obs").toString());

        Cli.run(command, "--obs", thursday.file("rover.obs"), "--nav", thursday.file("broadcast.nav"))
                .refused("one vehicle, 'rover'", "3 days apart");
        Cli days = Cli.run(
                command, "--obs", "rover=" + thursday.file("rover.obs"), "--nav", thursday.file("broadcast.nav"));
        assertThat(days.succeeded().out()).contains("of 1 vehicle");
        Cli.run(command, "--obs", drive("c", 2, 0).file("rover.obs")).refused("two receivers");
        assertThat(Cli.run(command, "--obs", drive("copy", 1, 0).file("rover.obs"))
                        .succeeded()
                        .err())
                .isEmpty();
    }

    @Test
    void twoReceiversInOneArchiveAreRefusedAndTwoCopiesAreNot() throws IOException {
        SimulatedDrive van = drive("a", 1, 0);

        solveZipped(van, drive("b", 2, 0).file("rover.obs")).refused("van1.obs", "van2.obs", "two receivers");
        solveZipped(van, drive("c", 1, 3).file("rover.obs")).refused("3 days apart", "unpack");
        assertThat(solveZipped(van, van.file("rover.obs")).succeeded().err()).isEmpty();
    }

    private Cli solveZipped(SimulatedDrive first, Path second) throws IOException {
        Path zip = folder.resolve("fleet.zip");
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(zip))) {
            out.putNextEntry(new ZipEntry("van1.obs"));
            Files.copy(first.file("rover.obs"), out);
            out.putNextEntry(new ZipEntry("van2.obs"));
            Files.copy(second, out);
        }
        return Cli.run("solve", "--obs", zip, "--nav", first.file("broadcast.nav"), "--out", folder.resolve("out"));
    }

    private SimulatedDrive drive(String name, long seed, int daysLater) throws IOException {
        Path own = Files.createDirectories(folder.resolve("drives").resolve(name));
        return SimulatedDrive.write(own, SECONDS, seed, Simulation.START_GPS_NS + daysLater * DAY_NS);
    }

    private Cli solveDrives(Object... more) {
        return Cli.run(
                List.of(
                        "solve",
                        "--drives",
                        folder.resolve("drives").toString(),
                        "--out",
                        folder.resolve("out").toString()),
                more);
    }

    private List<Map<String, String>> alone(SimulatedDrive drive, Object... more) throws IOException {
        String rover = drive.folder().getFileName() + "=" + drive.file("rover.obs");
        Path out = folder.resolve("alone");
        Cli.run(
                        List.of(
                                "solve",
                                "--obs",
                                rover,
                                "--nav",
                                drive.file("broadcast.nav").toString(),
                                "--out",
                                out.toString()),
                        more)
                .succeeded();
        return Cli.rows(out.resolve("solutions.csv"));
    }
}
