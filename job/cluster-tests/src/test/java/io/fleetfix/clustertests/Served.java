package io.fleetfix.clustertests;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.cli.Fleetfix;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.live.DataFolder;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** {@code fleetfix serve} in a process of its own, and the commands that a user runs beside it. */
final class Served implements Closeable {
    final int httpPort = JavaProcess.freePort();
    final int ntripPort = JavaProcess.freePort();
    final Path data;
    final Path configFile;
    final JavaProcess process;
    private final Path folder;

    Served(Path folder, String config, String... flags) throws Exception {
        this.folder = folder;
        data = folder.resolve("data");
        // A command may take so long that an upload would otherwise count as idle.
        configFile = Files.writeString(folder.resolve("fleetfix.conf"), "service.idle_s = 600\n" + config);
        process = start(
                "serve",
                Stream.concat(
                                Stream.of(
                                        "serve",
                                        "--data",
                                        data,
                                        "--config",
                                        configFile,
                                        "--http-port",
                                        httpPort,
                                        "--ntrip-port",
                                        ntripPort),
                                Stream.of(flags))
                        .toArray());
        try {
            awaitHealth();
        } catch (Exception | AssertionError failure) {
            close();
            throw failure;
        }
    }

    /** In three steps, each with its own patience, because a start can be slow. */
    void awaitHealth() throws Exception {
        eventually(() -> assertThat(data.resolve("fleetfix-format")).exists());
        eventually(() -> api("/api/map"));
        eventually(() -> api("/healthz"));
    }

    /** Puts files of the recordings into the products folder, and waits until all of them are on the topic. */
    void addProducts(String... files) throws Exception {
        for (String file : files) {
            Files.copy(Shared.data(file), data.resolve("products").resolve(file.replace('/', '-')));
        }
        for (String file : files) {
            eventually(() -> assertThat(folder.resolve("serve.log")).content().contains(file.replace('/', '-') + ": "));
        }
    }

    String url(String route) {
        return "http://127.0.0.1:" + httpPort + route;
    }

    String metrics() throws IOException {
        try (InputStream in = URI.create(url("/metrics")).toURL().openStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    /** Gives the status of the answer. */
    int postLog(String vehicle, String token, byte[] log) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + ntripPort + "/" + vehicle + "?backlog"))
                .version(HttpClient.Version.HTTP_1_1)
                .header("Authorization", "Bearer " + token)
                .POST(HttpRequest.BodyPublishers.ofByteArray(log))
                .build();
        return HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.discarding())
                .statusCode();
    }

    JsonNode api(String route) throws IOException {
        try (InputStream in = URI.create(url(route)).toURL().openStream()) {
            return new ObjectMapper().readTree(in);
        }
    }

    String issue(String vehicle) throws Exception {
        return new DataFolder(data)
                .tokens()
                .issue(List.of(new Tokens.Holder(Tokens.Role.VEHICLE, vehicle)))
                .get(0);
    }

    Socket upload(String vehicle, String token) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), ntripPort);
        socket.getOutputStream().write(("SOURCE " + token + " /" + vehicle + "\r\n\r\n").getBytes(UTF_8));
        assertThat(socket.getInputStream().readNBytes(12)).asString(UTF_8).startsWith("ICY 200");
        return socket;
    }

    Topics topics() {
        return new Topics(DataFolder.brokerOf(data), "fleetfix");
    }

    /** Gives the command's output. */
    String run(Object... arguments) throws IOException {
        String name = "command-" + System.nanoTime();
        int status = start(name, arguments).exitStatus();
        String output = Files.readString(folder.resolve(name + ".log"));
        assertThat(status).as(output).isZero();
        return output;
    }

    @Override
    public void close() {
        process.close();
    }

    /** A measurement names a launcher in {@code -Dserved.launcher}, to get the JVM's options that users have. */
    private JavaProcess start(String name, Object... arguments) {
        String launcher = System.getProperty("served.launcher");
        if (launcher != null) {
            return new JavaProcess(
                    folder.resolve(name + ".log"),
                    Map.of(),
                    Stream.concat(Stream.of(launcher), Stream.of(arguments).map(String::valueOf))
                            .toList());
        }
        String[] all = Stream.concat(
                        Stream.of(Fleetfix.class.getName()),
                        Stream.of(arguments).map(String::valueOf))
                .toArray(String[]::new);
        return new JavaProcess(folder.resolve(name + ".log"), System.getProperty("java.class.path"), Map.of(), all);
    }
}
