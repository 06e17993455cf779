package io.fleetfix.clustertests;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A Java process that a test starts, kills and starts again. Its output goes to one log. It ends with the test's JVM. */
final class JavaProcess implements AutoCloseable {
    private final ProcessBuilder builder;
    private Process process;

    JavaProcess(Path log, String classPath, Map<String, String> environment, String... mainAndArguments) {
        this(log, environment, command(log, classPath, mainAndArguments));
    }

    JavaProcess(Path log, Map<String, String> environment, List<String> command) {
        builder = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
        builder.environment().putAll(environment);
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        start();
    }

    private static List<String> command(Path log, String classPath, String... mainAndArguments) {
        List<String> command =
                new ArrayList<>(List.of(tool("java"), "-Xmx1g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
        command.addAll(List.of(
                "-Dorg.slf4j.simpleLogger.showDateTime=true", "-Djava.io.tmpdir=" + log.getParent(), "-cp", classPath));
        // Flink's distribution opens these too.
        Stream.of("lang", "net", "io", "nio", "util", "util.concurrent", "util.concurrent.atomic")
                .forEach(name -> command.add("--add-opens=java.base/java." + name + "=ALL-UNNAMED"));
        command.addAll(List.of(mainAndArguments));
        return command;
    }

    static String tool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** SIGKILL, and a new start. */
    void crash() {
        close();
        start();
    }

    /** SIGKILL, and a new start after this long. */
    void crashFor(Duration outage) throws InterruptedException {
        close();
        Thread.sleep(outage.toMillis());
        start();
    }

    /** SIGTERM, and a new start. */
    void stopAndStart() {
        process.destroy();
        process.onExit().join();
        start();
    }

    int exitStatus() {
        return process.onExit().join().exitValue();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private void start() {
        try {
            process = builder.start();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
