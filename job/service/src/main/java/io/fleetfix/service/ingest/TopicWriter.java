package io.fleetfix.service.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.join.run.Input;
import java.io.Closeable;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The way to the input topics. It never gives up on a broker that is slow or away, and never blocks its caller. Each
 * sender waits for one piece to be stored before it offers the next, so what is held in memory is bounded.
 */
public final class TopicWriter implements Inlet, Closeable {
    private static final Duration LAST_CHANCE = Duration.ofSeconds(10);

    private final Topics topics;
    private final KafkaProducer<byte[], byte[]> producer;
    private final ExecutorService handOver =
            Executors.newSingleThreadExecutor(task -> new Thread(task, "fleetfix-writer"));

    public TopicWriter(Topics topics) {
        this.topics = topics;
        String endless = Integer.toString(Integer.MAX_VALUE);
        producer = topics.liveProducer(Map.of(
                "max.block.ms", endless, "delivery.timeout.ms", endless, "enable.idempotence", "true", "acks", "all"));
    }

    @Override
    public CompletableFuture<Void> write(Input.Topic topic, String key, byte[] value) {
        return write(new ProducerRecord<>(topics.of(topic), key.getBytes(UTF_8), value));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback gets the outcome.
    public CompletableFuture<Void> write(ProducerRecord<byte[], byte[]> record) {
        CompletableFuture<Void> stored = new CompletableFuture<>();
        Callback finish = (metadata, failure) -> {
            if (failure == null) {
                stored.complete(null);
            } else {
                stored.completeExceptionally(failure);
            }
        };
        return CompletableFuture.runAsync(() -> producer.send(record, finish), handOver)
                .thenCompose(sent -> stored);
    }

    @Override
    public void close() {
        handOver.shutdown();
        try {
            if (!handOver.awaitTermination(LAST_CHANCE.toSeconds(), TimeUnit.SECONDS)) {
                handOver.shutdownNow();
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        producer.close(LAST_CHANCE);
    }
}
