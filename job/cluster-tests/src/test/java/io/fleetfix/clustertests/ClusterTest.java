package io.fleetfix.clustertests;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.cli.Fleetfix;
import io.fleetfix.pipeline.kafka.ClientSettings;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.OutputReader;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.export.Export;
import io.fleetfix.service.history.Recorder;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.LiveServices;
import io.fleetfix.service.live.Parts;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The job jar on a stock cluster. {@code -Dfaults.rounds} and {@code -Dfaults.seed} make it longer and different. */
class ClusterTest {
    private static final int ROUNDS = Integer.getInteger("faults.rounds", 2);
    private static final Duration PATIENCE = Duration.ofMinutes(Math.max(3, 2 * ROUNDS));

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    static Path folder;

    private static SecuredBroker broker;
    private static StockCluster cluster;

    private final Random random = new Random(Long.getLong("faults.seed", 1));
    private final ByKey actual = new ByKey();

    @BeforeAll
    static void start() throws Exception {
        System.out.println("The processes' logs are in " + folder);
        broker = new SecuredBroker(folder);
        cluster = new StockCluster(folder, Map.of("KAFKA_PASSWORD", SecuredBroker.JOB_PASSWORD));
        broker.awaitStart(PATIENCE);
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(cluster).ifPresent(StockCluster::close);
        Optional.ofNullable(broker).ifPresent(SecuredBroker::close);
    }

    @Test
    void crashesAndAStalledSinkLoseAndDoubleNothing() throws Exception {
        Topics topics = broker.permit("crashes");
        String job = cluster.run(List.of("-p", "2"), flags(topics));
        try (OutputReader output = new OutputReader(topics)) {
            try (LiveFleet fleet = new LiveFleet(topics)) {
                catchUp(output);
                for (int round = 0; round < ROUNDS; round++) {
                    List<JavaProcess> victims = Arrays.asList(cluster.taskManager, cluster.jobManager, broker.process);
                    Collections.shuffle(victims, random);
                    for (JavaProcess victim : victims) {
                        Thread.sleep(random.nextInt(2500));
                        victim.crash();
                        catchUp(output);
                    }
                }
                if (ROUNDS > 2) {
                    // Longer than a producer waits, so the sinks' sends fail. The task manager must outlive that.
                    broker.process.crashFor(Duration.ofSeconds(130));
                    catchUp(output);
                }
                stall(topics, output);
            }
            compare(topics, output);
        }
        assertThat(actual.alerts.keySet()).anyMatch(key -> key.startsWith("fleet/"));
        assertMetrics();
        assertNoSecretShows(job);
        assertTheServiceWorksWithItsPermissions(broker.topics(topics.prefix(), "service"));
        cluster.stop(job);
        assertReprocessingOnTheClusterGivesTheLocalRows(topics);
    }

    @Test
    void savepointsMoveBetweenParallelismsAndBackends() throws Exception {
        Shared.need(System.getenv("FLINK_HOME") != null, "FLINK_HOME names no distribution of Flink");
        Topics topics = broker.permit("upgrades");
        String job = cluster.run(List.of("-p", "2"), flags(topics));
        String oldest = null;
        try (OutputReader output = new OutputReader(topics)) {
            try (LiveFleet fleet = new LiveFleet(topics)) {
                catchUp(output);
                for (int turn = 0; turn < ROUNDS; turn++) {
                    // Five tasks are more than there are partitions.
                    boolean rocks = turn % 2 == 0;
                    String savepoint = rocks ? cluster.stop(job) : cluster.drain(job);
                    oldest = oldest == null ? savepoint : oldest;
                    job = cluster.run(
                            List.of(
                                    "-s",
                                    savepoint,
                                    "-p",
                                    rocks ? "5" : "1",
                                    "-Dstate.backend.type=" + (rocks ? "rocksdb" : "hashmap")),
                            flags(topics));
                    catchUp(output);
                    assertThat(cluster.rest("/jobs/" + job + "/checkpoints/config"))
                            .contains(rocks ? "RocksDB" : "HashMap");
                    if (rocks) {
                        cluster.taskManager.crash();
                        catchUp(output);
                    }
                }
            }
            compare(topics, output);
        }
        cluster.stop(job);
        assertThat(cluster.runToFailure(List.of(), flags(topics))).contains("--without-state");
        assertThat(cluster.runToFailure(List.of("-s", oldest), flags(topics))).contains("is outdated");
    }

    @Test
    void aWrongPasswordIsNamedAsSuchAndNotShown() throws IOException {
        for (String password : List.of("wrong-secret", "broken\" wrong-secret")) {
            Topics topics = new Topics(
                    broker.address, "any", ClientSettings.parse(Files.readString(broker.clientFile("job", password))));
            assertThatThrownBy(() -> new TopicAdmin(topics).prepare(TopicPlan.live(1)))
                    .hasMessageMatching(".*(Invalid username or password|sasl.jaas.config is malformed)")
                    .hasMessageNotContaining("wrong-secret")
                    .hasNoCause();
        }
    }

