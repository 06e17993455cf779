package io.fleetfix.analysis.bench;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.Scratch;
import io.fleetfix.service.history.History;
import io.fleetfix.service.history.Recorder;
import io.fleetfix.service.history.RecorderThread;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.flink.connector.base.DeliveryGuarantee;

/** What history costs beside the job, and how quickly it answers when it is large. */
public record HistoryBench(Sheet sheet, int vehicles, int seconds) {
    private static final long HOUR_MS = 3_600_000;
    /** As the recorder's merges leave them for 5,000 vehicles: an eighth of the fleet for 43 minutes. */
    private static final int FILE_VEHICLES = 625;

    private static final int FILE_SECONDS = 2560;
    /** For a run of the default length. */
    private static final double ROWS_PER_SECOND_OF_RUN = 1e8 / 300;

    public void run() throws IOException, InterruptedException {
        try (Scratch scratch = new Scratch("fleetfix-history-")) {
            Path recorded = scratch.folder.resolve("recorded");
            record(recorded);
            query(recorded, scratch.folder.resolve("large"));
        } catch (SQLException failure) {
            throw new IOException(failure.getMessage(), failure);
        }
    }

    private void record(Path folder) throws IOException, InterruptedException {
        sheet.heading("History beside the job: " + vehicles + " vehicles at 1 Hz for " + seconds + " s");
        try (EmbeddedKafka kafka = new EmbeddedKafka();
                EmbeddedFlink flink = new EmbeddedFlink(Runtime.getRuntime().availableProcessors())) {
            Topics topics = new Topics(kafka.address(), "bench");
            CompletableFuture<Void> job = flink.submit(flink.graph(JobOptions.live(
                    topics,
                    Settings.DEFAULT,
                    TopicPlan.live(TopicPlan.DEFAULT_PARTITIONS),
                    DeliveryGuarantee.EXACTLY_ONCE)));
            try (Load load = new Load(vehicles, seconds);
                    RecorderThread recorder = new RecorderThread(
                            () -> new Recorder(
                                    topics, folder, Duration.ofDays(1), false, line -> sheet.line("  %s", line)),
                            line -> sheet.line("  %s", line))) {
                // The trial counts CPU time from the end of its first quarter, and so must this.
                CompletableFuture<Duration> warmCpu = CompletableFuture.supplyAsync(
                        recorder::cpuTime,
                        CompletableFuture.delayedExecutor(
                                load.dueMs(seconds / 4, 0) - System.currentTimeMillis(), TimeUnit.MILLISECONDS));
                Trial trial = new Trial(load, topics);
                trial.run(job);
                boolean keptUp = Recorder.awaitOther(topics, folder, Duration.ofSeconds(15));
                double historyUs = recorder.cpuTime().minus(warmCpu.join()).toNanos()
                        / 1000.0
                        / (seconds - seconds / 4)
                        / vehicles;
                double share = historyUs / (trial.cpuPerRecordUs() - historyUs);
                double bytes = size(folder) / ((double) vehicles * seconds);
                sheet.line(
                        "  %.1f us of CPU a solution, %.1f %% more than the job and its broker; %.1f bytes a solution",
                        historyUs, 100 * share, bytes);
                sheet.verdict(
                        "all stored 15 s after the last commit, with at most 15 % more CPU and 60 bytes a solution",
                        keptUp && share <= 0.15 && bytes <= 60);
            }
        }
    }

    private void query(Path recorded, Path folder) throws IOException, SQLException {
        int filesEach = (int) Math.ceil(
                seconds * ROWS_PER_SECOND_OF_RUN / FILE_VEHICLES / FILE_SECONDS / TopicPlan.DEFAULT_PARTITIONS);
        long spanMs = 1000L * FILE_SECONDS * filesEach;
        sheet.heading(
                "One vehicle's hour out of " + spanMs / 1000 * FILE_VEHICLES * TopicPlan.DEFAULT_PARTITIONS + " rows");
        fill(recorded, folder, filesEach);
        History history = new History(folder);
        Random random = new Random(1);
        long[] tookMs = new long[9];
        int rows = 0;
        for (int i = 0; i < tookMs.length; i++) {
            long fromMs = 1000 * random.nextLong(max(1, (spanMs - HOUR_MS) / 1000));
            String vehicle = "car-" + random.nextInt(FILE_VEHICLES * TopicPlan.DEFAULT_PARTITIONS);
            long startNs = System.nanoTime();
            rows = history.page(vehicle, new Span(fromMs, fromMs + HOUR_MS - 1), 5000)
                    .solutions()
                    .size();
            tookMs[i] = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNs);
            if (rows != min(HOUR_MS, spanMs) / 1000) {
                throw new IOException("history gave " + rows + " rows of " + vehicle);
            }
        }
        Arrays.sort(tookMs);
        sheet.line(
                "  %d rows in %d ms at the median of %d queries, and %d ms at worst",
                rows, tookMs[tookMs.length / 2], tookMs.length, tookMs[tookMs.length - 1]);
        sheet.verdict("under a second", tookMs[tookMs.length - 1] < 1000);
    }

    /** Repeats the recorded rows under other names and times, from 1970 on, as files and manifests of the usual shape. */
    private static void fill(Path recorded, Path folder, int filesEach) throws IOException, SQLException {
        int partitions = TopicPlan.DEFAULT_PARTITIONS;
        Files.createDirectories(folder.resolve("manifests"));
        Files.createDirectories(folder.resolve("solutions"));
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement sql = connection.createStatement()) {
            sql.execute(
                    "CREATE TABLE seed AS SELECT *, row_number() OVER (ORDER BY vehicle, time_utc) - 1 AS place FROM read_parquet("
                            + quoted(recorded.resolve("solutions/*/*.parquet")) + ", hive_partitioning = false)");
            sql.execute("SET VARIABLE seeds = (SELECT count(*) FROM seed)");
            sql.execute(
                    "CREATE TABLE places AS SELECT n // %1$d AS car, n %% %1$d AS tick, n %% getvariable('seeds') AS place FROM range(%2$d) numbers(n)"
                            .formatted(FILE_SECONDS, FILE_VEHICLES * FILE_SECONDS));
            sql.execute("CREATE TABLE tile AS SELECT * EXCLUDE (place) FROM seed JOIN places USING (place)");
            for (int partition = 0; partition < partitions; partition++) {
                List<Object> files = new ArrayList<>();
                for (long firstS = 0; firstS < (long) filesEach * FILE_SECONDS; firstS += FILE_SECONDS) {
                    String path = "solutions/" + partition + "-" + firstS + ".parquet";
                    sql.execute(
                            "COPY (SELECT * EXCLUDE (car, tick) REPLACE ('car-' || (car * %d + %d) AS vehicle, to_timestamp(tick + %d) AS time_utc) FROM tile ORDER BY vehicle, time_utc) TO %s (COMPRESSION zstd, COMPRESSION_LEVEL 1, WRITE_BLOOM_FILTER false, PARQUET_VERSION v2)"
                                    .formatted(partitions, partition, firstS, quoted(folder.resolve(path))));
                    files.add(Map.of(
                            "path", path, "first_ms", 1000 * firstS, "last_ms", 1000 * (firstS + FILE_SECONDS - 1)));
                }
                Files.writeString(
                        folder.resolve("manifests/solutions-" + partition + ".json"),
                        Json.of(Map.of("format", 1, "topic_id", "", "files", files)));
            }
        }
    }

    private static String quoted(Path path) {
        return "'" + path.toString().replace("'", "''") + "'";
    }

    private static long size(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile)
                    .mapToLong(file -> file.toFile().length())
                    .sum();
        }
    }
}
