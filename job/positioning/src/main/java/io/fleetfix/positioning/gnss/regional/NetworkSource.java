package io.fleetfix.positioning.gnss.regional;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A source as a receiver within one of its networks sees it.
 *
 * <p>CLAS solves anew every 30 s. Its orbits and clocks then step by centimetres, and only the new biases and delays
 * together make up for that. A network's delays come up to 25 s later. Until then it keeps the orbits and biases that
 * its last delays were estimated with, and takes only the clocks' changes from the new solution.
 *
 * @param delaysGpsNs the time of the network's newest delays. For an area with no biases of its own it is the end of
 *     time, so that nothing is held back
 */
record NetworkSource(CorrectionSource whole, int area, long delaysGpsNs) implements CorrectionSource {
    @Override
    public String name() {
        return whole.name();
    }

    @Override
    public <C extends Correction> @Nullable C latest(Class<C> kind, int slot, long gpsNs, Predicate<? super C> test) {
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
        SsrClock newest = find(SsrClock.class, slot, gpsNs, gpsNs, any -> true);
        if (newest == null) {
            return null;
        }
        double stepsM = 0;
        SsrOrbit orbit = find(SsrOrbit.class, slot, gpsNs, newest.gpsNs(), any -> true);
        while (orbit != null && orbit.gpsNs() > delaysGpsNs) {
            SsrClock after = find(SsrClock.class, slot, gpsNs, orbit.gpsNs(), any -> true);
            SsrClock before = find(SsrClock.class, slot, gpsNs, orbit.gpsNs() - 1, any -> true);
            if (before == null) {
                return null;
            }
            if (after == null || after.gpsNs() != orbit.gpsNs()) {
                // The step was lost, so the clocks after it cannot be joined to those before.
                newest = before;
                stepsM = 0;
            } else {
                stepsM += after.c0M() - before.c0M();
            }
            orbit = find(SsrOrbit.class, slot, gpsNs, before.gpsNs(), any -> true);
        }
        return new SsrClock(
                newest.satellite(), newest.header(), newest.c0M() - stepsM, newest.c1MPerS(), newest.c2MPerS2());
    }

    /** The last correction up to one time that is still valid at another: the network's own, if it has that kind. */
    private <C extends Correction> @Nullable C find(
            Class<C> kind, int slot, long gpsNs, long untilGpsNs, Predicate<? super C> test) {
        NetworkCorrections own = whole.latest(
                NetworkCorrections.class,
                area,
                gpsNs,
                set -> set.gpsNs() <= untilGpsNs && !set.of(kind).isEmpty());
        if (own == null) {
            return whole.latest(kind, slot, gpsNs, one -> one.gpsNs() <= untilGpsNs && test.test(one));
        }
        for (Correction item : own.of(kind)) {
            if (item.slot() == slot && gpsNs <= item.validUntilGpsNs() && test.test(kind.cast(item))) {
                return kind.cast(item);
            }
        }
        return null;
    }
}
