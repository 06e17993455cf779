package io.fleetfix.positioning.gnss.regional;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A source as a receiver within one of its networks sees it.
 *
 * <p>CLAS solves anew every 30 s. Its orbits and clocks then step by centimetres, and only the new biases and delays
 * together make up for that. A network's delays come up to 25 s later. Until then it keeps the orbits and biases that
 * its last delays were estimated with, and takes only the clocks' changes from the new solution.
 *
 * <p>It is made for one epoch, and keeps the network's messages.
 */
final class NetworkSource implements CorrectionSource {
    private final CorrectionSource whole;
    private final RegionalDelays newest;
    private final long epochGpsNs;

    /** The network's valid messages, newest first. */
    private final List<NetworkCorrections> own = new ArrayList<>();

    /** The time of the network's newest delays. An area with no biases of its own holds nothing back. */
    private final long delaysGpsNs;

    NetworkSource(CorrectionSource whole, RegionalDelays newest, long epochGpsNs) {
        this.whole = whole;
        this.newest = newest;
        this.epochGpsNs = epochGpsNs;
        // The test collects them and passes none, so the search goes through all.
        whole.latest(NetworkCorrections.class, newest.area(), epochGpsNs, set -> !own.add(set));
        own.removeIf(set -> SsrWithdrawal.voids(whole, set, epochGpsNs));
        delaysGpsNs = own.isEmpty() ? Long.MAX_VALUE : newest.gpsNs();
    }

    @Override
    public String name() {
        return whole.name();
    }

    @Override
    public <C extends Correction> @Nullable C latest(Class<C> kind, int slot, long gpsNs, Predicate<? super C> test) {
        if (gpsNs != epochGpsNs) {
            return new NetworkSource(whole, newest, gpsNs).latest(kind, slot, gpsNs, test);
        }
        if (kind == SsrClock.class) {
            C clock = kind.cast(continuedClock(slot, gpsNs));
            return clock != null && test.test(clock) ? clock : null;
        }
        if (kind != SsrOrbit.class && kind != PhaseBiases.class && kind != CodeBiases.class) {
            return whole.latest(kind, slot, gpsNs, test);
        }
        C found = find(kind, slot, gpsNs, delaysGpsNs, test);
        // Whatever of the group delay the biases leave out is in the slant delays.
        return found instanceof CodeBiases biases ? kind.cast(biases.with(CodeBiases.GroupDelay.COVERED)) : found;
    }

    @Override
    public <C extends Correction> @Nullable C next(Class<C> kind, int slot, long gpsNs, Predicate<? super C> test) {
        return whole.next(kind, slot, gpsNs, test);
    }

    /** The newest clock, less its step at each orbit that is newer than the delays. */
    private @Nullable SsrClock continuedClock(int slot, long gpsNs) {
        SsrClock last = find(SsrClock.class, slot, gpsNs, gpsNs, any -> true);
        if (last == null) {
            return null;
        }
        double stepsM = 0;
        SsrOrbit orbit = find(SsrOrbit.class, slot, gpsNs, last.gpsNs(), any -> true);
        while (orbit != null && orbit.gpsNs() > delaysGpsNs) {
            SsrClock after = find(SsrClock.class, slot, gpsNs, orbit.gpsNs(), any -> true);
            SsrClock before = find(SsrClock.class, slot, gpsNs, orbit.gpsNs() - 1, any -> true);
            if (before == null) {
                return null;
            }
            if (after == null || after.gpsNs() != orbit.gpsNs()) {
                // The step was lost, so the clocks after it cannot be joined to those before.
                last = before;
                stepsM = 0;
            } else {
                stepsM += after.c0M() - before.c0M();
            }
            orbit = find(SsrOrbit.class, slot, gpsNs, before.gpsNs(), any -> true);
        }
        return new SsrClock(last.satellite(), last.header(), last.c0M() - stepsM, last.c1MPerS(), last.c2MPerS2());
    }

    /** The last correction up to one time that is still valid at another: the network's own, if it has that kind. */
    private <C extends Correction> @Nullable C find(
            Class<C> kind, int slot, long gpsNs, long untilGpsNs, Predicate<? super C> test) {
        for (NetworkCorrections set : own) {
            List<? extends Correction> items = set.of(kind);
            if (set.gpsNs() > untilGpsNs || items.isEmpty()) {
                continue;
            }
            for (Correction item : items) {
                if (item.slot() == slot && gpsNs <= item.validUntilGpsNs() && test.test(kind.cast(item))) {
                    return kind.cast(item);
                }
            }
            return null;
        }
        return whole.latest(kind, slot, gpsNs, one -> one.gpsNs() <= untilGpsNs && test.test(one));
    }
}
