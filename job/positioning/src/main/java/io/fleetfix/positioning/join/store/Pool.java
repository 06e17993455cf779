package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is the same whoever sends it, from all sources together. What has lost a dispute is kept, but not shown. */
final class Pool {
    private static final int KLOBUCHAR = Satellite.COUNT;

    private final Shelf shelf = new Shelf("");

    /** By satellite, and then for Klobuchar coefficients. */
    private final List<Claims> claims =
            Stream.generate(Claims::new).limit(KLOBUCHAR + 1).toList();

    /** The satellites that have ever had an unhealthy ephemeris. */
    private final BitSet doubted = new BitSet();

    /**
     * What one source is wrong about.
     *
     * @param opponents the sources that say otherwise
     */
    record Fault(SortedSet<Satellite> satellites, SortedSet<String> opponents) {}

    void add(Correction item, String source, long receivedAtMs, long expiresAtMs) {
        shelf.add(item, receivedAtMs, expiresAtMs);
        if (item instanceof Ephemeris ephemeris && !ephemeris.healthy()) {
            doubted.set(item.slot());
        }
        if (Agreement.covers(item)) {
            claimsOf(item).add(item, source, receivedAtMs, expiresAtMs);
        }
    }

    void prune(long nowMs) {
        shelf.prune(nowMs);
        claims.forEach(one -> one.prune(nowMs));
    }

    CorrectionSource seenWith(Series.AsOf asOf) {
        return new Seen(this, shelf.seenWith(asOf), asOf, "");
    }

    /** Null if none is in sight. */
    @Nullable
    Ephemeris newestEphemeris(Satellite satellite, Series.AsOf asOf) {
        Series series = shelf.series(Ephemeris.class, satellite.index());
        return series == null
                ? null
                : series.newest(asOf, standing(Ephemeris.class, satellite.index(), asOf, "", any -> true));
    }

    /** Only for an ephemeris or Klobuchar coefficients. */
    Claims claimsOf(Correction item) {
        return claims.get(item instanceof Klobuchar ? KLOBUCHAR : item.slot());
    }

    /** Whether the fleet has this very broadcast, and nothing that speaks against it. */
    boolean confirms(Ephemeris own, long gpsNs, Series.AsOf asOf) {
        CorrectionSource seen = seenWith(asOf);
        Ephemeris copy = seen.latest(
                Ephemeris.class, own.slot(), own.gpsNs(), one -> Agreement.of(one, own, true) == Agreement.SAME);
        if (copy == null || claimsOf(own).verdicts(asOf).containsKey(copy)) {
            return false;
        }
        Ephemeris current = new NavigationData(seen, List.of(), null).current(own.satellite(), gpsNs);
        return current == null
                || current.equals(copy)
                || !Agreement.of(current, own, false).isConflict();
    }

    /** Null if no evidence is against this source. */
    @Nullable
    Fault faultOf(String source, Series.AsOf asOf) {
        Fault fault = new Fault(new TreeSet<>(), new TreeSet<>());
        for (Claims ofOne : claims) {
            ofOne.verdicts(asOf).forEach((item, verdict) -> {
                if (verdict.faulty && verdict.backers.contains(source) && !verdict.opponents.isEmpty()) {
                    fault.opponents().addAll(verdict.opponents);
                    if (item instanceof Ephemeris ephemeris) {
                        fault.satellites().add(ephemeris.satellite());
                    }
                }
            });
        }
        return fault.opponents().isEmpty() ? null : fault;
    }

    private <C extends Correction> Predicate<? super C> standing(
            Class<C> kind, int slot, Series.AsOf asOf, String provider, Predicate<? super C> test) {
        if (kind != Ephemeris.class && kind != Klobuchar.class) {
            return test;
        }
        Map<Correction, Claims.Verdict> verdicts =
                claims.get(kind == Klobuchar.class ? KLOBUCHAR : slot).verdicts(asOf);
        if (verdicts.isEmpty()) {
            return test;
        }
        return item -> {
            Claims.Verdict verdict = verdicts.get(item);
            return (verdict == null || verdict.standsFor(provider)) && test.test(item);
        };
    }

    /** Its name is that of the provider that it trusts. */
    private record Seen(Pool pool, CorrectionSource all, Series.AsOf asOf, String name) implements CorrectionSource {
        @Override
        public <C extends Correction> @Nullable C latest(
                Class<C> kind, int slot, long gpsNs, Predicate<? super C> test) {
            return all.latest(kind, slot, gpsNs, pool.standing(kind, slot, asOf, name, test));
        }

        @Override
        public <C extends Correction> @Nullable C next(Class<C> kind, int slot, long gpsNs, Predicate<? super C> test) {
            return all.next(kind, slot, gpsNs, pool.standing(kind, slot, asOf, name, test));
        }

        @Override
        public boolean mayDoubt(Satellite satellite) {
            return pool.doubted.get(satellite.index());
        }

        @Override
        public CorrectionSource trusting(String provider) {
            return new Seen(pool, all, asOf, provider);
        }
    }
}
