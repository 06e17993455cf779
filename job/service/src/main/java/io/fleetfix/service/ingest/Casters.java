package io.fleetfix.service.ingest;

import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.config.Caster;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.coverage.Coverage;
import io.fleetfix.service.coverage.Demand;
import io.fleetfix.service.relay.Relay;
import java.io.Closeable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The casters that are being pulled from. They can change while the service runs. Thread-safe. */
public final class Casters implements Closeable {
    /** After a restart, the fleet's bases get this long to be connected again before they count as given up. */
    private static final long GIVE_UP_AFTER_MS = 20_000;

    private final Dialer dialer = new Dialer();
    private final Inlet writer;
    private final Relay relay;
    private final Findings findings;
    private final Consumer<String> log;
    private final Map<String, Pull> pulls = new HashMap<>();
    /** Since when each of our sources that the job expects has not been pulled. */
    private final Map<String, Long> unpulledSinceMs = new HashMap<>();
    /** Those that are configured, or were since the start. */
    private final Set<String> ours = ConcurrentHashMap.newKeySet();

    private volatile Map<String, String> states = Map.of();
    private ServiceSettings settings = ServiceSettings.DEFAULT;
    private boolean closed;

    public Casters(Inlet writer, Relay relay, Findings findings, Consumer<String> log) {
        this.writer = writer;
        this.relay = relay;
        this.findings = findings;
        this.log = log;
    }

    /** Whether one of the {@link #states} means that all is well. */
    public static boolean isWell(String state) {
        return state.equals(Coverage.CONNECTED) || state.equals(FleetPull.FOLLOWING);
    }

    /** Starts and stops pulling to match these settings. A caster that has not changed keeps its connections. */
    public synchronized void follow(ServiceSettings wanted) {
        if (closed) {
            return;
        }
        for (String name : List.copyOf(pulls.keySet())) {
            if (!wanted.agreesOn(name, settings)) {
                pulls.remove(name).close();
                log.accept("caster " + name + ": disconnected, because the configuration has changed");
            }
        }
        settings = wanted;
        for (Caster caster : wanted.casters()) {
            ours.add(caster.name());
            pulls.computeIfAbsent(caster.name(), name -> pull(caster));
        }
    }

    /** Connects and disconnects as these demands need. Call it several times a second. */
    public synchronized void step(List<Demand> demands) {
        if (closed) {
            return;
        }
        long nowMs = nowMs();
        Map<String, String> all = new TreeMap<>();
        for (Pull pull : pulls.values()) {
            pull.step(demands, nowMs);
            all.putAll(pull.states(nowMs));
        }
        all.replaceAll((source, state) -> state.equals(Coverage.CONNECTED)
                ? Objects.requireNonNullElse(findings.unreadable(source), state)
                : state);
        states = all;
        signOff(nowMs);
    }

    /** By source: {@code connecting}, {@code connected}, {@code following the fleet}, or what went wrong last. */
    public Map<String, String> states() {
        return states;
    }

    /** Whether a source's bytes come from here. */
    public boolean pulls(String source) {
        return ours.contains(source.split("/", 2)[0]);
    }

    @Override
    public synchronized void close() {
        closed = true;
        pulls.values().forEach(Pull::close);
        dialer.close();
    }

    /** An empty record tells the job that a source has ended on purpose, so that its silence raises no alert. */
    @SuppressWarnings(
            "FutureReturnValueIgnored") // If it is not stored, the source is still expected, and it is sent again.
    private void signOff(long nowMs) {
        Set<String> unpulled = findings.expected().stream()
                .filter(source -> pulls(source) && !states.containsKey(source))
                .collect(Collectors.toSet());
        unpulledSinceMs.keySet().retainAll(unpulled);
        for (String source : unpulled) {
            if (nowMs - unpulledSinceMs.computeIfAbsent(source, any -> nowMs) > GIVE_UP_AFTER_MS) {
                unpulledSinceMs.remove(source);
                writer.write(Input.Topic.CORRECTIONS, source, new byte[0]);
            }
        }
    }

    private Pull pull(Caster caster) {
        Duration idle = settings.idle();
        Function<Caster, CasterStream> dial = stream -> new CasterStream(stream, idle, dialer, writer, relay);
        if (caster.kind() == Caster.Kind.STREAM) {
            return new CasterClient(caster, dial, log);
        }
        SourceTableReader reader =
                caster.kind() == Caster.Kind.TABLE ? new SourceTableReader(caster, idle, dialer) : null;
        return new FleetPull(caster, reader, dial, relay, findings, log, nowMs());
    }

    private static long nowMs() {
        return System.nanoTime() / 1_000_000;
    }
}
