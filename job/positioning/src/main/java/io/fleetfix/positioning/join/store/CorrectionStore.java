package io.fleetfix.positioning.join.store;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.config.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The blocks that a task holds, indexed for look-ups by GNSS time. It can be rebuilt from the blocks alone. */
public final class CorrectionStore {
    /** A view stays good for this long, so that an epoch can wait for IMU samples. */
    public static final long GRACE_MS = 2000;

    private static final long PRUNE_EVERY_MS = 60_000;

    private final long lagMs;
    private final Shelf pooled = new Shelf("");
    private final Map<String, Shelf> shelves;
    private final List<Kept> blocks = new ArrayList<>();
    private long prunedAtMs = Long.MIN_VALUE;

    private record Kept(Block block, long expiresAtMs) {}

    public CorrectionStore(Settings settings) {
        lagMs = settings.millis(Settings.LAG);
        List<String> preferred = settings.get(Settings.PREFER);
        shelves = new TreeMap<>(Comparator.<String>comparingInt(name -> preferred.indexOf(name) & Integer.MAX_VALUE)
                .thenComparing(Comparator.naturalOrder()));
    }

    /** Blocks must come in the order of their sequence. */
    public void add(Block block) {
        for (Correction item : block.items()) {
            Shelf shelf = item.isPooled() ? pooled : shelves.computeIfAbsent(block.source(), Shelf::new);
            shelf.add(item, block.receivedAtMs(), block.expiresAtMs(item));
        }
        blocks.add(new Kept(block, block.expiresAtMs()));
    }

    /** The time up to which corrections must be complete before an epoch received at this time can be solved. */
    public long needsUntilMs(long receivedAtMs) {
        return receivedAtMs - lagMs;
    }

    /** What an epoch received at this time sees: received a lag earlier, and not yet expired. */
    public CorrectionView viewAt(long receivedAtMs) {
        return view(new Series.Sight(needsUntilMs(receivedAtMs), receivedAtMs));
    }

    /** The time of the newest GPS ephemeris that was received by one time and is unexpired at another; 0 if none is. */
    public long newestEphemerisGpsNs(long receivedByMs, long atMs) {
        @Nullable Series[] slots = pooled.byKind.get(Ephemeris.class);
        long newestGpsNs = 0;
        for (int number = 1; slots != null && Satellite.isValidNumber(number); number++) {
            Series series = slots[new Satellite(Constellation.GPS, number).index()];
            newestGpsNs =
                    max(newestGpsNs, series == null ? 0 : series.newestGpsNs(new Series.Sight(receivedByMs, atMs)));
        }
        return newestGpsNs;
    }

    CorrectionView view(Series.Sight sight) {
        List<CorrectionSource> sources = new ArrayList<>(shelves.size());
        shelves.values().forEach(shelf -> sources.add(new Seen(shelf, sight)));
        return new View(new Seen(pooled, sight), sources);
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
        shelves.values().removeIf(shelf -> shelf.expiresAtMs <= nowMs);
        shelves.values().forEach(shelf -> shelf.prune(nowMs));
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

    private static final class Shelf {
        private final String name;
        private final IdentityHashMap<Class<?>, @Nullable Series[]> byKind = new IdentityHashMap<>();
        private final List<Series> all = new ArrayList<>();
        private long expiresAtMs = Long.MIN_VALUE;

        Shelf(String name) {
            this.name = name;
        }

        void add(Correction item, long receivedAtMs, long itemExpiresAtMs) {
            Class<?> kind = item instanceof Ephemeris ? Ephemeris.class : item.getClass();
            @Nullable Series[] slots = byKind.computeIfAbsent(kind, any -> new Series[Satellite.COUNT]);
            Series series = slots[item.slot()];
            if (series == null) {
                series = new Series();
                slots[item.slot()] = series;
                all.add(series);
            }
            series.add(item, receivedAtMs, itemExpiresAtMs);
            expiresAtMs = max(expiresAtMs, itemExpiresAtMs);
        }

        void prune(long nowMs) {
            all.forEach(series -> series.prune(nowMs));
        }
    }

    private record View(CorrectionSource pooled, List<CorrectionSource> sources) implements CorrectionView {}

    private record Seen(Shelf shelf, Series.Sight sight) implements CorrectionSource {
        @Override
        public String name() {
            return shelf.name;
        }

        @Override
        public <C extends Correction> @Nullable C latest(
                Class<C> kind, int slot, long gpsNs, Predicate<? super C> test) {
            return find(kind, slot, gpsNs, -1, test);
        }

        @Override
        public <C extends Correction> @Nullable C next(Class<C> kind, int slot, long gpsNs, Predicate<? super C> test) {
            return find(kind, slot, gpsNs, 1, test);
        }

        private <C extends Correction> @Nullable C find(
                Class<C> kind, int slot, long gpsNs, int direction, Predicate<? super C> test) {
            @Nullable Series[] slots = shelf.byKind.get(kind);
            Series series = slots == null ? null : slots[slot];
            return series == null ? null : series.find(kind, gpsNs, direction, sight, test);
        }
    }
}
