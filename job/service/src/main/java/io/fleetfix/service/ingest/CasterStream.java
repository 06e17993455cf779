package io.fleetfix.service.ingest;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.config.Caster;
import io.fleetfix.service.relay.Relay;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One connection's bytes, on their way to the relay and to the corrections topic. */
final class CasterStream {
    private final String source;
    private final Inlet writer;
    private final Relay relay;
    private final CasterLink link;
    private volatile boolean delivered;

    @SuppressWarnings("FutureReturnValueIgnored") // Ending the relay cannot fail.
    CasterStream(Caster caster, Duration idle, Dialer dialer, Inlet writer, Relay relay) {
        source = caster.name();
        this.writer = writer;
        this.relay = relay;
        link = new CasterLink(caster, idle, this::take);
        link.ended().thenRun(() -> relay.end(source));
        dialer.dial(caster, link);
    }

    boolean hasDelivered() {
        return delivered;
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
        return writer.write(Input.Topic.CORRECTIONS, source, Payloads.encode(new Payload.Bytes(bytes)));
    }
}
