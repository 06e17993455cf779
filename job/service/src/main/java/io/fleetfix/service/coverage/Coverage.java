package io.fleetfix.service.coverage;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.service.relay.Relay;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one caster's connections where the fleet is. A base that fails is passed over, and is tried again on the side
 * after a growing pause, while another serves its vehicles.
 */
public final class Coverage {
    public static final String CONNECTED = "connected";
    public static final String CONNECTING = "connecting";

    /** A base outlasts the need for it by this much, so that its successor is running before it goes. */
    private static final long LINGER_MS = 30_000;

    private static final long LINGER_IN_USE_MS = 300_000;

    /** Stations state their position every 5 to 30 s, and a few send their epochs no faster. */
    private static final long SLOW_BASE_MS = 35_000;

    /** The job clears a misplaced base's alert after five minutes of agreement. */
    private static final long MISPLACED_TRIAL_MS = 360_000;

    private static final long FIRST_PAUSE_MS = 3000;
    private static final long MISPLACED_PAUSE_MS = 600_000;
    private static final long LONGEST_PAUSE_MS = 600_000;
    private static final long FORGET_MS = 3_600_000;
    private static final String MISPLACED = "its measurements contradict its stated position";

    private final double rangeM;
    private final Function<Site, Session> dial;
    private final BiConsumer<String, String> log;
    private final Manners manners;
    private final Map<String, Base> bases = new TreeMap<>();
    private String lastFault = "";

    /** A site that is connected, or was lately. */
    private static final class Base {
        private Site site;
        private @Nullable Session session;
        private long openedAtMs;
        private long neededAtMs;
        private boolean delivering;

        /** Set from a failure until the base has shown itself sound again. */
        private @Nullable String fault;

        private long pauseMs;
        private long retryAtMs;

        Base(Site site) {
            this.site = site;
        }
    }

    /** @param log takes a site's name and its news */
    public Coverage(int cap, double rangeM, Function<Site, Session> dial, BiConsumer<String, String> log, long nowMs) {
        this.rangeM = rangeM;
        this.dial = dial;
        this.log = log;
        manners = new Manners(cap + 2, nowMs);
    }

    /** Call it about once a second, with the time of a clock that never steps. */
    public void step(Catalogue catalogue, List<Demand> demands, int cap, long nowMs) {
        bases.values().forEach(base -> judge(base, catalogue, nowMs));
        if (bases.values().stream().anyMatch(base -> base.delivering)) {
            if (manners.isCasterAway()) {
                // The failures may have been the caster's, and not its bases'.
                bases.values().stream()
                        .filter(base -> !MISPLACED.equals(base.fault))
                        .forEach(base -> base.retryAtMs = nowMs);
            }
            manners.delivering();
        }
        Map<String, Site> sites = new LinkedHashMap<>();
        catalogue.sitesFor(demands).forEach(site -> sites.put(site.name(), site));
        // A connected base is where it says. One that failed may have left the table since, or been mended in it.
        bases.values().stream()
                .filter(base -> base.session != null)
                .forEach(base -> sites.put(base.site.name(), base.site));
        Set<String> faulty = names(base -> base.fault != null);
        Plan plan = new Plan(
                demands,
                sites.values(),
                names(base -> base.session != null || base.fault != null),
                catalogue.nearEnoughM(),
                rangeM);
        List<Site> wanted = plan.choose(cap, faulty);
        // Those that would serve best if they were sound, and the best of those whose pause is over.
        List<Site> missed = faulty.isEmpty() ? List.of() : plan.choose(cap, Set.of());
        List<Site> trials = faulty.isEmpty()
                ? List.of()
                : plan.choose(cap, names(base -> base.fault != null && nowMs < base.retryAtMs));
        Stream.of(wanted, missed, trials)
                .flatMap(List::stream)
                .filter(site -> wanted.contains(site) || faulty.contains(site.name()))
                .forEach(site -> bases.computeIfAbsent(site.name(), any -> new Base(site)).neededAtMs = nowMs);
        dropIdle(nowMs);
        for (Site site : wanted) {
            open(site, true, wanted, cap, nowMs);
        }
        trials.stream()
                .filter(site -> faulty.contains(site.name()))
                .forEach(site -> open(site, false, wanted, cap, nowMs));
    }

    /** Each base that is connected, or that is needed and passed over: {@link #CONNECTING}, {@link #CONNECTED} or its fault. */
    public Map<String, String> states(long nowMs) {
        Map<String, String> states = new TreeMap<>();
        bases.forEach((name, base) -> {
            if (base.fault != null && (base.session != null || nowMs - base.neededAtMs < LINGER_MS)) {
                states.put(name, "passed over: " + base.fault);
            } else if (base.session != null) {
                states.put(name, base.delivering ? CONNECTED : CONNECTING);
            }
        });
        return states;
    }

