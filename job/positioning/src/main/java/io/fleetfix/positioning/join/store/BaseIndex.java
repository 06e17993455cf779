package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The base stations' corrections, found by place. A source that has switched station is listed at each of its sites. */
final class BaseIndex {
    /** Positions are rounded to this, so that a base that restates its position slightly keeps its site. */
    private static final double SITE_M = 10;

    private final Comparator<String> preference;
    private final Map<String, Shelf> shelves = new HashMap<>();
    private final Map<Site, Long> expiryMsBySite = new HashMap<>();

    /** Null after the sites have changed. */
    private @Nullable KdTree<Site> tree;

    private record Site(Shelf shelf, Vector3 ecefM) {}

    BaseIndex(Comparator<String> preference) {
        this.preference = preference;
    }

    void add(String source, Correction item, long receivedAtMs, long expiresAtMs) {
        Shelf shelf = shelves.computeIfAbsent(source, Shelf::new);
        shelf.add(item, receivedAtMs, expiresAtMs);
        if (item instanceof BaseLines lines) {
            int before = expiryMsBySite.size();
            expiryMsBySite.merge(new Site(shelf, rounded(lines.antennaEcefM())), expiresAtMs, Math::max);
            tree = expiryMsBySite.size() == before ? tree : null;
        }
    }

    void prune(long nowMs) {
        shelves.values().removeIf(shelf -> shelf.prune(nowMs));
        if (expiryMsBySite.values().removeIf(expiresAtMs -> expiresAtMs <= nowMs)) {
            tree = null;
        }
    }

    /** Sites that the epoch cannot see are passed over, so neither early arrivals nor pruning change the answer. */
    Iterator<CorrectionView.Base> nearestFirst(Vector3 receiverEcefM, long gpsNs, Series.AsOf asOf) {
        if (expiryMsBySite.isEmpty()) {
            return Collections.emptyIterator();
        }
        if (tree == null) {
            tree = new KdTree<>(
                    expiryMsBySite.keySet(),
                    Site::ecefM,
                    Comparator.comparing(site -> site.shelf().name(), preference));
        }
        Supplier<@Nullable Site> sites = tree.search(receiverEcefM);
        return new Iterator<>() {
            private CorrectionView.@Nullable Base found;

            @Override
            public boolean hasNext() {
                for (Site site; found == null && (site = sites.get()) != null; ) {
                    found = baseAt(site, receiverEcefM, gpsNs, asOf);
                }
                return found != null;
            }

            @Override
            public CorrectionView.Base next() {
                CorrectionView.Base base = hasNext() ? found : null;
                found = null;
                if (base == null) {
                    throw new NoSuchElementException();
                }
                return base;
            }
        };
    }

    private static CorrectionView.@Nullable Base baseAt(
            Site site, Vector3 receiverEcefM, long gpsNs, Series.AsOf asOf) {
        CorrectionSource source = site.shelf().seenWith(asOf);
        BaseLines lines = source.latest(BaseLines.class, 0, gpsNs);
        return lines == null || !rounded(lines.antennaEcefM()).equals(site.ecefM())
                ? null
                : new CorrectionView.Base(
                        source, lines, lines.antennaEcefM().minus(receiverEcefM).norm());
    }

    private static Vector3 rounded(Vector3 ecefM) {
        return new Vector3(Math.rint(ecefM.x() / SITE_M), Math.rint(ecefM.y() / SITE_M), Math.rint(ecefM.z() / SITE_M))
                .times(SITE_M);
    }
}
