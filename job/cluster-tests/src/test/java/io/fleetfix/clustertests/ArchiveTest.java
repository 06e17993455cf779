package io.fleetfix.clustertests;

import static java.lang.Math.toDegrees;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.simulation.RawxWriter;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The release archive, unpacked where a user might put it, and the manual's two programs. */
@Timeout(240)
class ArchiveTest {

    private static final String NAME = "fleetfix-" + System.getProperty("fleetfix.version");

    @TempDir
    static Path folder;

    private static Path home;

    @BeforeAll
    static void unpack() throws Exception {
        Path archive = Shared.ROOT.resolve("target/" + NAME + ".tar.gz");
        Shared.need(Files.exists(archive), "the archive has not been built");
        Path place = Files.createDirectories(folder.resolve("my programs"));
        Shared.run("tar", "-xzf", archive.toString(), "-C", place.toString());
        home = place.resolve(NAME);
    }

    @Test
    void itRunsDemoAndReplayThroughALinkWithNoCompilerAndNoMaven() throws Exception {
        Path runtime = folder.resolve("a runtime");
        Shared.run(
                Path.of(System.getProperty("java.home"), "bin", "jlink").toString(),
                "--add-modules",
                "java.se,jdk.unsupported,jdk.management,jdk.crypto.ec",
                "--output",
                runtime.toString());
        String link = Files.createSymbolicLink(folder.resolve("ff"), home.resolve("bin/fleetfix"))
                .toString();
        Path out = folder.resolve("my results");

        assertThat(Shared.run("env", "JAVA_HOME=" + runtime, link, "demo")).contains("1920 epochs of 8 vehicles");
        Shared.run(
                "env",
                "JAVA_HOME=" + runtime,
                link,
                "replay",
                "--obs",
                Shared.ROOT.resolve("fixtures/0.1.0/export").toString(),
                "--out",
                out.toString());
        assertThat(Files.readAllLines(out.resolve("solutions.csv")))
                .filteredOn(row -> row.contains(",ppp,"))
                .hasSizeGreaterThan(90);
    }

    @Test
    void bashCompletesCommandsAndFlags() throws Exception {
        String script =
                ". \"$0\"; COMP_WORDS=(fleetfix \"$@\"); COMP_CWORD=$#; COMP_LINE=\"fleetfix $*\"; _complete_fleetfix; echo \"${COMPREPLY[@]}\"";
        String completion = home.resolve("completion.bash").toString();

        assertThat(Shared.run("bash", "-c", script, completion, "rep").strip()).isEqualTo("replay reprocess report");
        assertThat(Shared.run("bash", "-c", script, completion, "solve", "--im").strip())
                .isEqualTo("--imu");
    }

    @Test
    void everyLibraryHasANotice() throws IOException {
        String notices = Files.readString(home.resolve("THIRD-PARTY.txt"));

        assertThat(home.resolve("lib").toFile().list())
                .hasSizeGreaterThan(50)
                .filteredOn(jar -> !jar.endsWith(NAME.substring("fleetfix".length()) + ".jar"))
                .allSatisfy(jar -> assertThat(notices.replace(':', '-')).contains(jar.replace(".jar", ")")));
    }

    /** Of Flink's packages it has only those of the Kafka connector, which Flink's distribution lacks. */
    @Test
    void theJobJarHoldsNoBrokerNoWebServerAndNoFlinkRuntime() throws IOException {
        try (JarFile jar = new JarFile(home.resolve("fleetfix-job.jar").toFile())) {
            assertThat(jar.stream().map(JarEntry::getName).filter(name -> name.endsWith(".class")))
                    .contains("io/fleetfix/pipeline/FleetfixJob.class")
                    .filteredOn(
                            name -> name.matches(
                                    "(kafka|scala|io/netty|io/fleetfix/(service|cli)|org/apache/kafka/(raft|metadata|storage)|org/apache/flink/(?!connector/kafka|streaming/connectors/kafka|streaming/util/serialization/JSONKeyValue)\\w+)/.*"))
                    .isEmpty();
        }
    }