    /** Why none of the caster's bases delivers; null if some do, or too few have been tried. */
    public @Nullable String trouble() {
        return manners.isCasterAway() ? lastFault : null;
    }

    /** How many of these have no base in range that is connected, or being so. */
    public long unserved(List<Demand> demands) {
        List<Vector3> openEcefM = bases.values().stream()
                .filter(base -> base.session != null)
                .map(base -> base.site.groundEcefM())
                .toList();
        return demands.stream()
                .filter(demand -> openEcefM.stream()
                        .allMatch(ecefM -> ecefM.minus(demand.groundEcefM()).norm() > rangeM))
                .count();
    }

    public int connections() {
        return names(base -> base.session != null).size();
    }

    public void close() {
        bases.values().forEach(Coverage::hangUp);
    }

    private void judge(Base base, Catalogue catalogue, long nowMs) {
        Session session = base.session;
        if (session == null) {
            return;
        }
        Relay.Signs signs = session.signs();
        long ageMs = nowMs - base.openedAtMs;
        boolean onTrial = base.fault != null;
        String fault = fault(
                session,
                signs,
                ageMs,
                onTrial ? SLOW_BASE_MS : catalogue.patience().toMillis());
        if (fault == null && signs.misplaced() && (!onTrial || ageMs > MISPLACED_TRIAL_MS)) {
            fault = MISPLACED;
        }
        Vector3 statedEcefM = signs.stationEcefM();
        if (fault != null) {
            passOver(base, fault, nowMs);
        } else if (statedEcefM != null && signs.observed() && !signs.misplaced()) {
            if (!base.delivering) {
                log.accept(base.site.name(), CONNECTED);
            }
            base.site = base.site.at(statedEcefM);
            base.delivering = true;
            base.fault = null;
            // A base that accepts and soon hangs up again is not asked ever more often.
            base.pauseMs = ageMs > LINGER_IN_USE_MS ? 0 : base.pauseMs;
        }
    }

    private static @Nullable String fault(Session session, Relay.Signs signs, long ageMs, long patienceMs) {
        if (session.failure() != null) {
            return session.failure();
        }
        if (signs.stopped() || (!signs.observed() && ageMs > patienceMs)) {
            return Objects.requireNonNullElse(
                    session.unreadable(),
                    signs.stopped() ? "its observations have stopped" : "it sends no observations");
        }

        return signs.stationEcefM() == null && ageMs > SLOW_BASE_MS + patienceMs
                ? "it does not state its position"
                : null;
    }

    private void passOver(Base base, String fault, long nowMs) {
        if (!fault.equals(base.fault)) {
            log.accept(base.site.name(), "passed over: " + fault);
        }
        hangUp(base);
        base.fault = fault;
        base.pauseMs = fault.equals(MISPLACED)
                ? MISPLACED_PAUSE_MS
                : min(LONGEST_PAUSE_MS, Math.max(FIRST_PAUSE_MS, 3 * base.pauseMs));
        base.retryAtMs = nowMs + base.pauseMs;
        lastFault = fault;
        manners.failed();
    }

    private void dropIdle(long nowMs) {
        for (Base base : bases.values()) {
            if (base.session != null
                    && nowMs - base.neededAtMs > (base.session.users() > 0 ? LINGER_IN_USE_MS : LINGER_MS)) {
                letGo(base);
            }
        }
        bases.values()
                .removeIf(
                        base -> base.session == null && nowMs - base.neededAtMs > (base.pauseMs == 0 ? 0 : FORGET_MS));
    }

    /** A base that vehicles wait for takes the place of one that is not wanted. A trial takes only a free place. */
    private void open(Site site, boolean urgent, List<Site> wanted, int cap, long nowMs) {
        Base base = requireNonNull(bases.get(site.name()));
        if (base.session != null) {
            return;
        }
        if (connections() >= cap) {

            if (urgent) {
                Set<String> kept = wanted.stream().map(Site::name).collect(Collectors.toSet());
                bases.values().stream()
                        .filter(other -> other.session != null && !kept.contains(other.site.name()))
                        .min(Comparator.comparingInt(
                                other -> requireNonNull(other.session).users()))
                        .ifPresent(this::letGo);
            }
        } else if (manners.mayDial(urgent || manners.isCasterAway(), nowMs)) {
            base.site = site;
            base.session = dial.apply(site);
            base.openedAtMs = nowMs;
        }
    }

    private void letGo(Base base) {
        log.accept(base.site.name(), "disconnected, because it is not needed");
        hangUp(base);
    }

    private static void hangUp(Base base) {
        if (base.session != null) {
            base.session.close();
        }
        base.session = null;
        base.delivering = false;
    }

    private Set<String> names(Predicate<Base> test) {
        return bases.values().stream()
                .filter(test)
                .map(base -> base.site.name())
                .collect(Collectors.toSet());
    }
}
