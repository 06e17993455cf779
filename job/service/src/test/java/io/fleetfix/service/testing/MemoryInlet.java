package io.fleetfix.service.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.ingest.Inlet;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps what is written, by key. It can be stalled, as a full broker is. */
public final class MemoryInlet implements Inlet {
    public volatile CompletableFuture<Void> stored = CompletableFuture.completedFuture(null);
    public final List<Payload> payloads = new CopyOnWriteArrayList<>();
    private final Map<String, ByteArrayOutputStream> streams = new ConcurrentHashMap<>();

    @Override
    public CompletableFuture<Void> write(Input.Topic topic, String key, byte[] value) {
        payloads.add(Payloads.decode(value));
        streams.computeIfAbsent(key, any -> new ByteArrayOutputStream()).writeBytes(value);
        return stored;
    }

    public String text(String key) {
        return streams.getOrDefault(key, new ByteArrayOutputStream()).toString(ISO_8859_1);
    }
}
