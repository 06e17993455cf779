package io.fleetfix.service.history;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static io.fleetfix.service.testing.Samples.START_MS;
import static io.fleetfix.service.testing.Samples.alert;
import static io.fleetfix.service.testing.Samples.solution;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.testing.TestBroker;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(240)
class HistoryTest {
    private static final Duration MONTH = Duration.ofDays(30);
    private static final String ODD = "o'); DROP TABLE x; -- %s \0 ü/track";

    @TempDir
    Path temporary;

    private Path folder;
    private History history;
    private Topics topics;

    @BeforeEach
    void start() throws IOException {
        folder = temporary.resolve("it's a [fleet]*");
        history = new History(folder);
        topics = TestBroker.topics();
    }

    @Test
    void whatWasPublishedComesBackAsTheSameFilesHoweverOftenItWasDelivered() throws Exception {
        List<Record> published = new ArrayList<>();
        for (int second = 0; second < 20; second++) {
            published.addAll(List.of(solution("van-7", second), solution(ODD, second + 0.002, Mode.NONE, Double.NaN)));
        }
        published.addAll(List.of(
                alert(AlertKind.NO_FIX, ODD, 3, 3),
                alert(AlertKind.NO_FIX, ODD, 3, 15),
                alert(AlertKind.FLEET_SATELLITE_FAULT, "fleet/G05", 4, 4, "G05")));
        record(published.subList(0, 30));
        record(published.subList(10, 42));
        TestBroker.publish(topics, published.subList(36, 43));
        record(published.subList(36, 43));

        try (ResultFolder expected = new ResultFolder(temporary.resolve("expected"), false, Set.of());
                ResultFolder actual = new ResultFolder(temporary.resolve("actual"), false, Set.of())) {
            published.forEach(one -> {
                if (one instanceof Solution solution) {
                    expected.solution(solution);
                } else {
                    expected.alert((Alert) one);
                }
            });
            history.read(Set.of(), Span.ALWAYS, actual);
            expected.commit();
            actual.commit();
        }
        for (String file : List.of("solutions.csv", "alerts.jsonl")) {
            assertThat(temporary.resolve("actual/" + file))
                    .hasSameTextualContentAs(temporary.resolve("expected/" + file), UTF_8);
        }
        assertThat(folder.resolve("solutions").toFile().list())
                .containsExactlyInAnyOrder("day=2026-03-01", "day=2026-03-02");
        assertThat(rowsOnDisk()).isEqualTo(40);
        assertThat(history.page(ODD, Span.ALWAYS, 100).solutions()).hasSize(20);
    }

    @Test
    void aBacklogLandsAtItsOwnTimeAndSupersedesPredictions() throws Exception {
        Solution predicted = solution("van", 1, Mode.PREDICTED, 9);
        record(List.of(
                solution("van", 0),
                predicted,
                solution("van", 2, Mode.PREDICTED, 9),
                solution("van", 3, Mode.PREDICTED, 9),
                solution("van", 30)));
        record(List.of(
                solution("van", 1).asLate(),
                solution("van", 2.01).asLate(),
                solution("van", -86_400).asLate(),
                solution("van", 31, Mode.PREDICTED, 9),
                solution("van", 31).asLate()));
        record(List.of(predicted, solution("van", 2, Mode.PREDICTED, 9)));

        assertThat(history.page("van", Span.ALWAYS, 100).solutions())
                .extracting(
                        one -> (one.time().toEpochMilli() - START_MS) + " " + one.mode() + (one.late() ? " late" : ""))
                .containsExactly(
                        "-86400000 DGNSS late",
                        "0 DGNSS",
                        "1000 DGNSS late",
                        "2010 DGNSS late",
                        "3000 PREDICTED",
                        "30000 DGNSS",
                        "31000 DGNSS late");
        assertThat(rowsOnDisk()).isEqualTo(7);
    }

