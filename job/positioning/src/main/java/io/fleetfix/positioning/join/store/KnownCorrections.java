package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.ReceiverAntenna;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import io.fleetfix.positioning.join.config.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the stage keeps of its own output: what it needs to fit and survey bases, and to know a repeat. */
final class KnownCorrections {
    private static final long REPEAT_BIASES_NS = 3600 * NS_PER_S;

    /** A base's epoch may arrive this long after the corrections for it have ended. */
    private static final long LATE_BASE_MS = 30_000;

    private final CorrectionStore store;

    KnownCorrections(Settings settings, List<Block> blocks) {
        store = new CorrectionStore(settings, KnownCorrections::expiresAtMs);
        blocks.forEach(store::add);
    }

    List<Block> blocks() {
        return store.blocks();
    }

    void add(Block block) {
        for (boolean lasting : new boolean[] {true, false}) {
            List<Correction> needed = block.items().stream()
                    .filter(item ->
                            !(item instanceof BaseLines || item instanceof BasePhases) && isLasting(item) == lasting)
                    .toList();
            if (!needed.isEmpty()) {
                store.add(new Block(block.sequence(), block.source(), block.receivedAtMs(), needed));
            }
        }
    }

    /** All but the bases, as a receiver would see it with no lag. */
    CorrectionView providers(long nowMs) {
        return store.view(asOf(nowMs));
    }

    private static boolean isLasting(Correction item) {
        return item instanceof Ephemeris
                || item instanceof Klobuchar
                || item instanceof CodeBiases
                || item instanceof PhaseBiases
                || item instanceof ReceiverAntenna
                || (item instanceof AtmosphereGrid && item.isPooled());
    }

    /** A survey has no backlog. */
    private static long expiresAtMs(Block block, Correction item) {
        return block.expiresAtMs(item) - (isLasting(item) ? 0 : Block.BACKLOG_MS - LATE_BASE_MS);
    }

    void prune(long nowMs) {
        store.prune(nowMs);
    }

    /** As a base station has it: its own word comes first. */
    NavigationData navigation(String base, long nowMs) {
        return new NavigationData(store.pooled().seenWith(asOf(nowMs)).trusting(base), List.of(), null);
    }

    Pool.@Nullable Fault faultOf(String source, long nowMs) {
        return store.pooled().faultOf(source, asOf(nowMs));
    }

    /** Whether anything that is known conflicts with this item, or would. */
    boolean isInDispute(String source, Correction item, long nowMs) {
        return Agreement.covers(item) && store.pooled().claimsOf(item).conflictsWith(item, source, nowMs);
    }

    long newestEphemerisGpsNs(long nowMs) {
        return store.newestEphemerisGpsNs(nowMs, nowMs);
    }

    int glonassChannel(Satellite satellite, long nowMs) {
        return store.glonassChannel(satellite, nowMs, nowMs);
    }

    /**
     * Why these cannot be used with the grid file that was given; null if they can. That there is none is said for one
     * network, so once in each cycle.
     */
    @Nullable
    String gridComplaint(List<Correction> items, long nowMs) {
        for (Correction item : items) {
            if (item instanceof RegionalDelays delays && delays.gridIssue() == AtmosphereGrid.FROM_FILE) {
                AtmosphereGrid grid =
                        store.pooled().seenWith(asOf(nowMs)).latest(AtmosphereGrid.class, 0, delays.gpsNs());
                String complaint =
                        grid != null ? grid.misfit(delays) : delays.area() == 1 ? AtmosphereGrid.ABSENT : null;
                if (complaint != null) {
                    return complaint;
                }
            }
        }
        return null;
    }

    /** Streams repeat ephemerides and biases every few seconds, and those are kept for hours. */
    boolean isRepeat(String source, Correction item, long nowMs) {
        if (Agreement.covers(item)) {
            return !store.pooled().claimsOf(item).isEvidence(item, source, nowMs);
        }
        if (item instanceof CodeBiases biases) {
            CodeBiases last = last(source, CodeBiases.class, item, nowMs);
            return last != null
                    && last.biases().equals(biases.biases())
                    && item.gpsNs() - last.gpsNs() < REPEAT_BIASES_NS;
        }
        if (item instanceof PhaseBiases biases) {
            PhaseBiases last = last(source, PhaseBiases.class, item, nowMs);
            return last != null && biases.repeats(last);
        }
        return false;
    }

    private <C extends Correction> @Nullable C last(String source, Class<C> kind, Correction like, long nowMs) {
        CorrectionSource sent = store.source(source, asOf(nowMs));
        return sent == null ? null : sent.latest(kind, like.slot(), like.gpsNs());
    }

    private static Series.AsOf asOf(long nowMs) {
        return new Series.AsOf(nowMs, nowMs);
    }
}
