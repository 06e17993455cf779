package io.fleetfix.clustertests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.EmbeddedFlink;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * ZooKeeper, a job manager and a task manager, each a process with only Flink's own jars, and Flink's client. They are
 * those of the distribution in {@code FLINK_HOME} if that is set, and else the same classes as Maven has them.
 */
final class StockCluster implements AutoCloseable {
    private static final Path FLINK = Optional.ofNullable(System.getenv("FLINK_HOME"))
            .map(Path::of)
            .orElse(Shared.ROOT.resolve("job/stock-flink/target"));
    static final Path JAR = Shared.ROOT.resolve("job/pipeline/target/fleetfix-job.jar");
    private static final Pattern JOB_ID = Pattern.compile("submitted with JobID (\\p{XDigit}{32})");
    private static final Pattern SAVEPOINT = Pattern.compile("Savepoint completed. Path: (\\S+)");

    /** Over the deployment files' settings: places and addresses, quicker failover, and what Flink's scripts would compute. */
    private static final String CONFIG = """
            high-availability.type: zookeeper
            high-availability.zookeeper.quorum: 127.0.0.1:%2$d
            high-availability.zookeeper.client.session-timeout: 4 s
            high-availability.storageDir: %1$sha
            execution.checkpointing.dir: %1$scheckpoints
            execution.checkpointing.savepoint-dir: %1$ssavepoints
            execution.checkpointing.interval: 1 s
            jobmanager.rpc.address: 127.0.0.1
            jobmanager.bind-host: 127.0.0.1
            taskmanager.host: 127.0.0.1
            taskmanager.bind-host: 127.0.0.1
            rest.address: 127.0.0.1
            rest.bind-address: 127.0.0.1
            rest.port: %3$d
            zookeeper.sasl.disable: true
            heartbeat.interval: 1 s
            heartbeat.timeout: 10 s
            restart-strategy.type: exponential-delay
            restart-strategy.exponential-delay.max-backoff: 2 s
            taskmanager.numberOfTaskSlots: 5
            taskmanager.cpu.cores: 2
            taskmanager.memory.task.heap.size: 768m
            taskmanager.memory.task.off-heap.size: 0m
            taskmanager.memory.framework.heap.size: 128m
            taskmanager.memory.framework.off-heap.size: 128m
            taskmanager.memory.managed.size: 256m
            taskmanager.memory.network.min: 128m
            taskmanager.memory.network.max: 128m
            taskmanager.memory.jvm-metaspace.size: 256m
            taskmanager.memory.jvm-overhead.min: 192m
            taskmanager.memory.jvm-overhead.max: 192m
            """;

    final JavaProcess jobManager;
    final JavaProcess taskManager;
    private final JavaProcess zooKeeper;
    private final Path folder;
    private final Map<String, String> environment = new HashMap<>();
    private final int restPort = JavaProcess.freePort();
    private final int metricsPort = JavaProcess.freePort();
    private int clients;

