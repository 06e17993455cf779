package io.fleetfix.analysis.bench;

import static java.lang.Math.max;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.OperatingSystemMXBean;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** One run of a load through the broker and the job, in real time. The sender and the reader share their processors. */
final class Trial {
    private static final String HARNESS = "bench-harness";
    private static final long DRAIN_MS = 120_000;
    private static final double LEAST_CARRIER_SHARE = 0.8;

    private final Load load;
    private final Topics topics;

    /** By epoch and vehicle: the broker's time of each epoch, and of its solution. */
    private final long[][] receivedMs;

    private final long[][] solvedMs;
    private final int warmEpochs;
    private long solved;
    private long corrected;
    private long warmCpuNs;
    private double cpuUs;

    Trial(Load load, Topics topics) {
        this.load = load;
        this.topics = topics;
        receivedMs = new long[load.epochs][load.vehicles];
        solvedMs = new long[load.epochs][load.vehicles];
        warmEpochs = load.epochs / 4;
    }

    void run(CompletableFuture<Void> job) throws IOException, InterruptedException {
        Thread reader = new Thread(() -> read(job), HARNESS);
        reader.start();
        try (KafkaProducer<byte[], byte[]> producer = topics.producer(Map.of("client.id", HARNESS))) {
            load.play((epoch, vehicle, value) -> send(producer, epoch, vehicle, value));
            cpuUs = (jobCpuNs() - warmCpuNs) / 1000.0 / (load.epochs - warmEpochs) / load.vehicles;
        } finally {
            reader.join();
        }
        if (job.isDone()) {
            job.join();
        }
        long epochs = (long) load.epochs * load.vehicles;
        // The carrier's first epochs, and those just after a slip, are code solutions.
        if (solved != epochs || corrected < (load.workload == Workload.CODE ? epochs : LEAST_CARRIER_SHARE * epochs)) {
            throw new IOException("of " + epochs + " epochs, " + solved + " were solved in time, and " + corrected
                    + " of them with " + load.workload.title + " and corrections");
        }
    }

    /** Of the whole process less the sender and the reader, after the first quarter. */
    double cpuPerRecordUs() {
        return cpuUs;
    }

    /** From {@code received_at} to the solutions topic, after the first quarter. */
    Histogram latenciesMs() {
        return histogram(warmEpochs, load.epochs, false);
    }

    /** From when each epoch was due, so that a sender that falls behind counts too. */
    Histogram lagsMs(int fromS, int toS) {
        return histogram(fromS * load.workload.hertz, toS * load.workload.hertz, true);
    }

    private Histogram histogram(int fromEpoch, int toEpoch, boolean fromDue) {
        Histogram histogram = new Histogram(3);
        for (int epoch = fromEpoch; epoch < toEpoch; epoch++) {
            for (int vehicle = 0; vehicle < load.vehicles; vehicle++) {
                long sinceMs = fromDue ? load.dueMs(epoch, vehicle) : receivedMs[epoch][vehicle];
                histogram.recordValue(max(0, solvedMs[epoch][vehicle] - sinceMs));
            }
        }
        return histogram;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // An epoch that fails to be sent is missed among the solutions.
    private void send(KafkaProducer<byte[], byte[]> producer, int epoch, int vehicle, byte[] value) {
        if (vehicle < 0) {
            producer.send(new ProducerRecord<>(
                    topics.corrections(), Load.name(vehicle).getBytes(UTF_8), value));
            return;
        }
        if (epoch == warmEpochs && vehicle == 0) {
            warmCpuNs = jobCpuNs();
        }
        producer.send(
                new ProducerRecord<>(topics.observations(), Load.name(vehicle).getBytes(UTF_8), value),
                (stored, failure) -> receivedMs[epoch][vehicle] = stored.timestamp());
    }

    private void read(CompletableFuture<Void> job) {
        int[] counts = new int[load.vehicles];
        long endMs = load.dueMs(load.epochs, 0) + DRAIN_MS;
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            consumer.assign(Topics.partitions(consumer, topics.solutions()));
            while (solved < (long) load.epochs * load.vehicles && !job.isDone() && System.currentTimeMillis() < endMs) {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(200))) {
                    Solution solution = Codec.of(Solution.class).fromSingleObject(record.value());
                    int vehicle = Load.number(solution.vehicle());
                    solvedMs[counts[vehicle]++][vehicle] = record.timestamp();
                    solved++;
                    corrected += load.workload.didItsWork(solution) ? 1 : 0;
                }
            }
        }
    }

    /** Call it on the sender's thread. */
    private static long jobCpuNs() {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        long harnessNs = threads.getCurrentThreadCpuTime()
                + Stream.of(threads.getThreadInfo(threads.getAllThreadIds()))
                        .filter(thread ->
                                thread != null && thread.getThreadName().endsWith(HARNESS))
                        .mapToLong(thread -> threads.getThreadCpuTime(thread.getThreadId()))
                        .sum();
        return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime() - harnessNs;
    }
}