    private static void assertReprocessingOnTheClusterGivesTheLocalRows(Topics topics) throws Exception {
        Path local = reprocess(topics, "local");
        Path remote =
                reprocess(topics, "remote", "--flink", cluster.restAddress(), "--job-jar", StockCluster.JAR.toString());

        for (String name : List.of("solutions.csv", "smoothed.csv", "alerts.jsonl", "difference.csv")) {
            assertThat(remote.resolve(name)).isNotEmptyFile().hasSameBinaryContentAs(local.resolve(name));
        }
        assertThat(cluster.rest("/jobs/overview")).containsPattern("reprocess-[^}]*FINISHED");
        try (Admin admin = new TopicAdmin(topics).admin()) {
            assertThat(admin.listTopics().names().get()).noneMatch(name -> name.contains("reprocess"));
        }
    }

    private static Path reprocess(Topics topics, String name, String... flags) throws IOException {
        List<String> arguments = new ArrayList<>(List.of(
                Fleetfix.class.getName(),
                "reprocess",
                "--kafka",
                broker.address,
                "--kafka-config",
                broker.clientFile("fleet", "fleet").toString(),
                "--prefix",
                topics.prefix(),
                "--vehicle",
                "car-1",
                "--vehicle",
                LiveFleet.OFTEN_OFFLINE,
                "--out",
                folder.resolve(name).toString()));
        arguments.addAll(List.of(flags));
        Path log = folder.resolve("reprocess-" + name + ".out");
        int status = new JavaProcess(
                        log, System.getProperty("java.class.path"), Map.of(), arguments.toArray(String[]::new))
                .exitStatus();
        assertThat(status).as(Files.readString(log)).isZero();
        return folder.resolve(name);
    }

    private static void assertTheServiceWorksWithItsPermissions(Topics topics) throws Exception {
        new TopicAdmin(topics).prepare(TopicPlan.live(3));
        DataFolder data = new DataFolder(folder.resolve("service"));
        List<String> log = new CopyOnWriteArrayList<>();
        try (Parts parts = new Parts()) {
            LiveServices service = new LiveServices(
                    topics,
                    Settings.DEFAULT,
                    ServiceSettings.parse(""),
                    data,
                    new LiveServices.Ports(InetAddress.getLoopbackAddress(), 0, 0),
                    log::add,
                    parts);
            for (Input.Topic input : Input.Topic.values()) {
                service.writer().write(input, "any", new byte[1]).get();
            }
            assertThat(Recorder.awaitOther(topics, data.history(), PATIENCE)).isTrue();
            assertThat(service.isHealthy()).isTrue();
            assertThat(log).allMatch(line -> line.startsWith("source "));
            assertThatThrownBy(service.writer().write(new ProducerRecord<>(topics.solutions(), new byte[1]))::get)
                    .hasRootCauseInstanceOf(TopicAuthorizationException.class);
        }
    }

    /** Those of the deployment on Kubernetes. */
    private static List<String> flags(Topics topics) throws IOException {
        List<String> flags = new ArrayList<>(Deployment.kubernetesJobArguments(Map.of(
                "--kafka", broker.address,
                "--kafka-config",
                        broker.clientFile("job", "${env:KAFKA_PASSWORD}").toString(),
                "--config",
                        Files.writeString(folder.resolve("fleetfix.conf"), config())
                                .toString())));
        flags.addAll(List.of("--prefix", topics.prefix(), "--partitions", "3"));
        return flags;
    }

    /** With a key that shows in the output, so that a file which never reached the job would be noticed. */
    private static String config() throws IOException {
        return Files.readString(Deployment.CONFIG) + "explain_every_s = 7\nstate_every_s = 20\n"
                // About a third of the cars are this near to the base.
                + "corrections.base_range_km = 2.5\n";
    }

    /** Until an epoch from after this moment has been committed. */
    private void catchUp(OutputReader output) {
        long nowGpsNs = GpsTime.ofUnixMs(System.currentTimeMillis() + 1000);
        readUntil(output, () -> actual.newestGpsNs > nowGpsNs);
    }

    private void stall(Topics topics, OutputReader output) throws Exception {
        // A broker makes a client sit out all that it has overdrawn. For one published state that would be minutes.
        broker.exemptSink(topics.states());
        broker.throttleJob(3000.0);
        readUntil(output, () -> actual.newestGpsNs < GpsTime.ofUnixMs(System.currentTimeMillis() - 8000));
        broker.throttleJob(null);
        catchUp(output);
    }