    StockCluster(Path folder, Map<String, String> secrets) throws IOException {
        Shared.need(Files.exists(JAR), "the job jar is not built; run mvn verify");
        this.folder = folder;
        environment.putAll(secrets);
        environment.put("FLINK_CONF_DIR", folder.toString());
        environment.put("FLINK_PLUGINS_DIR", FLINK.resolve("plugins").toString());
        int zooPort = JavaProcess.freePort();
        Map<String, String> settings = Deployment.flinkSettings();
        settings.keySet().removeIf(key -> key.endsWith(".memory.process.size"));
        CONFIG.formatted(EmbeddedFlink.location(folder).replaceFirst("/?$", "/"), zooPort, restPort)
                .lines()
                .map(line -> line.split(": ", 2))
                .forEach(parts -> settings.put(parts[0], parts[1]));
        new YAMLMapper().writeValue(folder.resolve("config.yaml").toFile(), settings);
        // The distribution logs through Log4j, which would otherwise show only errors.
        Files.writeString(folder.resolve("log4j2.properties"), """
        rootLogger = INFO, out
        appender.out.name = out
        appender.out.type = Console
        appender.out.layout.type = PatternLayout
        appender.out.layout.pattern = %d %p %c - %m%n
        """);
        environment.put(
                "LOG4J_CONFIGURATION_FILE", folder.resolve("log4j2.properties").toString());
        Path zooConfig = Files.writeString(
                folder.resolve("zoo.cfg"),
                "tickTime=500\nadmin.enableServer=false\nclientPortAddress=127.0.0.1\nclientPort=%d\ndataDir=%s\n"
                        .formatted(zooPort, folder.resolve("zoo")));
        zooKeeper = flink(
                "zookeeper",
                "runtime.zookeeper.FlinkZooKeeperQuorumPeer",
                "--zkConfigFile",
                zooConfig.toString(),
                "--peerId",
                "1");
        jobManager =
                daemon("jobmanager", "runtime.entrypoint.StandaloneSessionClusterEntrypoint", JavaProcess.freePort());
        taskManager = daemon("taskmanager", "runtime.taskexecutor.TaskManagerRunner", metricsPort);
    }

    /** Gives the job's id. */
    String run(List<String> flinkFlags, List<String> jobFlags) throws IOException {
        return client(
                JOB_ID,
                Stream.of(List.of("run", "-d"), flinkFlags, List.of(JAR.toString()), jobFlags)
                        .flatMap(List::stream)
                        .toArray(String[]::new));
    }

    /** Waits for a job that is expected to fail, and gives what the client prints. */
    String runToFailure(List<String> flinkFlags, List<String> jobFlags) throws IOException {
        String name = "client-" + clients++;
        String[] arguments = Stream.of(List.of("run"), flinkFlags, List.of(JAR.toString()), jobFlags)
                .flatMap(List::stream)
                .toArray(String[]::new);
        assertThat(flink(name, "client.cli.CliFrontend", arguments).exitStatus())
                .isNotZero();
        return Files.readString(folder.resolve(name + ".log"));
    }

    /** Gives the savepoint's path. */
    String stop(String job) throws IOException {
        return client(SAVEPOINT, "stop", job);
    }

    String restAddress() {
        return "127.0.0.1:" + restPort;
    }

    /** As {@link #stop}, but Flink first sends the end of time. */
    String drain(String job) throws IOException {
        return client(SAVEPOINT, "stop", "--drain", job);
    }

    /** What Flink's web page would show at this route. */
    String rest(String route) throws IOException {
        return get(restPort, route);
    }

    String taskMetrics() throws IOException {
        return get(metricsPort, "/metrics");
    }

    @Override
    public void close() {
        List.of(taskManager, jobManager, zooKeeper).forEach(JavaProcess::close);
    }

    private static String get(int port, String route) throws IOException {
        try (InputStream in =
                URI.create("http://127.0.0.1:" + port + route).toURL().openStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private String client(Pattern wanted, String... arguments) throws IOException {
        String name = "client-" + clients++;
        int status = flink(name, "client.cli.CliFrontend", arguments).exitStatus();
        String output = Files.readString(folder.resolve(name + ".log"));
        Matcher found = wanted.matcher(output);
        assertThat(status == 0 && found.find()).as(output).isTrue();
        return found.group(1);
    }

    private JavaProcess daemon(String name, String main, int reporterPort) {
        return flink(name, main, "--configDir", folder.toString(), "-D", "metrics.reporter.prom.port=" + reporterPort);
    }

    private JavaProcess flink(String name, String main, String... arguments) {
        String[] all = Stream.concat(Stream.of("org.apache.flink." + main), Stream.of(arguments))
                .toArray(String[]::new);
        return new JavaProcess(
                folder.resolve(name + ".log"), FLINK.resolve("lib") + File.separator + "*", environment, all);
    }
}
