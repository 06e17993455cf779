package io.fleetfix.service.ingest;

import static java.lang.Math.min;

import io.fleetfix.service.config.Caster;
import io.fleetfix.service.coverage.Coverage;
import io.fleetfix.service.coverage.Demand;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Pulls one mountpoint, and connects again whenever it ends. */
final class CasterClient implements Pull {
    private static final long FIRST_WAIT_MS = 1000;
    private static final long LONGEST_WAIT_MS = 60_000;

    /** A caster that accepts and then hangs up sooner than this is not asked again at once. */
    private static final long STEADY_MS = 10_000;

    private final Caster caster;
    private final Function<Caster, CasterStream> dial;
    private final Consumer<String> log;
    private @Nullable CasterStream stream;
    private String status = Coverage.CONNECTING;
    private long waitMs = FIRST_WAIT_MS;
    private long dialAtMs = Long.MIN_VALUE;

    CasterClient(Caster caster, Function<Caster, CasterStream> dial, Consumer<String> log) {
        this.caster = caster;
        this.dial = dial;
        this.log = log;
    }

    @Override
    public void step(List<Demand> demands, long nowMs) {
        if (stream == null) {
            if (nowMs >= dialAtMs) {
                dialAtMs = nowMs;
                stream = dial.apply(caster);
            }
            return;
        }
        String failure = stream.failure();
        if (stream.hasDelivered()) {
            report(Objects.requireNonNullElse(stream.complaint(), Coverage.CONNECTED));
            waitMs = failure == null && nowMs - dialAtMs > STEADY_MS ? FIRST_WAIT_MS : waitMs;
        }
        if (failure != null) {
            report(failure);
            stream = null;
            waitMs = failure.equals(CasterLink.REFUSED) ? LONGEST_WAIT_MS : waitMs;
            // The jitter keeps many services from coming back to a caster in the same moment.
            dialAtMs = nowMs + waitMs + ThreadLocalRandom.current().nextLong(waitMs / 4);
            waitMs = min(LONGEST_WAIT_MS, 2 * waitMs);
        }
    }

    @Override
    public Map<String, String> states(long nowMs) {
        return Map.of(caster.name(), status);
    }

    @Override
    public void close() {
        if (stream != null) {
            stream.close();
        }
    }

    private void report(String now) {
        if (!now.equals(status)) {
            status = now;
            log.accept("caster " + caster.name() + " (" + caster.address() + "): " + now);
        }
    }
}
