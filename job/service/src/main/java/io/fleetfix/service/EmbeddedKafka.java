package io.fleetfix.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.jspecify.annotations.Nullable;

/** A real single-node Kafka broker in this process, on loopback, with its log in a folder. */
public final class EmbeddedKafka implements Closeable {
    private static final String HOST = "127.0.0.1";

    private final @Nullable Scratch scratch;
    private final KafkaRaftServer server;
    private final String address;

    /** In a temporary folder, on a free port. */
    public EmbeddedKafka() throws IOException {
        this(null, Map.of());
    }

    /** On a free port. */
    public EmbeddedKafka(@Nullable Path folder, Map<String, String> overrides) throws IOException {
        this(folder, 0, overrides);
    }

    /**
     * @param folder made if it is new, and taken up again if not; null for a temporary one
     * @param port for clients; 0 for any free one
     * @param overrides the broker's own settings
     */
    public EmbeddedKafka(@Nullable Path folder, int port, Map<String, String> overrides) throws IOException {
        scratch = folder == null ? new Scratch("fleetfix-kafka-") : null;
        String controller;
        try (ServerSocket first = reserve(port);
                ServerSocket second = reserve(0)) {
            address = HOST + ":" + first.getLocalPort();
            controller = HOST + ":" + second.getLocalPort();
        }
        String log = (folder == null ? requireNonNull(scratch).folder : folder)
                .toAbsolutePath()
                .toString();
        Properties properties = new Properties();
        properties.put("process.roles", "broker,controller");
        properties.put("node.id", "1");
        properties.put("listeners", "PLAINTEXT://" + address + ",CONTROLLER://" + controller);
        properties.put("controller.listener.names", "CONTROLLER");
        properties.put("controller.quorum.voters", "1@" + controller);
        properties.put("log.dirs", log);
        properties.put("auto.create.topics.enable", "false");
        properties.put("controlled.shutdown.enable", "false");
        properties.put("log.cleaner.dedupe.buffer.size", "4194304");
        // With the defaults of three replicas, one broker would accept no transaction and only warn.
        for (String internal : List.of("offsets.topic", "transaction.state.log")) {
            properties.put(internal + ".replication.factor", "1");
            properties.put(internal + ".num.partitions", "1");
        }
        properties.put("transaction.state.log.min.isr", "1");
        properties.put("socket.send.buffer.bytes", "-1");
        properties.put("socket.receive.buffer.bytes", "-1");
        properties.putAll(overrides);
        if (!Files.exists(Path.of(log, "meta.properties"))) {
            format(log);
        }
        server = new KafkaRaftServer(KafkaConfig.fromProps(properties, false), Time.SYSTEM);
        server.startup();
        if (scratch != null) {
            scratch.usedBy(this::stop);
        }
    }

    /** As {@code HOST:PORT}. */
    public String address() {
        return address;
    }

    @Override
    public void close() {
        stop();
        if (scratch != null) {
            scratch.close();
        }
    }

    private void stop() {
        server.shutdown();
        server.awaitShutdown();
    }

    /** Holds a port on loopback until it is closed; any free one for 0. */
    public static ServerSocket reserve(int port) throws IOException {
        try {
            return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
        } catch (IOException taken) {
            throw new IOException("cannot listen on " + HOST + ":" + port + ": " + taken.getMessage(), taken);
        }
    }

    private static void format(String log) throws IOException {
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                    .setNodeId(1)
                    .setClusterId(Uuid.randomUuid().toString())
                    .setControllerListenerName("CONTROLLER")
                    .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
                    .setMetadataLogDirectory(log)
                    .setDirectories(List.of(log))
                    .run();
        } catch (Exception failure) {
            throw new IOException("cannot prepare the broker's folder " + log, failure);
        }
    }
}
