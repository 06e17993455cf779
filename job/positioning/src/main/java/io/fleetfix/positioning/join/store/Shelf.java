package io.fleetfix.positioning.join.store;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One source's corrections, as a series for each kind and slot. */
final class Shelf {
    private final String name;
    private final IdentityHashMap<Class<?>, @Nullable Series[]> byKind = new IdentityHashMap<>();
    private final List<Series> all = new ArrayList<>();
    private long expiresAtMs = Long.MIN_VALUE;

    /** Few sources ever do, and the others are spared the search. */
    private boolean withdraws;

    Shelf(String name) {
        this.name = name;
    }

    String name() {
        return name;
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
        withdraws |= item instanceof SsrWithdrawal;
        expiresAtMs = max(expiresAtMs, itemExpiresAtMs);
    }

    /** Forgets what has expired, and says whether that was everything. */
    boolean prune(long nowMs) {
        all.forEach(series -> series.prune(nowMs));
        return expiresAtMs <= nowMs;
    }

    @Nullable
    Series series(Class<?> kind, int slot) {
        @Nullable Series[] slots = byKind.get(kind);
        return slots == null ? null : slots[slot];
    }

    CorrectionSource seenWith(Series.AsOf asOf) {
        return new Seen(this, asOf);
    }

    private record Seen(Shelf shelf, Series.AsOf asOf) implements CorrectionSource {
        @Override
        public String name() {
            return shelf.name;
        }

        @Override
        public <C extends Correction> @Nullable C latest(
                Class<C> kind, int slot, long gpsNs, Predicate<? super C> test) {
            Series series = shelf.series(kind, slot);
            C found = series == null ? null : series.find(gpsNs, -1, asOf, test);
            return shelf.withdraws
                            && found instanceof SsrWithdrawal.Revocable item
                            && SsrWithdrawal.voids(this, item, gpsNs)
                    ? null
                    : found;
        }

        @Override
        public <C extends Correction> @Nullable C next(Class<C> kind, int slot, long gpsNs, Predicate<? super C> test) {
            Series series = shelf.series(kind, slot);
            return series == null ? null : series.find(gpsNs, 1, asOf, test);
        }
    }
}