    private void readUntil(OutputReader output, BooleanSupplier done) {
        Instant deadline = Instant.now().plus(PATIENCE);
        while (!done.getAsBoolean()) {
            assertThat(Instant.now()).as("waiting for output; see " + folder).isBefore(deadline);
            output.poll(actual);
        }
    }

    private void compare(Topics topics, OutputReader output) throws IOException {
        Path export = folder.resolve(topics.prefix());
        new Export(topics, Set.of(), 0, Long.MAX_VALUE).writeTo(export);
        ByKey expected = ByKey.undisturbed(export, Settings.parse(config()), any -> true);
        readUntil(output, () -> actual.hasAsMuchAs(expected));
        output.drain(actual);
        actual.forgetAlertsAfter(expected.newestGpsNs, expected);
        assertThat(actual.solutions).isEqualTo(expected.solutions);
        assertThat(actual.alerts).isEqualTo(expected.alerts);
        assertThat(actual.rejects).isEqualTo(expected.rejects);

        ByKey inPeace = ByKey.undisturbed(export, Settings.parse(config()), key -> !key.startsWith(LiveFleet.ROGUE));
        assertThat(actual.solutions).containsAllEntriesOf(inPeace.solutions);
        assertThat(inPeace.solutions).hasSize(8).allSatisfy((vehicle, track) -> assertThat(track)
                .filteredOn(one -> one.mode() == Mode.PPP || one.mode() == Mode.DGNSS)
                .hasSizeGreaterThan(track.size() / 2));
        assertThat(actual.solutions.get("car-5")).anyMatch(one -> one.carrier() == Carrier.FIXED);
        assertThat(actual.solutions.get("car-8")).anyMatch(one -> one.mode() == Mode.PPP);
        assertThat(actual.alerts.get(SourceFaults.STRANGER))
                .extracting(Alert::kind)
                .contains(AlertKind.EPHEMERIS_CONFLICT);
        assertThat(actual.solutions)
                .allSatisfy((vehicle, track) ->
                        assertThat(track).extracting(Solution::gpsNs).doesNotHaveDuplicates());
        assertThat(actual.solutions.get(LiveFleet.OFTEN_OFFLINE))
                .filteredOn(Solution::late)
                .isNotEmpty();
        assertThat(epochNumbers(LiveFleet.OFTEN_OFFLINE))
                .as("each epoch that it delivered, late or not")
                .isEqualTo(epochNumbers("car-4"));
        assertThat(actual.rejects.keySet()).containsExactly(LiveFleet.ROGUE, LiveFleet.ROGUE + "-source");
        assertThat(String.join("\n", actual.rejects.get(LiveFleet.ROGUE)))
                .contains("not an intact", "2099", "NaN", "more than its limit");
        assertThat(actual.alerts.get(LiveFleet.ROGUE))
                .extracting(Alert::kind)
                .contains(AlertKind.INPUT_REJECTED, AlertKind.TIME_JUMP);
    }

    /** Each receiver's tags are off by its own clock's error, of up to a millisecond. */
    private List<Long> epochNumbers(String vehicle) {
        return actual.solutions.get(vehicle).stream()
                .map(one -> Math.round(GpsTime.seconds(one.gpsNs()) * LiveFleet.PER_SECOND))
                .sorted()
                .toList();
    }

    /** Whatever the dashboard and the alert rules ask of a task manager must be there. */
    private static void assertMetrics() throws IOException {
        String metrics = cluster.taskMetrics();
        String queries = Files.readString(Shared.ROOT.resolve("docker/grafana/fleetfix.json"))
                + Files.readString(Shared.ROOT.resolve("deploy/alert-rules.yaml"));
        assertThat(Pattern.compile("flink_taskmanager_\\w+")
                        .matcher(queries)
                        .results()
                        .map(MatchResult::group)
                        .distinct())
                .hasSizeGreaterThan(8)
                .allSatisfy(name ->
                        assertThat(metrics.contains("\n" + name + "{")).as(name).isTrue());
        assertThat(metrics).containsPattern("fleetfix_mode_epochs\\{.*mode=\"ppp\".*} [1-9]");
    }

    private static void assertNoSecretShows(String job) throws IOException {
        StringBuilder shown = new StringBuilder();
        for (String route :
                List.of("", "/config", "/plan", "/exceptions", "/jobmanager/config", "/jobmanager/environment")) {
            shown.append(cluster.rest("/jobs/" + job + route));
        }
        try (DirectoryStream<Path> logs = Files.newDirectoryStream(folder, "*.log")) {
            for (Path log : logs) {
                shown.append(Files.readString(log, ISO_8859_1));
            }
        }
        assertThat(Stream.of("sasl.jaas.config = [hidden]", SecuredBroker.JOB_PASSWORD, SecuredBroker.STORE_PASSWORD)
                        .map(text -> shown.indexOf(text) >= 0))
                .containsExactly(true, false, false);
    }
}