    @Test
    void neitherAnAbortedTransactionNorTheFilesOfAKilledWriterCount() throws Exception {
        try (KafkaProducer<byte[], byte[]> producer = topics.producer(Map.of("transactional.id", topics.prefix()))) {
            producer.initTransactions();
            producer.beginTransaction();
            producer.send(TestBroker.record(topics, solution("van", 5))).get();
            producer.abortTransaction();
        }
        TestBroker.publish(topics, List.of(solution("van", 0)));
        eventually(() -> {
            record(List.of());
            assertThat(history.page("van", Span.ALWAYS, 9).total()).isOne();
        });
        // A kill between writing a file and committing it leaves the new file beside the old manifest.
        Path manifests = Manifest.folder(folder);
        Map<Path, byte[]> before = new HashMap<>();
        for (File manifest : manifests.toFile().listFiles()) {
            before.put(manifest.toPath(), Files.readAllBytes(manifest.toPath()));
        }
        record(List.of(solution("van", 1)));
        for (Map.Entry<Path, byte[]> manifest : before.entrySet()) {
            Files.write(manifest.getKey(), manifest.getValue());
        }
        assertThat(history.page("van", Span.ALWAYS, 9).total()).isOne();

        record(List.of());
        assertThat(history.page("van", Span.ALWAYS, 9).total()).isEqualTo(2);
        assertThat(rowsOnDisk()).isEqualTo(2);
    }

    @Test
    void newTopicsOfTheSameNameAreReadFromTheirStart() throws Exception {
        record(IntStream.range(0, 5).mapToObj(second -> solution("van", second)).toList());
        topics = TestBroker.topics();
        record(List.of(solution("van", 4), solution("van", 5)));

        assertThat(history.page("van", Span.ALWAYS, 9).total()).isEqualTo(6);
    }

    @Test
    void smallFilesAreMergedAndOldOnesDropped() throws Exception {
        try (Database database = new Database(temporary);
                PartitionWriter<Solution> writer = new PartitionWriter<>(folder, Table.SOLUTIONS, 0, database)) {
            for (int batch = 0; batch < 20; batch++) {
                writer.add(solution("van", 100 + batch), batch);
                writer.commit("topic", batch + 1, batch);
                writer.files.tidy(batch, 0);
            }
            assertThat(writer.files.committed().files())
                    .extracting(Manifest.Entry::rows)
                    .containsExactly(16L, 1L, 1L, 1L, 1L);

            writer.files.tidy(Span.DAY_MS, 0);
            assertThat(writer.files.committed().files()).hasSize(1);
            assertThat(rowsOnDisk()).isEqualTo(20);

            writer.files.tidy(31 * Span.DAY_MS, Span.DAY_MS);
            assertThat(folder.resolve("solutions")).isEmptyDirectory();
            assertThat(writer.files.committed().nextOffset()).isEqualTo(20);
        }
    }

    @Test
    void aClockThatIsAMonthAheadExpiresNothingUntilItHasLastedADay() throws Exception {
        Solution newest = solution("van", 100);
        long rightMs = newest.time().toEpochMilli();
        long wrongMs = rightMs + 32 * Span.DAY_MS;
        record(List.of(newest));
        AtomicLong upMs = new AtomicLong();
        Expiry expiry = new Expiry(folder, () -> upMs.get() * 1_000_000);

        assertThat(Expiry.isDoubtful(folder, rightMs + 5000)).isFalse();
        assertThat(Expiry.isDoubtful(folder, wrongMs)).isTrue();
        assertThat(expiry.trustedMs(wrongMs)).isEqualTo(rightMs);
        assertThat(expiry.trustedMs(wrongMs + upMs.addAndGet(Span.DAY_MS - 1))).isEqualTo(rightMs);
        assertThat(expiry.trustedMs(wrongMs + upMs.addAndGet(1))).isEqualTo(wrongMs + Span.DAY_MS);
        assertThat(expiry.trustedMs(wrongMs + 40 * Span.DAY_MS)).isEqualTo(rightMs);
    }

