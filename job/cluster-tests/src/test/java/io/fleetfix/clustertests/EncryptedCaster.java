package io.fleetfix.clustertests;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.ServiceFrames;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.testing.TestCaster;
import io.fleetfix.simulation.RawxWriter;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.NavigableMap;
import java.util.stream.Stream;

/** A step for a running service: a real SPARTN stream, encrypted, from a caster, and the receiver that it was for. The service must have its ephemerides. */
final class EncryptedCaster {
    static final String SET = "bayarea-spartn-2020-077/";
    private static final String KEY = "000102030405060708090a0b0c0d0e0f";
    private static final Vector3 ROVER_ECEF_M = new Vector3(-2_705_297.408, -4_283_455.631, 3_861_823.955);

    /** Earlier, the seven satellites stand badly, and a first fix takes minutes. */
    private static final int SKIPPED_EPOCHS = 780;

    private static final int EPOCHS = 100;

    private EncryptedCaster() {}

    static void assertItGivesFixes(Served service, Path folder) throws Exception {
        NavigableMap<Long, byte[]> stream =
                ServiceFrames.encryptedSpartn(Shared.bytes(SET + "corrections.spartn.gz"), KEY);
        try (TestCaster caster = new TestCaster(List.of());
                Socket vehicle = service.upload("van", service.issue("van"));
                Recording rover = new Recording(Shared.data(SET + "rover.obs.gz"), 0)) {
            Files.writeString(
                    service.configFile,
                    "caster.spartn.url = %s/US%ncaster.spartn.keys_file = %s%n"
                            .formatted(caster.url(), Files.writeString(folder.resolve("keys.txt"), KEY)),
                    StandardOpenOption.APPEND);
            eventually(() -> assertThat(caster.clients).hasSize(1));
            List<Epoch> epochs = Stream.generate(rover::next)
                    .limit(SKIPPED_EPOCHS + EPOCHS)
                    .skip(SKIPPED_EPOCHS)
                    .map(item -> asFromUblox(item.epoch()))
                    .toList();
            // An epoch takes the corrections of its own time, so the stream can be sent ahead.
            long lastGpsNs = epochs.get(EPOCHS - 1).gpsNs();
            caster.clients
                    .get(0)
                    .send(ServiceFrames.join(stream.subMap(epochs.get(0).gpsNs() - 120 * GpsTime.NS_PER_S, lastGpsNs)
                            .values()
                            .toArray(byte[][]::new)));
            eventually(() -> assertThat(service.api("/api/sources"))
                    .filteredOn(source -> source.get("name").asText().equals("spartn"))
                    .anyMatch(source -> source.get("age_s").asDouble(Double.NaN)
                            < GpsTime.seconds(GpsTime.ofUnixMs(System.currentTimeMillis()) - lastGpsNs) + 30));
            for (Epoch epoch : epochs) {
                vehicle.getOutputStream().write(RawxWriter.frame(epoch));
            }
            eventually(() -> assertThat(track(service).get("total").asInt()).isEqualTo(EPOCHS));
        }
        assertThat(track(service).get("solutions"))
                .allMatch(solution -> solution.get("mode").asText().equals("ppp"))
                .filteredOn(solution -> solution.get("carrier").asText().equals("fixed"))
                .hasSizeGreaterThan(EPOCHS / 2)
                .allSatisfy(solution -> {
                    assertThat(solution.get("source").asText()).isEqualTo("spartn");
                    assertThat(LiveRtkTest.position(solution)
                                    .minus(ROVER_ECEF_M)
                                    .norm())
                            .isLessThan(0.3);
                });
    }

    private static JsonNode track(Served service) throws Exception {
        return service.api("/api/vehicles/van/track");
    }

    /** Only UBX states the recording's week. It has L2C in place of the receiver's L2W, and needs lock times. */
    private static Epoch asFromUblox(Epoch epoch) {
        return new Epoch(
                epoch.gpsNs(),
                epoch.observations().stream()
                        .filter(one -> one.satellite().constellation() == Constellation.GPS)
                        .filter(one -> one.signal().matches("1C|2W") && one.codeM() > 0)
                        .map(one -> new Observation(
                                one.satellite(),
                                one.signal().replace('W', 'L'),
                                one.codeM(),
                                one.phaseCycles(),
                                one.dopplerHz(),
                                one.cn0DbHz(),
                                Double.isNaN(one.lockTimeS()) ? 60 : one.lockTimeS(),
                                one.halfCycle()))
                        .toList());
    }
}
