package io.fleetfix.clustertests;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.Simulation;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Sends a simulated fleet in real time, beside a vehicle and a source that misbehave in every way. One vehicle
 * is often offline and posts its log afterwards, one repeats itself, and one has its settings changed. It uses two
 * partitions only, so that any others are idle.
 */
final class LiveFleet implements AutoCloseable {
    static final String ROGUE = "rogue";
    static final String OFTEN_OFFLINE = "car-3";
    static final int PER_SECOND = 2;

    private static final String REPEATING = "car-5";
    private static final String RETUNED = "car-7";

    /** So that the simulation's satellite fault, and with it the fleet's alert, falls among the crashes. */
    private static final int FIRST_S = 70;

    private final Topics topics;
    private final Random random = new Random(1);
    private final CompletableFuture<Void> sending;
    private final ByteArrayOutputStream offlineLog = new ByteArrayOutputStream();
    private final Deque<byte[]> recent = new ArrayDeque<>();
    private volatile boolean stopped;

    LiveFleet(Topics topics) {
        this.topics = topics;
        sending = CompletableFuture.runAsync(this::send, task -> new Thread(task).start());
    }

    /** Returns when the broker has everything. */
    @Override
    public void close() {
        stopped = true;
        sending.join();
    }

    private void send() {
        long startMs = (System.currentTimeMillis() / 1000 - FIRST_S) * 1000;
        Simulation simulation = new Simulation(9, 0, PER_SECOND, 1, GpsTime.ofUnixMs(startMs))
                .withImus(number -> number <= 2)
                .withWheels()
                .withBase();
        // Compressed, the flood arrives at once even on a slow machine.
        try (KafkaProducer<byte[], byte[]> producer = topics.producer(
                Map.of("compression.type", "lz4", "delivery.timeout.ms", "900000", "max.block.ms", "900000"))) {
            SourceFaults sources = new SourceFaults(
                    (name, payload) -> send(producer, topics.corrections(), name, Payloads.encode(payload)));
            for (int count = FIRST_S * PER_SECOND; !stopped; count++) {
                LockSupport.parkUntil(startMs + 1000L * count / PER_SECOND);
                for (Input input : simulation.at(count / (double) PER_SECOND)) {
                    byte[] value = Payloads.encode(input.payload());
                    if (input.topic() == Input.Topic.CORRECTIONS) {
                        sources.pass(input, count / PER_SECOND - FIRST_S);
                        send(
                                producer,
                                topics.corrections(),
                                ROGUE + "-source",
                                count % 20 == 0 ? noise(500) : futureClock());
                    } else if (input.payload() instanceof Payload.Imu) {
                        send(producer, topics.observations(), input.key(), value);
                    } else if (input.key().equals(OFTEN_OFFLINE) && count % 20 >= 12) {
                        offlineLog.writeBytes(value);
                    } else if (input.key().equals(REPEATING)) {
                        recent.add(value);
                        (count % 10 == 0 ? recent : List.of(value))
                                .forEach(frame -> send(producer, topics.observations(), REPEATING, frame));
                        if (recent.size() > 15) {
                            recent.remove();
                        }
                    } else if (input.key().equals("car-9")) {
                        misbehave(count - FIRST_S * PER_SECOND, value)
                                .forEach(bad -> send(producer, topics.observations(), ROGUE, bad));
                    } else {
                        int cut = random.nextInt(1, value.length);
                        send(producer, topics.observations(), input.key(), Arrays.copyOf(value, cut));
                        send(
                                producer,
                                topics.observations(),
                                input.key(),
                                Arrays.copyOfRange(value, cut, value.length));
                    }
                }
                if (count % 20 == 3) {
                    postLog(producer, sources);
                }
                if (count % 30 == 0) {
                    String keys = count % 60 == 0 ? "carrier = off" : "integrity.risk = 1e-5";
                    send(producer, topics.observations(), RETUNED, Payloads.encode(new Payload.VehicleSettings(keys)));
                }
            }
            postLog(producer, sources);
        }
    }

    /** Twice, as when the answer is lost. Its first piece comes with the corrections of its time. */
    private void postLog(KafkaProducer<byte[], byte[]> producer, SourceFaults sources) {
        byte[] log = offlineLog.toByteArray();
        offlineLog.reset();
        for (int attempt = 0; attempt < 2 && log.length > 0; attempt++) {
            String upload = Long.toHexString(random.nextLong());
            int cut = random.nextInt(log.length);
            Stream.of(
                            new Payload.CorrectedPiece(
                                    new Payload.LogPiece(upload, Arrays.copyOf(log, cut), false), sources.recalled()),
                            new Payload.LogPiece(upload, Arrays.copyOfRange(log, cut, log.length), true))
                    .forEach(piece -> send(producer, topics.observations(), OFTEN_OFFLINE, Payloads.encode(piece)));
        }
    }

    private List<byte[]> misbehave(int turn, byte[] frame) {
        if (turn == 16) {
            return Collections.nCopies(120, new byte[900_000]);
        }
        if (turn % 50 == 49) {
            return List.of(frame, Payloads.encode(new Payload.Forget()));
        }
        return switch (turn % 5) {
            case 0 -> List.of(noise(300), frame);
            case 1 -> List.of(frame, frame);
            case 2 -> List.of(upload(GpsTime.ofWeek(6220, 0), 2e7), frame);
            case 3 -> List.of(frame, upload(GpsTime.ofWeek(2300, turn), 2e7));
            default -> List.of(upload(GpsTime.ofWeek(2300, 0), Double.NaN), frame);
        };
    }

    /** Through the generated classes, which let a NaN through. */
    private static byte[] upload(long gpsNs, double codeM) {
        var signal = new io.fleetfix.schemas.Observation("G01", "1C", codeM, null, null, null, null, false);
        try {
            return new io.fleetfix.schemas.Upload(new io.fleetfix.schemas.Epoch(gpsNs, List.of(signal)), List.of())
                    .toByteBuffer()
                    .array();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    private static byte[] futureClock() {
        SsrHeader header = new SsrHeader(GpsTime.ofWeek(6220, 0), 5, 0);
        return Payloads.encode(
                new Payload.Corrections(List.of(new SsrClock(Satellite.parse("G01"), header, 900, 0, 0))));
    }

    private byte[] noise(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private void send(KafkaProducer<byte[], byte[]> producer, String topic, String key, byte[] value) {
        int partition = topic.equals(topics.corrections()) ? 0 : key.hashCode() & 1;
        producer.send(new ProducerRecord<>(topic, partition, key.getBytes(UTF_8), value));
    }
}
