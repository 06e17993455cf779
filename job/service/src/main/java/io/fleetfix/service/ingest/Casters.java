package io.fleetfix.service.ingest;

import io.fleetfix.service.config.Caster;
import io.fleetfix.service.config.ServiceSettings;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The casters that are being pulled from. They can change while the service runs. Thread-safe. */
public final class Casters implements Closeable {
    private final Inlet writer;
    private final Consumer<String> log;
    private final Map<String, CasterClient> clients = new ConcurrentHashMap<>();
    private ServiceSettings settings = ServiceSettings.DEFAULT;
    private boolean closed;

    public Casters(Inlet writer, Consumer<String> log) {
        this.writer = writer;
        this.log = log;
    }

    /** Starts and stops clients to match these settings. A caster that has not changed keeps its connection. */
    public synchronized void follow(ServiceSettings wanted) throws IOException {
        if (closed) {
            return;
        }
        for (CasterClient client : List.copyOf(clients.values())) {
            if (!wanted.agreesOn(client.name(), settings)) {
                clients.remove(client.name());
                client.close();
                log.accept("caster " + client.name() + ": disconnected, because the configuration has changed");
            }
        }
        settings = wanted;
        for (Caster caster : wanted.casters()) {
            clients.computeIfAbsent(caster.name(), name -> new CasterClient(caster, writer, wanted.idle(), log));
        }
    }

    /** Each one's {@link CasterClient#status}. */
    public Map<String, String> states() {
        return clients.values().stream().collect(Collectors.toMap(CasterClient::name, CasterClient::status));
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        for (CasterClient client : clients.values()) {
            client.close();
        }
    }
}
