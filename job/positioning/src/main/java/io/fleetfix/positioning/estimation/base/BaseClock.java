package io.fleetfix.positioning.estimation.base;

import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Median;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** How a base's clock has moved up to one epoch. The base stands still, so that is what its phases' changes share. */
final class BaseClock {
    private static final int LEAST_PHASES = 3;

    /**
     * Constellations that are sent in turn never share an epoch, so each follows the clock by itself, and their
     * atmospheres would let them drift apart. Each step is drawn towards that of an even clock by this share.
     */
    private static final double PULL = 0.1;

    /** A clock that is further than this from even has jumped. */
    private static final double JUMP_M = 0.3;

    /** By the epoch at which the phases were last measured. */
    private final NavigableMap<Long, Double> changesM = new TreeMap<>();

    private final double stepM;

    /** How far a phase has moved since its arc's latest epoch. */
    record Change(PhaseArc arc, double metres) {}

    /** @param lastGpsNs the base's previous epoch */
    BaseClock(List<Change> changes, long lastGpsNs, long gpsNs) {
        NavigableMap<Long, List<Change>> byEpoch = new TreeMap<>();
        changes.forEach(one -> byEpoch.computeIfAbsent(one.arc().gpsNs(), any -> new ArrayList<>())
                .add(one));
        byEpoch.values().removeIf(together -> together.size() < LEAST_PHASES);
        byEpoch.forEach((sinceGpsNs, together) -> changesM.put(
                sinceGpsNs,
                Median.ofKnown(together.stream().mapToDouble(Change::metres).toArray())));
        Map.Entry<Long, List<Change>> newest = byEpoch.lastEntry();
        stepM = newest == null ? Double.NaN : stepM(newest.getValue().get(0).arc(), lastGpsNs, gpsNs);
    }

    /** The change since an earlier epoch, by the phases that were last measured then; NaN if those are too few. */
    double changeM(long sinceGpsNs) {
        return changesM.getOrDefault(sinceGpsNs, Double.NaN);
    }

    /** The change since the previous epoch; NaN if no phases go on. */
    double stepM() {
        return stepM;
    }

    private double stepM(PhaseArc arc, long lastGpsNs, long gpsNs) {
        double changeM = changeM(arc.gpsNs());
        double evenM = changeM * (gpsNs - lastGpsNs) / (gpsNs - arc.gpsNs());
        double restM = changeM - arc.clockSinceM();
        if (Double.isNaN(restM)) {
            return evenM;
        }
        return abs(evenM - restM) > JUMP_M ? restM : restM + PULL * (evenM - restM);
    }
}
