package io.fleetfix.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.flink.connector.base.DeliveryGuarantee.AT_LEAST_ONCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.Registry;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The job with a Schema Registry, and the recipes of the manual as they stand there. */
@Timeout(300)
class KafkaToolsTest {
    /** A Python that has confluent-kafka with its Avro support. */
    private static final String PYTHON = "confluent-python";

    private final List<Input> drive = JobRig.seconds(new Simulation(1, 0, 1, 1), -Simulation.LEAD_S, 45);

    @TempDir
    Path folder;

    @Test
    void aRegistryBehindTlsAndAPasswordDelaysTheOutputWhileItIsDownAndLosesNothing() throws Exception {
        Path store = folder.resolve("registry.p12");
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=test",
                        "-ext",
                        "SAN=ip:127.0.0.1",
                        "-storepass",
                        "secret",
                        "-keystore",
                        store.toString())
                .start();
        assertThat(keytool.waitFor()).isZero();
        String trust = "ssl.truststore.type=PKCS12\nssl.truststore.password=secret\nssl.truststore.location="
                + store.toString().replace('\\', '/');
        try (LoopbackRegistry registry = new LoopbackRegistry(
                        https(store), "Basic " + Base64.getEncoder().encodeToString("fleet:pass".getBytes(UTF_8)));
                JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, AT_LEAST_ONCE, folder)) {
            String url = "https://" + registry.address();
            assertThatThrownBy(() -> Registry.of(url, "")
                            .register("topic", Codec.of(Alert.class).schema()))
                    .hasMessageContaining("not trusted");
            assertThatThrownBy(() -> Registry.of(url, trust)
                            .register("topic", Codec.of(Alert.class).schema()))
                    .hasMessageContaining("HTTP 401");

            rig.options = rig.options.with(Registry.of(url, trust + "\nbasic.auth.user.info=fleet:pass"));
            registry.down = true;
            rig.send(drive);
            rig.start(1);
            rig.await(() -> registry.turnedAway.get() > 6);
            assertThat(rig.seen.solutions).isEmpty();
            registry.down = false;
            rig.awaitSolutions(45);

            assertThat(rig.seen.solutions).isEqualTo(Outcome.of(drive).solutions);
            assertThat(registry.subjects).contains(rig.topics.solutions() + "-value");
        }
    }

    @Test
    void confluentsDeserializerReadsTheSolutions() throws Exception {
        String python = Shared.program(PYTHON).toString();
        try (LoopbackRegistry registry = new LoopbackRegistry(HttpServer.create(), "Bearer token");
                JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, AT_LEAST_ONCE, folder)) {
            String url = "http://" + registry.address();
            rig.options = rig.options.with(Registry.of(url, "bearer.auth.token=token"));
            rig.send(drive);
            rig.start(1);
            rig.awaitSolutions(45);

            Process consumer = new ProcessBuilder(
                            python,
                            Shared.ROOT.resolve("examples/consumer/registry.py").toString(),
                            Broker.address(),
                            url,
                            rig.topics.solutions())
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            try {
                String[] words = consumer.inputReader(UTF_8).readLine().split(" ");
                Solution first = rig.seen.solutions.get(0);
                assertThat(words[0]).isEqualTo("car-1");
                assertThat(Instant.parse(words[1])).isEqualTo(first.time());
                assertThat(Double.parseDouble(words[2])).isEqualTo(first.latDeg());
            } finally {
                consumer.destroy();
            }
        }
    }

    @Test
    void pythonsImuRecordsAreReadAndGoToTheVehiclesPartition() throws Exception {
        String python = Shared.program(PYTHON).toString();
        Topics topics = new Topics(Broker.address(), "imu-" + UUID.randomUUID());
        new TopicAdmin(topics).prepare(TopicPlan.live(8));
        run(recipe("echo .*", topics).replace("python3", "'" + python + "'") + " " + topics.observations());

        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer();
                KafkaProducer<byte[], byte[]> producer = topics.producer()) {
            int partition = producer.send(
                            new ProducerRecord<>(topics.observations(), "van-1".getBytes(UTF_8), new byte[0]))
                    .get()
                    .partition();
            consumer.assign(List.of(new TopicPartition(topics.observations(), partition)));
            byte[] value =
                    consumer.poll(Duration.ofMinutes(1)).iterator().next().value();
            assertThat(Payloads.decode(value))
                    .isEqualTo(new Payload.Imu(List.of(
                            new ImuSample(1432900800000000000L, new Vector3(0.1, 0, -9.8), new Vector3(0, 0, 0.02)))));
        }
    }

    @Test
    void kcatSendsALogAndPrintsItsSolutionsAndFlinkSqlCountsThem() throws Exception {
        Shared.program("kcat");
        Simulation simulation = new Simulation(1, 0, 1, 1);
        List<Input> inputs = JobRig.seconds(simulation, -Simulation.LEAD_S, 50);
        Path log = Files.write(folder.resolve("drive.ubx"), JobRig.log(inputs));
        Settings settings = Settings.DEFAULT.with("join.lag_s", "0");
        try (JobRig rig =
                new JobRig(Broker.address(), settings, TopicPlan.live(JobRig.PARTITIONS), AT_LEAST_ONCE, folder)) {
            rig.options =
                    new JobOptions(rig.topics, settings, rig.options.plan(), AT_LEAST_ONCE, true, JobOptions.LIVE);
            rig.send(inputs.stream()
                    .filter(input -> input.topic() == Input.Topic.CORRECTIONS)
                    .toList());
            run(recipe("kcat -P .*", rig.topics).replace("drive.ubx", "'" + log + "'"));
            rig.start(1);
            rig.awaitSolutions(50);
            rig.kill();

            assertThat(run(recipe("kcat -C .*", rig.topics)).lines())
                    .hasSize(50)
                    .first()
                    .asString()
                    .contains(
                            "\"vehicle\": \"van-1\"",
                            "\"mode\": \"ppp\"",
                            "\"time_utc\": \"2025-06-02T11:59:42.000Z\"");

            TableEnvironment sql = TableEnvironment.create(new Configuration()
                    .set(CoreOptions.DEFAULT_PARALLELISM, 1)
                    .set(RestOptions.BIND_ADDRESS, "127.0.0.1")
                    .set(JobManagerOptions.BIND_HOST, "127.0.0.1")
                    .set(TaskManagerOptions.BIND_HOST, "127.0.0.1"));
            sql.executeSql(recipe("CREATE TABLE[^;]*", rig.topics));
            try (CloseableIterator<Row> rows =
                    sql.executeSql(recipe("SELECT[^;]*", rig.topics)).collect()) {
                // The drive begins 18 s before a minute of UTC ends.
                Row first = rows.next();
                assertThat(first.getField("vehicle")).isEqualTo("van-1");
                assertThat(first.getField("positions")).isEqualTo(18L);
            }
        }
    }

    private static String recipe(String pattern, Topics topics) throws IOException {
        String found = Pattern.compile(pattern)
                .matcher(Files.readString(Shared.ROOT.resolve("docs/job.md")))
                .results()
                .findFirst()
                .orElseThrow()
                .group();
        return found.replace("localhost:9092", topics.bootstrapServers()).replace("fleetfix.", topics.prefix() + ".");
    }

    private static String run(String command) throws IOException, InterruptedException {
        Process shell = new ProcessBuilder("sh", "-c", command)
                .directory(Shared.ROOT.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
        assertThat(shell.waitFor()).as(command).isZero();
        return output;
    }

    private static HttpsServer https(Path store) throws Exception {
        KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
        keys.init(KeyStore.getInstance(store.toFile(), "secret".toCharArray()), "secret".toCharArray());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), null, null);
        HttpsServer server = HttpsServer.create();
        server.setHttpsConfigurator(new HttpsConfigurator(context));
        return server;
    }
}
