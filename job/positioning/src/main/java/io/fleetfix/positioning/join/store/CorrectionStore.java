package io.fleetfix.positioning.join.store;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.CorrectionView.Base;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.join.config.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongBiFunction;
import org.jspecify.annotations.Nullable;

/** The blocks that a task holds, indexed for look-ups by GNSS time. It can be rebuilt from the blocks alone. */
public final class CorrectionStore {
    /** A view stays good for this long, so that an epoch can wait for IMU samples. */
    public static final long GRACE_MS = 2000;

    private static final long PRUNE_EVERY_MS = 30_000;

    private final long lagMs;
    private final ToLongBiFunction<Block, Correction> expiry;
    private final Pool pooled = new Pool();
    private final Map<String, Shelf> shelves;
    private final BaseIndex bases;
    private final List<Kept> blocks = new ArrayList<>();
    private long prunedAtMs = Long.MIN_VALUE;

    private record Kept(Block block, long expiresAtMs) {}

    public CorrectionStore(Settings settings) {
        this(settings, Block::expiresAtMs);
    }

    /** With another rule for when a block's item expires. */
    CorrectionStore(Settings settings, ToLongBiFunction<Block, Correction> expiry) {
        this.expiry = expiry;
        lagMs = settings.millis(Settings.LAG);
        List<String> preferred = settings.get(Settings.PREFER);
        Comparator<String> preference = Comparator.<String>comparingInt(
                        name -> preferred.indexOf(name) & Integer.MAX_VALUE)
                .thenComparing(Comparator.naturalOrder());
        shelves = new TreeMap<>(preference);
        bases = new BaseIndex(preference);
    }

    /** What an epoch sees just after the last of these blocks. */
    public static CorrectionView viewOf(Settings settings, List<Block> blocks) {
        CorrectionStore store = new CorrectionStore(settings);
        blocks.forEach(store::add);
        return store.viewAt(blocks.stream().mapToLong(Block::receivedAtMs).max().orElse(0) + store.lagMs);
    }

    /** Blocks must come in the order of their sequence. */
    public void add(Block block) {
        long lastMs = block.receivedAtMs();
        for (Correction sent : block.items()) {
            Correction item = BaseLines.packed(sent);
            long expiresAtMs = expiry.applyAsLong(block, item);
            lastMs = max(lastMs, expiresAtMs);
            if (item instanceof BaseLines || item instanceof BasePhases) {
                bases.add(block.source(), item, block.receivedAtMs(), expiresAtMs);
            } else if (item.isPooled()) {
                pooled.add(item, block.source(), block.receivedAtMs(), expiresAtMs);
            } else {
                shelves.computeIfAbsent(block.source(), Shelf::new).add(item, block.receivedAtMs(), expiresAtMs);
            }
        }
        blocks.add(new Kept(block, lastMs));
    }

    /** The time up to which corrections must be complete before an epoch received at this time can be solved. */
    public long needsUntilMs(long receivedAtMs) {
        return receivedAtMs - lagMs;
    }

    /** What an epoch received at this time sees: received a lag earlier, and not yet expired. */
    public CorrectionView viewAt(long receivedAtMs) {
        return view(new Series.AsOf(needsUntilMs(receivedAtMs), receivedAtMs));
    }

    CorrectionView view(Series.AsOf asOf) {
        List<CorrectionSource> sources = new ArrayList<>(shelves.size());
        shelves.values().forEach(shelf -> sources.add(shelf.seenWith(asOf)));
        return new View(pooled.seenWith(asOf), sources, bases, asOf);
    }

    /** The time of the newest GPS ephemeris that was received by one time and is unexpired at another; 0 if none is. */
    public long newestEphemerisGpsNs(long receivedByMs, long atMs) {
        long newestGpsNs = 0;
        for (int number = 1; Satellite.isValidNumber(number); number++) {
            Ephemeris newest = pooled.newestEphemeris(
                    new Satellite(Constellation.GPS, number), new Series.AsOf(receivedByMs, atMs));
            newestGpsNs = max(newestGpsNs, newest == null ? 0 : newest.gpsNs());
        }
        return newestGpsNs;
    }

    /** The channel in the newest such ephemeris of a GLONASS satellite, or {@link StreamDecoder#UNKNOWN_CHANNEL}. */
    public int glonassChannel(Satellite satellite, long receivedByMs, long atMs) {
        return pooled.newestEphemeris(satellite, new Series.AsOf(receivedByMs, atMs)) instanceof GlonassEphemeris newest
                ? newest.channel()
                : StreamDecoder.UNKNOWN_CHANNEL;
    }

    /** Whether a vehicle that decodes this ephemeris now can do without its own copy. */
    public boolean confirms(Ephemeris own, long receivedAtMs) {
        return pooled.confirms(
                own, GpsTime.ofUnixMs(receivedAtMs), new Series.AsOf(needsUntilMs(receivedAtMs), receivedAtMs));
    }

    Pool pooled() {
        return pooled;
    }

    /** Null if the source has sent nothing but base data and what is pooled. */
    @Nullable
    CorrectionSource source(String name, Series.AsOf asOf) {
        Shelf shelf = shelves.get(name);
        return shelf == null ? null : shelf.seenWith(asOf);
    }

    /**
     * Forgets what no epoch received at or after this time can see.
     *
     * @return the sequence numbers of the blocks that are gone
     */
    public List<Long> prune(long timeMs) {
        long nowMs = max(timeMs, Long.MIN_VALUE + GRACE_MS) - GRACE_MS;
        if (nowMs < prunedAtMs + PRUNE_EVERY_MS) {
            return List.of();
        }
        prunedAtMs = nowMs;
        pooled.prune(nowMs);
        shelves.values().removeIf(shelf -> shelf.prune(nowMs));
        bases.prune(nowMs);
        List<Long> gone = blocks.stream()
                .filter(kept -> kept.expiresAtMs() <= nowMs)
                .map(kept -> kept.block().sequence())
                .toList();
        blocks.removeIf(kept -> kept.expiresAtMs() <= nowMs);
        return gone;
    }

    List<Block> blocks() {
        return blocks.stream().map(Kept::block).toList();
    }

    private record View(CorrectionSource pooled, List<CorrectionSource> sources, BaseIndex index, Series.AsOf asOf)
            implements CorrectionView {
        @Override
        public Iterator<Base> bases(Vector3 receiverEcefM, long gpsNs) {
            return index.nearestFirst(receiverEcefM, gpsNs, asOf);
        }
    }
}
