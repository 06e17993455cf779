package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.archive.write.RinexObservationWriter;
import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.testing.Drive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real files that once failed in silence, or with the wrong advice. */
class InputCasesTest {
    @TempDir
    Path folder;

    @Test
    void aReversedDopplerIsNamedAndGivesTheUnchangedFilesPositions() throws IOException {
        Path nav = file("05-doppler-sign-reversed/broadcast.nav.gz");
        assertThat(solve(file("05-doppler-sign-reversed/rover.obs.gz"), nav).err())
                .contains("Doppler has the wrong sign");
        List<Map<String, String>> mended = solutions();
        solve(Drive.KLT.file("rover.obs.gz"), nav);
        assertThat(mended).hasSize(205).isEqualTo(solutions());
    }

    @Test
    void coarseStrengthsAndAStationsZipGiveTenPositions() throws IOException {
        Path zip = file("08-zip-with-several-kinds/with-readme.zip");
        for (List<Path> files : List.of(
                List.of(file("07-strength-not-in-dbhz/rover.obs"), file("07-strength-not-in-dbhz/broadcast.nav")),
                List.of(zip, zip))) {
            solve(files.get(0), files.get(1));
            assertThat(solutions()).hasSize(10).allSatisfy(row -> {
                assertThat(Double.parseDouble(row.get("lat_deg"))).isCloseTo(35.342072, within(2e-5));
                assertThat(Double.parseDouble(row.get("lon_deg"))).isCloseTo(139.521982, within(2e-5));
            });
        }
    }

    @Test
    void ephemeridesLoggedApartAreDatedByTheObservations() throws IOException {
        solve(file("09-sfrbx-only-as-nav/rawx.ubx"), file("09-sfrbx-only-as-nav/sfrbx.ubx"));
        assertThat(solutions())
                .filteredOn(row -> row.get("mode").equals("broadcast"))
                .hasSizeGreaterThanOrEqualTo(107);
    }

    @Test
    void aConstellationWithTheWrongTimeIsNamedOnce() {
        Path stream = file("03-rtcm-beidou-14-s-off/rover.rtcm3");
        assertThat(Cli.run("solve", "--obs", stream, "--out", folder)
                        .succeeded()
                        .err())
                .hasLineCount(1)
                .contains("BeiDou", "14 s");
        assertThat(Cli.run("inspect", stream).succeeded().out())
                .contains("epochs (257)")
                .containsOnlyOnce("14 s ahead");
    }

    @Test
    void hatanakaDataWhoseHeaderCountsNoSatellitesIsRead() throws IOException {
        String name = "23-hatanaka-zero-satellites/";
        assertThat(solve(file(name + "rover.crx.gz"), file(name + "broadcast.nav.gz"))
                        .err())
                .isEmpty();
        assertThat(solutions()).hasSize(40).allSatisfy(row -> {
            assertThat(Double.parseDouble(row.get("lat_deg"))).isCloseTo(55.4935678, within(2e-5));
            assertThat(Double.parseDouble(row.get("lon_deg"))).isCloseTo(8.4568298, within(3e-5));
        });
    }

    @Test
    void aBaseThatSendsInTurnOrLosesFramesHasNoProblemWithItsTime() {
        for (String name : List.of("base-in-turn.rtcm3.gz", "base-lossy.rtcm3.gz")) {
            assertThat(Cli.run("inspect", "--date", "2021-06-10", file("21-lost-frames-taken-for-wrong-time/" + name))
                            .succeeded()
                            .out())
                    .contains("epochs", "Galileo")
                    .doesNotContain("left out");
        }
    }

    @Test
    void oldStationFilesAndOtherProgramsTracksOpen() throws IOException {
        assertThat(fact("10-rinex2-galileo-qzss-nav/ceda2100.18e", "/records/ephemeris"))
                .isEqualTo("29");
        assertThat(fact("10-rinex2-galileo-qzss-nav/brdc3050.12q", "/records/ephemeris"))
                .isEqualTo("96");
        assertThat(fact("11-hatanaka-blank-system-letter/kosg0010.95d", "/records/epochs"))
                .isEqualTo("3");
        for (String track : List.of("rtklib.pos", "units-in-titles.csv")) {
            assertThat(fact("12-reference-track-formats/" + track, "/from")).isEqualTo("2023-07-11 06:04:30");
            assertThat(fact("12-reference-track-formats/" + track, "/row_means/1"))
                    .isEqualTo("136.881409");
        }
    }

    @Test
    void aReceiversOwnSensorsReachItsVehicleUnlessATableIsGiven() throws IOException {
        String log = Shared.data("ubx-samples/esf-with-rawx.ubx.gz").toString();
        List<ImuSample> own = samples("--obs", log);
        assertThat(own).hasSize(860);
        assertThat(fact("../data/ubx-samples/esf-with-rawx.ubx.gz", "/records/imu_samples"))
                .isEqualTo("860");

        long gpsNs = own.get(400).gpsNs();
        Path table = Files.writeString(
                folder.resolve("imu.csv"),
                "gps_week,gps_tow,acc_x_mps2,acc_y_mps2,acc_z_mps2,gyro_x_radps,gyro_y_radps,gyro_z_radps\n"
                        + GpsTime.week(gpsNs) + "," + GpsTime.secondsOfWeek(gpsNs) + ",0,0,-9.8,0,0,0");
        assertThat(samples("--obs", log, "--imu", table.toString())).hasSize(1);
    }

    @Test
    void aBaseTakesItsEphemeridesFromTheOnlyVehiclesLog() throws IOException {
        Path log = Shared.data("ubx-samples/f9p-hongkong-2024.ubx.gz");
        List<Epoch> epochs;
        try (Recording recording = new Recording(log, 0)) {
            epochs = Stream.generate(recording::next)
                    .takeWhile(Objects::nonNull)
                    .map(Item::epoch)
                    .filter(Objects::nonNull)
                    .toList();
        }
        Cli.run("solve", "--obs", log, "--out", folder).succeeded();
        Path base = Files.writeString(
                folder.resolve("base.obs"),
                RinexObservationWriter.text(epochs, Drive.position(solutions().get(190))));

        Cli.run("solve", "--obs", log, "--base", base, "--out", folder).succeeded();
        assertThat(solutions().get(190)).containsEntry("mode", "dgnss");
        Cli.run("solve", "--obs", "a=" + log, "--obs", "b=" + log, "--base", base, "--out", folder)
                .refused("give --nav");
    }

    private static List<ImuSample> samples(String... flags) {
        return Drive.read(flags).stream()
                .flatMap(input ->
                        input.payload() instanceof Payload.Imu batch ? batch.samples().stream() : Stream.empty())
                .toList();
    }

    private static Path file(String name) {
        return Shared.data("../cases/" + name);
    }

    private static String fact(String name, String pointer) throws IOException {
        return new ObjectMapper()
                .readTree(Cli.run("inspect", "--json", file(name)).succeeded().out())
                .at(pointer)
                .asText();
    }

    private Cli solve(Path observations, Path navigation) {
        return Cli.run("solve", "--obs", observations, "--nav", navigation, "--out", folder)
                .succeeded();
    }

    private List<Map<String, String>> solutions() throws IOException {
        return Cli.rows(folder.resolve("solutions.csv"));
    }
}