    @Test
    void aLongTrackIsPagedOrThinnedToItsWorstAndComesWithTheAlertsThatWereUp() throws Exception {
        List<Record> published = new ArrayList<>();
        IntStream.range(0, 1000)
                .forEach(second -> published.add(solution("van", second, Mode.PPP, second == 437 ? 50 : 1)));
        published.addAll(List.of(
                alert(AlertKind.NO_FIX, "van", 1, 1),
                alert(AlertKind.NO_FIX, "van", 1, 2),
                alert(AlertKind.SATELLITE_FAULT, "van", 3, 3, "G05"),
                alert(AlertKind.SATELLITE_FAULT, "van", 3, 200, "G05"),
                alert(AlertKind.NO_FIX, "other", 150, 150)));
        record(published);
        Span span = new Span(START_MS + 100_000, START_MS + 899_000);

        History.Track page = history.page("van", span, 500);
        History.Track rest = history.page("van", new Span(page.next().toEpochMilli(), span.toMs()), 500);
        assertThat(List.of(page.total(), (long) page.solutions().size(), (long)
                        rest.solutions().size()))
                .containsExactly(800L, 500L, 300L);
        assertThat(rest.next()).isNull();
        History.Track thin = history.thinned("van", span, 10);
        assertThat(thin.solutions()).hasSize(10).anyMatch(one -> one.hplM() == 50);
        assertThat(history.thinned("nobody", span, 10).solutions()).isEmpty();
        History.AlertFilter van = History.AlertFilter.ofVehicle("van");
        assertThat(history.openAt(van, span.fromMs(), 9))
                .extracting(Alert::kind)
                .containsExactly(AlertKind.SATELLITE_FAULT);
        assertThat(history.alerts(van, span, 0, 9)).extracting(Alert::state).containsExactly(Alert.State.CLEARED);
        assertThat(history.alerts(new History.AlertFilter(null, null, "G05", null), Span.ALWAYS, 1, 9))
                .hasSize(1);
    }

    @Test
    void twoRecordersShareAFolderAndOneTakesOverFromTheOther() throws Exception {
        List<String> vehicles =
                IntStream.range(0, 8).mapToObj(number -> "van-" + number).toList();
        Callable<Recorder> recorder = () -> new Recorder(topics, folder, MONTH, true, message -> {});
        try (RecorderThread staying = new RecorderThread(recorder, message -> {})) {
            TestBroker.publish(
                    topics,
                    vehicles.stream().map(vehicle -> solution(vehicle, 0)).toList());
            eventually(() -> assertThat(staying.lag()).isZero());
            try (RecorderThread leaving = new RecorderThread(recorder, message -> {})) {
                eventually(() -> assertThat(leaving.lag()).isZero());
                TestBroker.publish(
                        topics,
                        vehicles.stream().map(vehicle -> solution(vehicle, 1)).toList());
            }
            TestBroker.publish(
                    topics,
                    vehicles.stream().map(vehicle -> solution(vehicle, 2)).toList());
            eventually(() -> assertThat(Manifest.filesOf(folder, Table.SOLUTIONS).stream()
                            .mapToLong(Manifest.Entry::rows)
                            .sum())
                    .isEqualTo(24));
        }
        assertThat(rowsOnDisk()).isEqualTo(24);
    }

    @Test
    void aSingleFileHasTheSameColumns() throws Exception {
        Path file = temporary.resolve("solutions.parquet");
        try (ParquetFile<Solution> out = ParquetFile.ofSolutions(file)) {
            out.add(solution("van", 1));
            out.add(solution("van", 0));
            out.commit();
        }
        record(List.of(solution("van", 0), solution("van", 1)));

        List<Solution> read = new ArrayList<>();
        try (Database database = new Database(temporary)) {
            database.query("FROM " + Database.scan(List.of(file)), row -> read.add(Table.SOLUTIONS.read(row)));
        }
        assertThat(read)
                .hasSize(2)
                .isEqualTo(history.page("van", Span.ALWAYS, 9).solutions());
    }

    private void record(List<? extends Record> results) throws IOException {
        TestBroker.publish(topics, results);
        try (Recorder recorder = new Recorder(topics, folder, MONTH, false, message -> {})) {
            assertThat(recorder.catchUp(Duration.ofMinutes(1))).isTrue();
        }
    }

    /** As another engine would count them, which knows nothing of manifests. */
    private long rowsOnDisk() throws IOException, SQLException {
        List<Long> count = new ArrayList<>();
        try (Stream<Path> files = Files.walk(folder.resolve("solutions"));
                Database database = new Database(temporary)) {
            database.query(
                    "SELECT count(*) FROM "
                            + Database.scan(files.filter(Files::isRegularFile).toList()),
                    row -> count.add(row.getLong(1)));
        }
        return count.get(0);
    }
}
