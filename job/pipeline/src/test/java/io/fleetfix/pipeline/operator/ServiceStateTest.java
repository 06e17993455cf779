package io.fleetfix.pipeline.operator;

import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.ServiceFrames;
import io.fleetfix.positioning.testing.Shared;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The correction services as bytes on the topic, with the stage's state stored and restored after every record. */
class ServiceStateTest {
    private static Collected run(byte[] stream, long receivedGpsNs, int pieceBytes) {
        Codec<CorrectionStage.StageState> states = Codec.of(CorrectionStage.StageState.class);
        Collected out = new Collected();
        CorrectionStage.StageState state = CorrectionStage.StageState.NEW;
        for (int at = 0; at < stream.length; at += pieceBytes) {
            CorrectionStage stage = new CorrectionStage(Settings.DEFAULT, states.fromBare(states.toBare(state)));
            byte[] piece = Arrays.copyOfRange(stream, at, min(stream.length, at + pieceBytes));
            stage.accept("d9", GpsTime.toUnixMs(receivedGpsNs), new Payload.Bytes(piece), out);
            state = stage.state();
        }
        return out;
    }

    /** As the topic holds them when a file is replayed, which also makes arrays comparable. */
    private static List<String> encoded(Collected out) {
        return out.blocks.stream()
                .flatMap(block -> block.items().stream())
                .filter(item -> !(item instanceof CodeBiases || item instanceof PhaseBiases))
                .map(item -> Payloads.decode(Payloads.encode(new Payload.Corrections(List.of(item)))))
                .map(payload -> HexFormat.of().formatHex(Payloads.encode(payload)))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "ssr-samples/clas-2025-157-pattern2.l6.gz, 2369, 504200",
        "ssr-samples/madoca-2025-091.l6.gz, 2360, 173200",
        "ssr-samples/spartn-2024-110-clear.spartn.gz, 2311, 0",
        "tokyo-has-2026-162/corrections.ubx.gz, 2422, 347000"
    })
    void aRestoreChangesNothing(String file, int week, int receivedAtS) {
        byte[] whole = Shared.bytes(file);
        byte[] stream = Arrays.copyOf(whole, min(whole.length, 30_000));
        long receivedGpsNs = GpsTime.ofWeek(week, receivedAtS);
        assertThat(encoded(run(stream, receivedGpsNs, 777)))
                .hasSizeGreaterThan(100)
                .isEqualTo(encoded(run(stream, receivedGpsNs, stream.length)));
    }

    @Test
    void aSecondServiceIsASourceOfItsOwnAndAnEncryptedFrameIsRejected() {
        byte[] payload = ServiceFrames.spartnSatellite(1, 0, 7);
        String orbits = "2800:12 b11:6 0:14 1:4 0:4 b1:40 b1:16 0:10 10:4 77:8 40:13 10:12 10:12";
        byte[] stream = ServiceFrames.join(
                ServiceFrames.spartn(0, Collected.gpsNs(0), 1, payload),
                ServiceFrames.spartn(0, Collected.gpsNs(1), 1, payload, "0".repeat(32)),
                ServiceFrames.hasPage(Collected.gpsNs(2), 1, 0, ServiceFrames.bits(orbits)));
        Collected out = run(stream, Collected.gpsNs(3), 10);
        assertThat(out.blocks).extracting(Block::source).containsExactly("d9", "d9+has");
        assertThat(out.rejects).singleElement().asString().contains("encrypted");
    }
}
