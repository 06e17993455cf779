package io.fleetfix.pipeline.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.junit.jupiter.api.Test;

class CodecTest {
    private static final Satellite G02 = Satellite.parse("G02");
    private static final long GPS_NS = GpsTime.ofWeek(2300, 12.5);
    private static final Payload.Upload UPLOAD = new Payload.Upload(
            new Epoch(GPS_NS, List.of(new Observation(G02, "1C", 2.1e7, Double.NaN, -812.25, 44, 3, true))), List.of());

    @Test
    void anUploadMadeWithTheGeneratedClassesIsTheSameBytes() throws IOException {
        var signal = new io.fleetfix.schemas.Observation("G02", "1C", 2.1e7, null, -812.25, 44.0, 3.0, true);
        ByteBuffer theirs = new io.fleetfix.schemas.Upload(
                        new io.fleetfix.schemas.Epoch(GPS_NS, List.of(signal)), List.of())
                .toByteBuffer();
        assertThat(ByteBuffer.wrap(Payloads.encode(UPLOAD))).isEqualTo(theirs);
        assertThat(Payloads.decode(theirs.array())).isEqualTo(UPLOAD);
    }

    @Test
    void anAlertIsReadWithItsSchemaFileAloneOrAsPlainJson() throws IOException {
        Alert alert = new Finding(AlertKind.SATELLITE_FAULT, List.of(G02), 20.5, Double.NaN, "a \"step\"")
                .ofVehicle("car", Alert.State.RAISED, GPS_NS);
        Schema schema = new Schema.Parser()
                .parse(Shared.ROOT.resolve("schemas/Alert.avsc").toFile());
        GenericRecord read = new BinaryMessageDecoder<GenericRecord>(GenericData.get(), schema)
                .decode(Codec.of(Alert.class).toSingleObject(alert));
        assertThat(read.get("kind")).hasToString("satellite_fault");
        assertThat(read.get("limit")).isNull();
        assertThat(Codec.of(Alert.class).toJson(alert))
                .contains(
                        "\"satellites\": [\"G02\"], \"value\": 20.5, \"limit\": null, \"message\": \"a \\\"step\\\"\"");
    }

    @Test
    void aDamagedRecordIsRejectedAndNeverThrown() {
        Klobuchar klobuchar = new Klobuchar(GPS_NS, new double[4], new double[4]);
        CodeBiases biases = CodeBiases.streamed(G02, GPS_NS, List.of(new CodeBiases.Bias("1C", 1)));
        Random random = new Random(11);
        List<String> reasons = new ArrayList<>();
        for (Payload payload : List.of(
                UPLOAD,
                new Payload.Corrections(
                        List.of(klobuchar, biases, new BaseEpoch(new Vector3(6378e3, 0, 0), UPLOAD.epoch()))))) {
            byte[] good = Payloads.encode(payload);
            for (int trial = 0; trial < 5000; trial++) {
                byte[] bad =
                        Arrays.copyOf(good, random.nextInt(4) == 0 ? 11 + random.nextInt(good.length) : good.length);
                bad[10 + random.nextInt(bad.length - 10)] = (byte) random.nextInt();
                if (Payloads.decode(bad) instanceof Payload.Unusable unusable) {
                    reasons.add(unusable.reason());
                    assertThat(unusable.bytes()).isEqualTo(bad);
                }
            }
        }
        assertThat(reasons).hasSizeGreaterThan(3000);
    }

    @Test
    void aRecordOfAnEarlierVersionIsRead() throws IOException {
        try (InputStream in = getClass().getResourceAsStream("/format-1/reject.bin")) {
            Reject reject = Codec.of(Reject.class).fromSingleObject(in.readAllBytes());
            assertThat(reject)
                    .extracting(Reject::key, Reject::offset, Reject::reason, Reject::cause)
                    .containsExactly("car-1", 42L, "not an intact frame", Rejects.Cause.INVALID);
        }
    }

    @Test
    void aHugeFieldIsNotQuotedWhole() throws IOException {
        var signal =
                new io.fleetfix.schemas.Observation("G".repeat(900_000), "1C", 2.1e7, null, null, null, null, true);
        byte[] bytes = new io.fleetfix.schemas.Upload(new io.fleetfix.schemas.Epoch(GPS_NS, List.of(signal)), List.of())
                .toByteBuffer()
                .array();
        assertThat(((Payload.Unusable) Payloads.decode(bytes)).reason()).hasSizeLessThan(1000);
    }
}