    @Test
    void aProgramWithThePositioningArtifactAloneTurnsUbxAndRtcmIntoPositions() throws Exception {
        Path work = Files.createDirectories(folder.resolve("program"));
        String libraries = Stream.of(home.resolve("lib").toFile().listFiles())
                .filter(jar -> jar.getName().matches("(positioning|ejml|ojalgo|apiguardian|jspecify)-.*"))
                .map(File::getPath)
                .collect(Collectors.joining(File.pathSeparator));
        Path source = home.resolve("examples/embedding/src/main/java/example/Track.java");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-Xlint:all",
                                "-Werror",
                                "-cp",
                                libraries,
                                "-d",
                                work.toString(),
                                source.toString()))
                .isZero();
        Path corrections = Files.write(work.resolve("ssr.rtcm3"), Shared.bytes("roma-2026-037/corrections.rtcm3.gz"));

        String output = Shared.run(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Duser.language=en",
                "-cp",
                work + File.pathSeparator + libraries,
                "example.Track",
                romaAsUbx(work).toString(),
                corrections.toString());

        List<String> lines = output.lines().toList();
        assertThat(lines)
                .hasSize(2635)
                .last()
                .asString()
                .startsWith("2026-02-06T20:45:48Z")
                .endsWith(" m, PPP");
        String[] last = lines.get(lines.size() - 1).split(" ", -1);
        // The recording's reference is good to about 2 m, and 0.00003 degrees are about 3 m.
        Geodetic reference = Geodetic.of(new Vector3(4_649_331.70, 1_029_774.12, 4_229_062.76));
        assertThat(Double.parseDouble(last[1])).isCloseTo(toDegrees(reference.latRad()), within(3e-5));
        assertThat(Double.parseDouble(last[2])).isCloseTo(toDegrees(reference.lonRad()), within(3e-5));
    }

    @Test
    void pythonReadsTheSolutionsTopicWithTheSchemasAlone() throws Exception {
        String python = python();
        Solution solution = Codec.of(Solution.class)
                .fromSingleObject(Files.readAllBytes(Shared.ROOT.resolve("fixtures/0.1.0/records/Solution.bin")));
        try (EmbeddedKafka kafka = new EmbeddedKafka(null, Map.of("group.initial.rebalance.delay.ms", "0"))) {
            Topics topics = new Topics(kafka.address(), "fleetfix");
            new TopicAdmin(topics).prepare(TopicPlan.live(1));
            try (KafkaProducer<byte[], byte[]> producer = topics.producer()) {
                producer.send(new ProducerRecord<>(
                                topics.solutions(), Codec.of(Solution.class).toSingleObject(solution)))
                        .get();
            }
            Process consumer = new ProcessBuilder(
                            "timeout",
                            "60",
                            python,
                            home.resolve("examples/consumer/solutions.py").toString(),
                            kafka.address(),
                            home.resolve("schemas").toString())
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            try {
                assertThat(new ObjectMapper()
                                .readTree(consumer.inputReader(UTF_8).readLine()))
                        .isEqualTo(new ObjectMapper()
                                .readTree(Codec.of(Solution.class).toJson(solution)));
            } finally {
                consumer.destroy();
            }
        }
    }

    /** The first on the path may be one that does not see the system's packages. */
    private static String python() throws IOException, InterruptedException {
        for (String place : System.getenv("PATH").split(File.pathSeparator)) {
            Path python = Path.of(place, "python3");
            if (Files.isExecutable(python)
                    && new ProcessBuilder(python.toString(), "-c", "import avro, confluent_kafka")
                                    .start()
                                    .waitFor()
                            == 0) {
                return python.toString();
            }
        }
        Shared.need(false, "no python3 has the packages avro and confluent_kafka");
        throw new AssertionError();
    }

    /** No shared recording has both UBX and RTCM corrections, so a real rover's epochs are written as UBX. */
    private static Path romaAsUbx(Path work) throws IOException {
        Path file = work.resolve("rover.ubx");
        try (Recording recording = new Recording(Shared.data("roma-2026-037/rover.obs.gz"), 0);
                OutputStream out = Files.newOutputStream(file)) {
            for (Item item; (item = recording.next()) != null; ) {
                out.write(RawxWriter.frame(new Epoch(
                        item.gpsNs(),
                        item.epoch().observations().stream()
                                .filter(one -> one.signal().matches("1C|7Q") && one.codeM() > 0)
                                .toList())));
            }
        }
        return file;
    }
}
