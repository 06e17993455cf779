package io.fleetfix.service;

import static java.lang.Math.max;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.Results;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;

/** Runs an archive through Kafka and the Flink job, on topics of its own that are removed afterwards. */
public final class Replay {
    /** A partition without vehicles must still let time pass. */
    private static final long TICK_EVERY_MS = 10_000;

    private final Settings settings;
    private final int parallelism;
    private final Topics topics;
    private long endMs;
    private long uploads;

    public Replay(Topics broker, Settings settings, int parallelism) {
        this.settings = settings;
        this.parallelism = parallelism;
        topics = broker.withPrefix("fleetfix-replay-" + UUID.randomUUID());
    }

    /** Writes all inputs, then runs the job over them. Progress is the share of the job's work that is done. */
    public void run(Iterator<Input> inputs, Results results, DoubleConsumer progress) throws IOException {
        new TopicAdmin(topics).prepare(TopicPlan.archive(parallelism));
        try {
            produce(inputs);
            solve(results, progress);
        } catch (KafkaException | CompletionException failure) {
            throw new IOException("the replay failed: " + ExceptionUtils.getRootCause(failure), failure);
        } finally {
            new TopicAdmin(topics).delete();
        }
    }

    private void produce(Iterator<Input> inputs) {
        AtomicReference<Exception> failure = new AtomicReference<>();
        Callback check = (metadata, exception) -> failure.compareAndSet(null, exception);
        long tickedMs = Long.MIN_VALUE;
        try (KafkaProducer<byte[], byte[]> producer = topics.producer()) {
            while (inputs.hasNext() && failure.get() == null) {
                Input input = inputs.next();
                endMs = input.receivedAtMs();
                List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
                if (endMs >= tickedMs + TICK_EVERY_MS) {
                    tickedMs = endMs;
                    records.add(Ticks.tick(topics.corrections(), 0, endMs));
                    IntStream.range(0, parallelism)
                            .forEach(partition -> records.add(Ticks.tick(topics.observations(), partition, endMs)));
                }
                boolean upload = input.topic() == Input.Topic.OBSERVATIONS;
                uploads += upload ? 1 : 0;
                records.add(new ProducerRecord<>(
                        upload ? topics.observations() : topics.corrections(),
                        null,
                        endMs,
                        input.key().getBytes(UTF_8),
                        Payloads.encode(input.payload())));
                records.forEach(record -> requireNonNull(producer.send(record, check)));
            }
        }
        if (failure.get() != null) {
            throw new KafkaException(failure.get());
        }
    }

    /** The job is never restarted, so at-least-once output is exact, and can be read as it comes. */
    private void solve(Results results, DoubleConsumer progress) throws IOException {
        JobOptions options = new JobOptions(
                topics, settings, TopicPlan.archive(parallelism), DeliveryGuarantee.AT_LEAST_ONCE, false, endMs);
        try (EmbeddedFlink flink = new EmbeddedFlink(parallelism);
                OutputReader output = new OutputReader(topics)) {
            CompletableFuture<Void> job = flink.submit(flink.graph(options));
            long solved = 0;
            while (!job.isDone()) {
                solved += output.poll(results);
                progress.accept(solved / (double) max(1, uploads));
            }
            job.join();
            output.drain(results);
        }
    }
}
