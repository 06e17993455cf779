package io.fleetfix.service.live;

import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.coverage.Demand;
import io.fleetfix.service.fleet.Corrections;
import io.fleetfix.service.fleet.Fleet;
import io.fleetfix.service.fleet.Views;
import io.fleetfix.service.ingest.Casters;
import io.fleetfix.service.ingest.Findings;
import io.fleetfix.service.ingest.Inlet;
import io.fleetfix.service.relay.Relay;
import io.fleetfix.service.web.Metrics;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Joins the casters and the relay to what the topics show: where the vehicles are, and which sources are faulty. */
final class BaseServices implements Findings {
    /** A vehicle keeps its base through a tunnel, or a short loss of its link. */
    private static final long ABSENCE_MS = 45_000;

    /** Older records, as after a start, are of no use to a receiver. */
    private static final long LIVE_MS = 2000;

    private static final Duration CENSUS_EVERY = Duration.ofSeconds(1);

    final Relay relay;
    final Casters casters;

    private final Fleet fleet;
    private final Corrections corrections;
    private final Consumer<String> log;
    private Map<String, String> problems = Map.of();
    private Map<String, Alert> surveys = Map.of();
    private volatile Picture latest = new Picture(Map.of(), Set.of(), Set.of());
    private volatile boolean hasVehicles;
    private List<Demand> demands = List.of();
    private long placed;
    private long countedAtNs = System.nanoTime();

    /** The sources at one moment. */
    private record Picture(Map<String, Views.Users> users, Set<String> ephemerisSources, Set<String> expected) {}

    BaseServices(Fleet fleet, Corrections corrections, Inlet writer, Consumer<String> log, Parts parts) {
        this.fleet = fleet;
        this.corrections = corrections;
        this.log = log;
        relay = new Relay(corrections.baseRangeM());
        casters = parts.add(new Casters(writer, relay, this, log));
    }

    void start(ServiceSettings settings, Chores chores, Metrics metrics) {
        casters.follow(settings);
        chores.every(Duration.ofSeconds(1), this::review);
        chores.every(Duration.ofMillis(100), this::step);
        metrics.add(
                "caster_connected", "Whether a caster delivers", "source", () -> casters.states().entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, state -> Casters.isWell(state.getValue()) ? 1 : 0)));
        metrics.add("ntrip_nearest_clients", "Clients of NEAREST", relay::rovers);
    }

    /** Takes a record of the corrections topic. A base that another program puts there is relayed too. */
    void add(Arrival arrival) {
        corrections.add(arrival);
        if (System.currentTimeMillis() - arrival.receivedAtMs() < LIVE_MS
                && arrival.objection() == null
                && !casters.pulls(arrival.key())
                && arrival.payload() instanceof Payload.Bytes piece) {
            relay.feed(arrival.key(), piece.bytes());
        }
    }

    @Override
    public @Nullable String unreadable(String source) {
        return corrections.unreadable(source);
    }

    @Override
    public int users(String source) {
        return latest.users().getOrDefault(source, Views.Users.NONE).count();
    }

    @Override
    public boolean lacksEphemeridesWithout(String source) {
        return hasVehicles && latest.ephemerisSources().stream().allMatch(source::equals);
    }

    @Override
    public Set<String> expected() {
        return latest.expected();
    }

    /** A vehicle that has just come is counted at once, because it has no fix until its base is connected. */
    private void step() {
        long sinceMs = System.currentTimeMillis() - ABSENCE_MS;
        long before = placed;
        placed = fleet.placedSince(sinceMs) + relay.rovers();
        if (placed > before || System.nanoTime() - countedAtNs > CENSUS_EVERY.toNanos()) {
            countedAtNs = System.nanoTime();
            Demand.Census census = new Demand.Census();
            hasVehicles = fleet.visitSince(sinceMs, census::add) > 0;
            relay.roverPlacesEcefM().forEach(ecefM -> census.add(ecefM, Vector3.ZERO));
            demands = census.demands();
        }
        casters.step(demands);
    }

    private void review() {
        relay.review(fleet.suspects(), fleet.sourcesWith(AlertKind.BASE_POSITION));

        Set<String> expected = new HashSet<>(fleet.sourcesWith(AlertKind.CORRECTIONS_STALE));
        Map<String, String> now = new HashMap<>();
        for (Views.Source source : corrections.sources()) {
            expected.add(source.name());
            if (source.problem() != null) {
                now.put(source.name(), source.problem());
                if (!kind(source.problem()).equals(kind(problems.getOrDefault(source.name(), "")))) {
                    log.accept("source " + source.name() + ": " + source.problem());
                }
            } else if (problems.containsKey(source.name()) && source.silentS() < 2) {
                log.accept("source " + source.name() + ": it gives corrections now");
            }
        }
        problems = now;
        Map<String, Alert> told = surveys;
        surveys = fleet.alertsBySource(AlertKind.BASE_SURVEY);
        surveys.forEach((source, alert) -> {
            if (!alert.equals(told.get(source))) {
                log.accept("source " + source + ": " + alert.message());
            }
        });
        latest = new Picture(fleet.usersBySource(), corrections.ephemerisSources(), expected);
    }

    /** A problem without its details, which can change with each record. */
    private static String kind(String problem) {
        return problem.split("[:\\d]", 2)[0];
    }
}
