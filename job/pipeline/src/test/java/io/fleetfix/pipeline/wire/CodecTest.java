package io.fleetfix.pipeline.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.kafka.Outputs;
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
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
                        List.of(klobuchar, biases, new BaseEpoch(new Vector3(6378e3, 0, 0), UPLOAD.epoch(), 0, ""))))) {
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
    void everyFormOfTheOutputIsRead() throws IOException {
        Alert alert = new Finding(AlertKind.SATELLITE_FAULT, List.of(G02), 20.5, Double.NaN, "é \"\n")
                .ofVehicle("car", Alert.State.RAISED, GPS_NS);
        Codec<Alert> codec = Codec.of(Alert.class);
        for (byte[] value : List.of(
                codec.toSingleObject(alert), codec.toJson(alert).getBytes(UTF_8), codec.toRegistryFraming(alert, 7))) {
            assertThat(Outputs.read(Alert.class, new ConsumerRecord<>("alerts", 0, 0, null, value)))
                    .isEqualTo(alert);
        }
        Reject reject =
                new Reject("topic", 1, 2, 3, "car", "why", new byte[] {0, '"', -128, -1}, Rejects.Cause.DAMAGED);
        assertThat(Codec.of(Reject.class)
                        .fromJson(Codec.of(Reject.class).toJson(reject).getBytes(UTF_8)))
                .usingRecursiveComparison()
                .isEqualTo(reject);
    }

    @Test
    void inputInARegistrysFramingIsNamedButZerosOfAStreamAreNot() {
        assertThat(Payloads.decode(Codec.of(Payload.Upload.class).toRegistryFraming(UPLOAD, 42)))
                .isInstanceOfSatisfying(Payload.Unusable.class, unusable -> assertThat(unusable.reason())
                        .contains("Upload", "Schema Registry", "id 42"));
        assertThat(Payloads.decode(new byte[] {0, 0, 0, 0, 42, 0, 0})).isInstanceOf(Payload.Bytes.class);
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                Payload.Upload.class,
                Payload.Imu.class,
                Payload.Corrections.class,
                Payload.LogPiece.class,
                Payload.VehicleSettings.class,
                Solution.class,
                Alert.class,
                Reject.class,
                Received.class
            })
    void aTopicsSchemaFileParsesByItself(Class<?> type) throws IOException {
        Path file = Shared.ROOT.resolve("schemas/" + type.getSimpleName() + ".avsc");
        assertThat(new Schema.Parser().parse(file.toFile()))
                .isEqualTo(Codec.of(type).schema());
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
