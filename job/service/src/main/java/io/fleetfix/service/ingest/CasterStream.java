package io.fleetfix.service.ingest;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.config.Caster;
import io.fleetfix.service.relay.Relay;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One connection's bytes, on their way to the relay and to the corrections topic. */
final class CasterStream {
    private final String source;
    private final Inlet writer;
    private final Relay relay;
    private final @Nullable Decryption decryption;
    private final CasterLink link;
    private volatile boolean delivered;

    @SuppressWarnings("FutureReturnValueIgnored") // Ending the relay cannot fail.
    CasterStream(Caster caster, Duration idle, Dialer dialer, Inlet writer, Relay relay) {
        source = caster.name();
        this.writer = writer;
        this.relay = relay;
        decryption = caster.keysFile().isEmpty() ? null : new Decryption(Path.of(caster.keysFile()));
        link = new CasterLink(caster, idle, this::take);
        link.ended().thenRun(() -> relay.end(source));
        dialer.dial(caster, link);
    }

    boolean hasDelivered() {
        return delivered;
    }

    /** Why what it delivers cannot be decrypted; null if nothing is wrong. */
    @Nullable
    String complaint() {
        return decryption == null ? null : decryption.complaint();
    }

    /** Why it has ended; null while it lasts. */
    @Nullable
    String failure() {
        return link.ended().getNow(null);
    }

    void close() {
        link.close();
    }

    private CompletableFuture<?> take(byte[] bytes) {
        delivered = true;
        relay.feed(source, bytes);
        byte[] clear = decryption == null ? bytes : decryption.filter(bytes);
        // An empty record would say that the source has ended.
        return clear.length == 0
                ? CompletableFuture.completedFuture(null)
                : writer.write(Input.Topic.CORRECTIONS, source, Payloads.encode(new Payload.Bytes(clear)));
    }
}
