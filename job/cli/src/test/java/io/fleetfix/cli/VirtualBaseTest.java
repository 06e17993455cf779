package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.testing.Drive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The virtual base, decoded and used by RTKLIB. */
class VirtualBaseTest {
    private static final double TRUE_HEIGHT_M = 312.289;

    /** Some kilometres from the antenna, and lower. */
    private static final String PLACE = "33.99,-117.35,250";

    @TempDir
    static Path folder;

    @BeforeAll
    static void convert() throws Exception {
        VirtualBaseFiles.write(
                Drive.UCR,
                folder.resolve("base.rtcm3"),
                folder.resolve("base.obs"),
                "2021/02/21 22:00:00",
                "--at",
                PLACE);
        Files.write(folder.resolve("broadcast.nav"), Shared.bytes("ucr-2021-052/broadcast.nav.gz"));
        Files.write(
                folder.resolve("rover.obs"),
                Shared.text("ucr-2021-052/rover.obs.gz")
                        .lines()
                        .map(VirtualBaseTest::withStandInPhase)
                        .toList());
    }

    /** BeiDou alone has four or five satellites here, which is too few to judge a height by. */
    @ParameterizedTest
    @CsvSource({"1, GPS", "9, GPS and Galileo", "33, GPS and BeiDou", "41, all three"})
    void rtklibsDgpsIsWithinThreeMetresVertically(int systems, String name) throws Exception {
        Path config = Files.writeString(
                folder.resolve(systems + ".conf"),
                Shared.text("ucr-riverside-2020/rtklib.conf").replaceFirst("(navsys *=)41", "$1" + systems));
        List<String[]> fixes = Shared.run(
                        "rnx2rtkp",
                        "-k",
                        config.toString(),
                        "-ti",
                        "5",
                        folder.resolve("rover.obs").toString(),
                        folder.resolve("base.obs").toString(),
                        folder.resolve("broadcast.nav").toString())
                .lines()
                .filter(line -> !line.startsWith("%"))
                .map(line -> line.strip().split(" +"))
                .toList();
        long within = fixes.stream()
                .filter(fix -> fix[5].equals("4") && abs(Double.parseDouble(fix[4]) - TRUE_HEIGHT_M) <= 3)
                .count();
        System.out.println(name + ": " + within + " of 895 epochs within 3 m vertically; " + fixes.size() + " solved");
        assertThat(within / 895.0).as(name).isGreaterThan(0.9);
    }

    /** C26's correction drifts from 6 to 25 m wrong until second 82,880. The job raises it within seconds. */
    @Test
    void whatTheJobHoldsFaultyIsWithheld() throws IOException {
        Path stream = folder.resolve("judged.rtcm3");
        Cli.run(Drive.UCR.command("virtual-base"), "--at", PLACE, "--out", stream)
                .succeeded();
        List<Double> secondsWithC26 = new ArrayList<>();
        try (Recording recording = new Recording(stream, GpsTime.ofWeek(2146, 80_000))) {
            for (Item item = recording.next(); item != null; item = recording.next()) {
                if (item.epoch().observations().stream()
                        .anyMatch(one -> one.satellite().toString().equals("C26"))) {
                    secondsWithC26.add(GpsTime.secondsOfWeek(item.gpsNs()));
                }
            }
        }
        assertThat(secondsWithC26).contains(79_800.0, 83_000.0).noneMatch(second -> second > 79_850 && second < 82_870);
    }

    /** RTKLIB 2.4.3 reads a half cycle with a lock time of zero as neither a half cycle nor a slip. */
    @Test
    void rtklibSeesThatTheCodeBasesPhasesAreOfNoUse() throws IOException {
        assertThat(Files.readAllLines(folder.resolve("base.obs")).stream()
                        .filter(line -> line.matches("G\\d\\d .*"))
                        .skip(20)
                        .map(line -> line.charAt(33))
                        .distinct())
                .containsExactly('3');
    }

    @Test
    void correctionsThatServeNoSatelliteAreRefused() {
        Cli.run(
                        "virtual-base",
                        "--at",
                        PLACE,
                        "--nav",
                        Drive.UCR.file("broadcast.nav.gz"),
                        "--corrections",
                        Drive.UCR.file("ustec.21i.gz"),
                        "--out",
                        folder.resolve("none"))
                .refused("ustec", "SSR");
        assertThat(folder.resolve("none")).doesNotExist();
    }

    /** RTKLIB ignores a code with no phase. The recording has none for Galileo and BeiDou, so the code stands in. */
    private static String withStandInPhase(String line) {
        if (line.matches("[EC] .*OBS TYPES *")) {
            return "%-60sSYS / # / OBS TYPES".formatted(line.startsWith("E") ? "E    2 C1C L1C" : "C    2 C2I L2I");
        }
        if (!line.matches("[EC]\\d\\d  \\d{8}\\.\\d{3}.*")) {
            return line.matches("[EC]\\d\\d.*") ? line.substring(0, 3) : line;
        }
        double cycles = Double.parseDouble(line.substring(3, 17))
                * (line.startsWith("E") ? 1575.42e6 : 1561.098e6)
                / SPEED_OF_LIGHT_M_PER_S;
        return String.format(Locale.ROOT, "%s  %14.3f", line.substring(0, 17), cycles);
    }
}
