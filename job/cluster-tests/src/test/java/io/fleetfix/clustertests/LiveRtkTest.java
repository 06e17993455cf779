package io.fleetfix.clustertests;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.net.Gga;
import io.fleetfix.service.testing.TestCaster;
import io.fleetfix.simulation.RawxWriter;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A real base from a caster's table and a real drive by NTRIP, through {@code serve}. */
@Timeout(500)
class LiveRtkTest {
    private static final Vector3 BASE_ECEF_M = new Vector3(-2_430_697.699, -4_704_189.201, 3_544_329.103);
    private static final int EPOCHS = 90;
    private static final int L6_FRAME_BYTES = 250;

    @Test
    void aCastersBaseAndAnUploadGiveFixedSolutions(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder)
            throws Exception {
        NavigableMap<Long, Epoch> base = epochs("base.obs.gz");
        List<Epoch> rover =
                epochs("rover.obs.gz").values().stream().limit(EPOCHS).toList();
        try (TestCaster caster = new TestCaster(List.of(
                        TestCaster.line("FAR", Geodetic.ofDegrees(35, -117, 0), 2),
                        TestCaster.line("UCR", Geodetic.of(BASE_ECEF_M), 2)));
                Served service = new Served(folder, "join.lag_s = 0\n", "--parallelism", "1");
                Socket vehicle = service.upload("car", service.issue("car"))) {
            service.addProducts(EncryptedCaster.SET + "broadcast.nav.gz", "ucr-riverside-2020/broadcast.nav.gz");
            EncryptedCaster.assertItGivesFixes(service, folder);
            // The caster is added while the vehicle's upload is open.
            Files.writeString(service.configFile, "caster.ucr.url = " + caster.url() + "\n", StandardOpenOption.APPEND);
            // Its first position brings the base. An epoch that overtakes the ephemerides gives none.
            int sent = 0;
            while (caster.clients.isEmpty() && sent < EPOCHS / 4) {
                vehicle.getOutputStream().write(RawxWriter.frame(rover.get(sent++)));
                Thread.sleep(1000);
            }
            eventually(() -> assertThat(caster.clients)
                    .extracting(client -> client.mountpoint)
                    .containsExactly("UCR"));
            for (Epoch epoch : rover.subList(sent, EPOCHS)) {
                byte[] frames = RtcmWriter.frames(
                        1,
                        BASE_ECEF_M,
                        base.floorEntry(epoch.gpsNs() + NS_PER_S / 2).getValue());
                caster.clients.forEach(client -> client.send(frames));
                Thread.sleep(100);
                vehicle.getOutputStream().write(RawxWriter.frame(epoch));
            }
            eventually(() -> assertThat(
                            service.api("/api/vehicles/car/track").get("total").asInt())
                    .isEqualTo(EPOCHS));

            List<JsonNode> fixed = service.api("/api/vehicles/car/track")
                    .get("solutions")
                    .valueStream()
                    .filter(solution -> solution.get("carrier").asText().equals("fixed"))
                    .toList();
            NavigableMap<Long, Vector3> truth = truth();
            assertThat(fixed)
                    .hasSizeGreaterThan(EPOCHS / 2)
                    .allSatisfy(solution -> {
                        Vector3 ecefM = position(solution);
                        Vector3 truthM =
                                truth.get(Math.round(solution.get("gps_tow").asDouble()));
                        assertThat(truthM == null ? 0 : ecefM.minus(truthM).norm())
                                .isLessThan(0.1);
                        assertThat(solution.get("source").asText()).isEqualTo("ucr/UCR");
                        assertThat(solution.get("base_distance_m").asDouble()).isBetween(500.0, 1500.0);
                    })
                    .anyMatch(solution ->
                            truth.containsKey(Math.round(solution.get("gps_tow").asDouble())));
            assertNearestGivesPhasesFromClasWhereNoBaseIs(service, folder);
        }
    }

    /** The stream is sent up to the drive's start. The virtual base then goes on in the recording's time. */
    private static void assertNearestGivesPhasesFromClasWhereNoBaseIs(Served service, Path folder) throws Exception {
        String set = "kamakura-clas-2021-265/";
        service.addProducts(set + "clas_grid.def", set + "broadcast.nav.gz");
        Path received = folder.resolve("nearest.rtcm3");
        try (TestCaster qzss = new TestCaster(List.of());
                Socket rover = new Socket(InetAddress.getLoopbackAddress(), service.ntripPort)) {
            Files.writeString(
                    service.configFile, "caster.qzss.url = " + qzss.url() + "/L6\n", StandardOpenOption.APPEND);
            rover.setSoTimeout(60_000);
            rover.getOutputStream()
                    .write(("GET /NEAREST HTTP/1.0\r\n\r\n"
                                    + Gga.of(Geodetic.ofDegrees(35.342, 139.522, 48), Instant.now()))
                            .getBytes(ISO_8859_1));
            eventually(() -> assertThat(qzss.clients).hasSize(1));
            qzss.clients.get(0).send(Arrays.copyOf(Shared.bytes(set + "corrections.l6.gz"), 130 * L6_FRAME_BYTES));
            Files.write(received, rover.getInputStream().readNBytes(4000));
        }
        Path out = folder.resolve("kamakura");
        service.run(
                "solve",
                "--obs",
                Shared.data(set + "rover.obs.gz"),
                "--nav",
                Shared.data(set + "broadcast.nav.gz"),
                "--base",
                received,
                "--out",
                out);

        // The car still stands where the reference begins. Only a base's phases have an age.
        List<String[]> rows = Files.readAllLines(out.resolve("solutions.csv")).stream()
                .map(row -> row.split(",", -1))
                .toList();
        List<String> columns = List.of(rows.get(0));
        String[] first = rows.stream()
                .skip(1)
                .filter(row -> !row[columns.indexOf("base_age_s")].isEmpty())
                .findFirst()
                .orElseThrow();
        assertThat(Double.parseDouble(first[columns.indexOf("lat_deg")])).isCloseTo(35.342058, within(3e-6));
        assertThat(Double.parseDouble(first[columns.indexOf("lon_deg")])).isCloseTo(139.521986, within(3e-6));
    }

    static Vector3 position(JsonNode solution) {
        return Geodetic.ofDegrees(
                        solution.get("lat_deg").asDouble(),
                        solution.get("lon_deg").asDouble(),
                        solution.get("height_m").asDouble())
                .ecefM();
    }

    /** With only the signals that have both a code and a phase, as MSM4 needs. */
    private static NavigableMap<Long, Epoch> epochs(String file) {
        NavigableMap<Long, Epoch> epochs = new TreeMap<>();
        try (Recording recording = new Recording(Shared.data("ucr-riverside-2020/" + file), 0)) {
            for (Item item; (item = recording.next()) != null; ) {
                epochs.put(
                        item.gpsNs(),
                        new Epoch(
                                item.gpsNs(),
                                item.epoch().observations().stream()
                                        .filter(one -> one.codeM() > 0 && one.phaseCycles() > 0)
                                        .toList()));
            }
        }
        return epochs;
    }

    /** By the nearest second of the week. */
    private static NavigableMap<Long, Vector3> truth() {
        NavigableMap<Long, Vector3> truth = new TreeMap<>();
        Shared.text("ucr-riverside-2020/truth.csv")
                .lines()
                .skip(1)
                .map(line -> Stream.of(line.split(","))
                        .limit(5)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .forEach(row -> truth.put(
                        Math.round(row[1]),
                        Geodetic.ofDegrees(row[2], row[3], row[4]).ecefM()));
        return truth;
    }
}
