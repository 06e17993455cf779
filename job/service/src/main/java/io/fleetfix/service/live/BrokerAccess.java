package io.fleetfix.service.live;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.ClientSettings;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.support.SafeFiles;
import java.io.Closeable;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * The ways into a data folder's broker. The service and its commands show a secret that is new at each start. Other
 * clients need an operator's token once the folder has an operator, and none before.
 *
 * <p>A Kafka listener either asks every client for a password or none. So a broker that starts on an open folder has one
 * of each kind, and the open one refuses every request from the first operator on.
 */
final class BrokerAccess {
    private static final String LOGIN =
            "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"fleetfix\" password=\"%s\";";

    private final DataFolder data;
    private final String secret = UUID.randomUUID().toString();
    private final boolean open;
    private final String forClients;
    private final String forTokens;
    private final String controller;

    /** @param port for clients; 0 for any free one */
    BrokerAccess(DataFolder data, int port) throws IOException {
        this.data = data;
        open = !data.tokens().isLocked();
        try (ServerSocket first = EmbeddedKafka.reserve(port);
                ServerSocket second = EmbeddedKafka.reserve(0);
                ServerSocket third = EmbeddedKafka.reserve(0)) {
            forClients = address(first);
            forTokens = open ? address(second) : forClients;
            controller = address(third);
        }
    }

    Map<String, String> brokerSettings() {
        Map<String, String> settings = new HashMap<>();
        settings.put(
                "listeners",
                "TOKEN://" + forTokens + ",CONTROLLER://" + controller + (open ? ",OPEN://" + forClients : ""));
        settings.put("listener.security.protocol.map", "TOKEN:SASL_PLAINTEXT,CONTROLLER:SASL_PLAINTEXT,OPEN:PLAINTEXT");
        settings.put("controller.quorum.voters", "1@" + controller);
        settings.put("inter.broker.listener.name", "TOKEN");
        settings.put("sasl.enabled.mechanisms", "PLAIN");
        settings.put("sasl.mechanism.inter.broker.protocol", "PLAIN");
        settings.put("sasl.mechanism.controller.protocol", "PLAIN");
        for (String listener : List.of("listener.name.token.plain.", "listener.name.controller.plain.")) {
            settings.put(listener + "sasl.jaas.config", LOGIN.formatted(secret));
            settings.put(listener + "sasl.server.callback.handler.class", BrokerLogin.class.getName());
        }
        settings.put("authorizer.class.name", BrokerGuard.class.getName());
        settings.put(BrokerGuard.TOKENS_FILE, data.tokensFile().toString());
        settings.put(BrokerGuard.OWN_HASH, Tokens.hash(secret));
        return settings;
    }

    /** The service's own settings as a client, with the broker's address. */
    Map<String, String> ownLogin() {
        return Map.of(
                "bootstrap.servers",
                forTokens,
                "security.protocol",
                "SASL_PLAINTEXT",
                "sasl.mechanism",
                "PLAIN",
                "sasl.jaas.config",
                LOGIN.formatted(secret));
    }

    /** Tells commands how to reach the broker, until the result is closed. Only this user may read the secret. */
    Closeable announce() throws IOException {
        // A temporary file is made with its owner's permissions alone.
        Path login = Files.createTempFile(data.path(), ".login", "");
        Files.writeString(
                login, ownLogin().entrySet().stream().map(entry -> entry + "\n").collect(Collectors.joining()));
        SafeFiles.moveIntoPlace(login, data.brokerLogin());
        Closeable address = data.announce(forClients);
        return () -> {
            address.close();
            Files.deleteIfExists(data.brokerLogin());
        };
    }

    /** A command's settings as a client of the running service's broker. */
    static Map<String, String> loginTo(DataFolder data) throws IOException {
        String address = DataFolder.brokerOf(data.path());
        if (Files.isReadable(data.brokerLogin())) {
            return ClientSettings.parse(Files.readString(data.brokerLogin())).values();
        }
        if (Files.exists(data.brokerLogin()) && data.tokens().isLocked()) {
            throw new BadInputException(
                    data.brokerLogin(),
                    "only the service's own user can read it; be that user, or give --kafka and an operator's token in --kafka-config");
        }
        return Map.of("bootstrap.servers", address);
    }

    private static String address(ServerSocket socket) {
        return "127.0.0.1:" + socket.getLocalPort();
    }
}
