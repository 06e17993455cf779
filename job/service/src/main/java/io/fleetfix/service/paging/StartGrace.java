package io.fleetfix.service.paging;

import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Holds back the pages of a vehicle that has just been switched on. It has no position until it has collected
 * ephemerides, and then a wide protection level for a while. Its alerts are true, but nobody needs to act on them unless
 * they last.
 */
final class StartGrace {
    /** Real cold starts had cleared their alerts within 130 s. */
    static final Duration GRACE = Duration.ofMinutes(3);

    private static final Set<AlertKind> PART_OF_A_START =
            Set.of(AlertKind.NO_FIX, AlertKind.PROTECTION_LEVEL, AlertKind.SPEC_NOT_MET);

    private final Predicate<Page> atStart;
    /** By the page's id. */
    private final Map<String, Held> held = new LinkedHashMap<>();

    private record Held(Page page, long sinceNs) {}

    /** @param atStart whether a page's vehicle was starting when it was raised */
    StartGrace(Predicate<Page> atStart) {
        this.atStart = atStart;
    }

    /** Whether a change is to be sent now. A page that clears while it is held is never heard of. */
    boolean passes(OpenPages.Change change, long nowNs) {
        Page page = change.after();
        if (page.state() == Alert.State.CLEARED) {
            return held.remove(page.id()) == null;
        }
        if (change.before() == null && PART_OF_A_START.contains(page.kind()) && atStart.test(page)) {
            hold(page, nowNs);
        }
        return !holds(page);
    }

    void hold(Page page, long nowNs) {
        held.put(page.id(), new Held(page, nowNs));
    }

    boolean holds(Page page) {
        return held.containsKey(page.id());
    }

    /** The pages that have outlasted the grace. Each stays held until it is released. */
    List<Page> overdue(long nowNs) {
        return held.values().stream()
                .filter(one -> nowNs - one.sinceNs() >= GRACE.toNanos())
                .map(Held::page)
                .toList();
    }

    void release(Page page) {
        held.remove(page.id());
    }

    Set<String> ids() {
        return Set.copyOf(held.keySet());
    }
}
