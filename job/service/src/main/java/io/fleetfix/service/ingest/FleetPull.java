package io.fleetfix.service.ingest;

import io.fleetfix.service.config.Caster;
import io.fleetfix.service.coverage.Areas;
import io.fleetfix.service.coverage.Coverage;
import io.fleetfix.service.coverage.Demand;
import io.fleetfix.service.coverage.Session;
import io.fleetfix.service.coverage.Site;
import io.fleetfix.service.relay.Relay;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Pulls what the fleet needs from one caster: bases of its table, or virtual ones. Each is the source {@code CASTER/NAME}. */
final class FleetPull implements Pull {
    static final String FOLLOWING = "following the fleet";

    /** With a space, so that it is no mountpoint's name. */
    private static final String EPHEMERIDES = "for ephemerides";

    private static final long PLAN_EVERY_MS = 1000;

    /** A stream that was opened for its ephemerides has this long to send some, before the table's next is tried. */
    private static final long EPHEMERIS_TRIAL_MS = 120_000;

    /** The bases that have just been connected may send them. */
    private static final long EPHEMERIS_WAIT_MS = 5000;

    private final Caster caster;
    private final @Nullable SourceTableReader reader;
    private final Function<Caster, CasterStream> dial;
    private final Relay relay;
    private final Findings findings;
    private final Consumer<String> log;
    private final Coverage coverage;
    private String status = Coverage.CONNECTING;
    private long plannedAtMs;
    private long leftUnserved;
    private @Nullable CasterClient ephemerides;
    private long ephemeridesSinceMs;
    private int ephemerisTries;

    /** @param reader null for virtual bases */
    FleetPull(
            Caster caster,
            @Nullable SourceTableReader reader,
            Function<Caster, CasterStream> dial,
            Relay relay,
            Findings findings,
            Consumer<String> log,
            long nowMs) {
        this.caster = caster;
        this.reader = reader;
        this.dial = dial;
        this.relay = relay;
        this.findings = findings;
        this.log = log;
        plannedAtMs = nowMs - PLAN_EVERY_MS;
        ephemeridesSinceMs = nowMs;
        coverage = new Coverage(
                caster.maxConnections(),
                relay.rangeM(),
                this::open,
                (site, news) -> log.accept("caster " + source(site) + ": " + news),
                nowMs);
    }

    @Override
    public void step(List<Demand> demands, long nowMs) {
        if (reader != null) {
            reader.step(nowMs);
            pullEphemerides(reader.table().ephemerides(), nowMs);
        }
        // Shorter baselines can wait for the next plan. A place with no base cannot.
        if (nowMs - plannedAtMs >= PLAN_EVERY_MS || coverage.unserved(demands) > leftUnserved) {
            plannedAtMs = nowMs;
            coverage.step(
                    reader == null ? new Areas(caster.mountpoint()) : reader.table(),
                    demands,
                    caster.maxConnections() - (ephemerides == null ? 0 : 1),
                    nowMs);
            leftUnserved = coverage.unserved(demands);
        }
        String trouble = reader == null || reader.trouble() == null ? coverage.trouble() : reader.trouble();
        String now = Objects.requireNonNullElse(trouble, FOLLOWING);
        if (!now.equals(status)) {
            status = now;
            log.accept("caster " + caster.name() + " (" + caster.address() + "): " + now
                    + (reader == null || trouble != null
                            ? ""
                            : ", with " + reader.table().bases().size() + " bases in its table"));
        }
    }

    @Override
    public Map<String, String> states(long nowMs) {
        Map<String, String> states = new TreeMap<>(ephemerides == null ? Map.of() : ephemerides.states(nowMs));
        states.put(caster.name(), status);
        coverage.states(nowMs).forEach((site, state) -> states.put(source(site), state));
        return states;
    }

    @Override
    public void close() {
        coverage.close();
        if (reader != null) {
            reader.close();
        }
        if (ephemerides != null) {
            ephemerides.close();
        }
    }

    /** Bases are of no use without ephemerides, and most send none. */
    private void pullEphemerides(List<Site> offered, long nowMs) {
        String source = source(EPHEMERIDES);
        if (ephemerides != null) {
            boolean barren = nowMs - ephemeridesSinceMs > EPHEMERIS_TRIAL_MS && findings.lacksEphemeridesWithout("");
            if (barren || !findings.lacksEphemeridesWithout(source)) {
                ephemerisTries += barren ? 1 : 0;
                ephemerides.close();
                ephemerides = null;
            } else {
                ephemerides.step(List.of(), nowMs);
            }
        } else if (!findings.lacksEphemeridesWithout(source)) {
            ephemeridesSinceMs = nowMs;
        } else if (nowMs - ephemeridesSinceMs > EPHEMERIS_WAIT_MS
                && !offered.isEmpty()
                && caster.maxConnections() > Math.max(1, coverage.connections())) {
            Site site = offered.get(ephemerisTries % offered.size());
            ephemerides = new CasterClient(caster.stream(source, site.mountpoint(), site.reported()), dial, log);
            ephemeridesSinceMs = nowMs;
        }
    }

    private String source(String site) {
        return caster.name() + "/" + site;
    }

    private Session open(Site site) {
        String source = source(site.name());
        CasterStream stream = dial.apply(caster.stream(source, site.mountpoint(), site.reported()));
        return new Session() {
            @Override
            public @Nullable String failure() {
                return stream.failure();
            }

            @Override
            public Relay.Signs signs() {
                return relay.signs(source);
            }

            @Override
            public @Nullable String unreadable() {
                return findings.unreadable(source);
            }

            @Override
            public int users() {
                return findings.users(source);
            }

            @Override
            public void close() {
                stream.close();
            }
        };
    }
}
