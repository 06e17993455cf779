package io.fleetfix.analysis.bench;

import static java.lang.Math.max;

import io.fleetfix.pipeline.FleetfixJob;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.EmbeddedKafka;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The whole job with its broker, in this process, with a checkpoint every 10 s. As in {@code serve}, each append is synced. */
public record JobBench(Sheet sheet, int vehicles, int seconds) {
    /** A lag that grows by less than this over the run is noise: it is a tenth of the time between checkpoints. */
    private static final long STEADY_MS = 1000;

    /** Of a record, as a multiple of one in the job without GNSS work. */
    private static final double MOST_CODE_OVER_EMPTY = 2.5;

    private static final double MOST_CARRIER_OVER_EMPTY = 4.5;

    /** At half the load. */
    public void latency(Workload workload) throws IOException, InterruptedException {
        sheet.heading("From received_at to the solutions topic, with " + workload.title + ": " + vehicles / 2
                + " vehicles, at-least-once output");
        Histogram ms = trial(workload, vehicles / 2, max(10, seconds * 2 / 5), DeliveryGuarantee.AT_LEAST_ONCE, true)
                .latenciesMs();
        sheet.line(
                "  median %d ms, 99th percentile %d ms, worst %d ms",
                ms.getValueAtPercentile(50), ms.getValueAtPercentile(99), ms.getMaxValue());
        sheet.verdict("99 % within 500 ms", ms.getValueAtPercentile(99) <= 500);
    }

    /** Returns the CPU time for each record, in microseconds. */
    public double throughput(Workload workload) throws IOException, InterruptedException {
        sheet.heading("The whole job with " + workload.title + ": " + vehicles + " vehicles at " + workload.hertz
                + " Hz for " + seconds + " s, exactly-once output");
        Trial full = trial(workload, vehicles, seconds, DeliveryGuarantee.EXACTLY_ONCE, true);
        long[] lagsMs = IntStream.range(0, 5)
                .mapToLong(fifth -> full.lagsMs(fifth * seconds / 5, (fifth + 1) * seconds / 5)
                        .getValueAtPercentile(50))
                .toArray();
        sheet.line("  median lag in each fifth of the run: %s ms", Arrays.toString(lagsMs));
        sheet.verdict("no growing lag", lagsMs[4] <= LongStream.of(lagsMs).min().orElseThrow() + STEADY_MS);
        sheet.line("  CPU per record %.0f us", full.cpuPerRecordUs());
        return full.cpuPerRecordUs();
    }

    /** The empty job runs second, so that none of its time is the compiler's warm-up. */
    public void againstEmptyJob(Workload workload) throws IOException, InterruptedException {
        double fullUs = throughput(workload);
        double emptyUs = trial(Workload.CODE, vehicles, max(10, seconds / 5), DeliveryGuarantee.EXACTLY_ONCE, false)
                .cpuPerRecordUs();
        sheet.line("  with no GNSS work %.0f us: ratio %.2f", emptyUs, fullUs / emptyUs);
        double most = workload == Workload.CODE ? MOST_CODE_OVER_EMPTY : MOST_CARRIER_OVER_EMPTY;
        sheet.verdict("at most " + most + " times the empty job", fullUs <= most * emptyUs);
    }

    private static Trial trial(Workload workload, int vehicles, int seconds, DeliveryGuarantee delivery, boolean gnss)
            throws IOException, InterruptedException {
        int parallelism = Runtime.getRuntime().availableProcessors();
        try (EmbeddedKafka kafka = new EmbeddedKafka(null, Map.of("log.flush.interval.messages", "1"));
                EmbeddedFlink flink = new EmbeddedFlink(parallelism)) {
            Topics topics = new Topics(kafka.address(), "bench");
            JobOptions options = JobOptions.live(
                    topics, workload.settings(), TopicPlan.live(TopicPlan.DEFAULT_PARTITIONS), delivery);
            StreamExecutionEnvironment env = flink.environment();
            if (gnss) {
                FleetfixJob.define(env, options);
            } else {
                FleetfixJob.define(env, options, new NoGnss());
            }
            CompletableFuture<Void> job = flink.submit(env.getStreamGraph().getJobGraph());
            try (Load load = new Load(workload, vehicles, seconds)) {
                Trial trial = new Trial(load, topics);
                trial.run(job);
                return trial;
            }
        }
    }
}
