package io.fleetfix.clustertests;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fleetfix.archive.write.Text;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.support.TopicReading;
import io.fleetfix.simulation.Simulation;
import java.io.ByteArrayOutputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A day in the life of {@code serve}, with a simulated vehicle and no outside program. */
@Timeout(400)
class OfflineVehicleTest {
    private static final int OFFLINE_S = 30;
    private static final int SECONDS = 50;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final long startMs = (System.currentTimeMillis() / 1000 - SECONDS) * 1000;

    @Test
    void aPostedLogFillsItsGapOnceThroughAKill() throws Exception {
        int kafkaPort = JavaProcess.freePort();
        try (Served service = new Served(
                folder,
                "join.lag_s = 0",
                "--parallelism",
                "1",
                "--kafka-port",
                "" + kafkaPort,
                "--output",
                "json",
                "--retention-hours",
                "48")) {
            Topics topics = new Topics("127.0.0.1:" + kafkaPort, "fleetfix");
            List<byte[]> frames = sendCorrections(topics);
            String token = service.issue("car-1");
            try (Socket live = service.upload("car-1", token)) {
                live.getOutputStream().write(joined(frames.subList(OFFLINE_S, 40)));
                eventually(() -> assertThat(service.api("/api/vehicles/car-1").get("track"))
                        .hasSize(10));
                assertThat(service.postLog("car-1", token, joined(frames.subList(0, 40))))
                        .isEqualTo(200);
                service.run("vehicle", "set", "--data", service.data, "car-1", "specification.horizontal_m=0.01");
                live.getOutputStream().write(joined(frames.subList(40, SECONDS)));
                eventually(() -> assertThat(service.api("/api/vehicles/car-1").get("track"))
                        .hasSize(20));
            }
            assertTheRulesFindTheirMetrics(service);
            service.process.crash();
            service.awaitHealth();
            assertThat(service.postLog("car-1", token, joined(frames))).isEqualTo(200);

            eventually(() -> assertThat(service.api("/api/vehicles/car-1/track")
                            .get("total")
                            .asInt())
                    .isEqualTo(SECONDS));
            JsonNode track = service.api("/api/vehicles/car-1/track").get("solutions");
            assertThat(track.findValuesAsText("time_utc"))
                    .isEqualTo(IntStream.range(0, SECONDS).mapToObj(this::utc).toList());
            assertThat(track.findValuesAsText("late"))
                    .isEqualTo(IntStream.range(0, SECONDS)
                            .mapToObj(second -> "" + (second < OFFLINE_S))
                            .toList());
            assertThat(track.findValuesAsText("spec_met").subList(39, 41)).containsExactly("true", "false");
            assertThat(service.run(
                            "history",
                            "--data",
                            service.data,
                            "--from",
                            utc(10),
                            "--to",
                            utc(19),
                            "--out",
                            folder.resolve("past")))
                    .startsWith("10 solutions of 1 vehicle");
            assertThat(committedValues(topics)).hasSize(SECONDS).allMatch(value -> value.startsWith("{\"vehicle\""));
            assertThat(retentionMs(topics)).isEqualTo("172800000");
        }
    }

    private static void assertTheRulesFindTheirMetrics(Served service) throws Exception {
        List<String> wanted = Pattern.compile("\\b(flink_\\w+|fleetfix_(?!paging|pages)\\w+)")
                .matcher(Files.readString(Shared.ROOT.resolve("deploy/alert-rules.yaml")))
                .results()
                .map(MatchResult::group)
                .toList();
        assertThat(wanted).hasSizeGreaterThan(12);
        eventually(() -> assertThat(service.metrics().lines().map(line -> line.split("[ {]")[0]))
                .containsAll(wanted));
        assertThat(service.metrics()).containsPattern("fleetfix_mode_epochs\\{mode=\"ppp\".*} [1-9]");
    }

    /** Gives the vehicle's frames. */
    private List<byte[]> sendCorrections(Topics topics) {
        Simulation simulation = new Simulation(1, 0, 1, 1, GpsTime.ofUnixMs(startMs));
        List<byte[]> frames = new ArrayList<>();
        try (KafkaProducer<byte[], byte[]> producer = topics.producer()) {
            for (int second = -Simulation.LEAD_S; second < SECONDS; second++) {
                for (Input input : simulation.at(second)) {
                    if (input.payload() instanceof Payload.Bytes frame) {
                        frames.add(frame.bytes());
                    } else {
                        producer.send(new ProducerRecord<>(
                                topics.corrections(), input.key().getBytes(UTF_8), Payloads.encode(input.payload())));
                    }
                }
            }
        }
        return frames;
    }

    private static List<String> committedValues(Topics topics) {
        List<String> values = new ArrayList<>();
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            for (TopicPartition partition : Topics.partitions(consumer, topics.solutions())) {
                TopicReading.read(
                        consumer,
                        partition,
                        0,
                        TopicReading.end(consumer, partition),
                        record -> values.add(new String(record.value(), UTF_8)));
            }
        }
        return values;
    }

    private static String retentionMs(Topics topics) throws Exception {
        ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, topics.observations());
        try (Admin admin = new TopicAdmin(topics).admin()) {
            return admin.describeConfigs(List.of(topic))
                    .all()
                    .get()
                    .get(topic)
                    .get("retention.ms")
                    .value();
        }
    }

    private String utc(int second) {
        return Text.utc(Instant.ofEpochMilli(startMs + 1000L * second));
    }

    private static byte[] joined(List<byte[]> frames) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        frames.forEach(all::writeBytes);
        return all.toByteArray();
    }
}
