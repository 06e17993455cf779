package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.PreciseRange;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Each phase's ambiguity, in metres. A phase that may have slipped also gets a state for its slip, for this epoch alone,
 * and its ambiguity becomes the old one plus the slip. Left as it is, that is a new start. Fixed to a whole number of
 * cycles, it restores all that was known.
 */
record AmbiguityBlock(List<Link> links) implements StateBlock {
    private static final int FAMILY = StateLayout.family(3);
    private static final int SLIP_FAMILY = StateLayout.family(4);
    private static final double START_M = 30;

    static int key(Link link, int side) {
        return FAMILY | link.satellite.index() << 1 | side;
    }

    static int slipKey(Link link, int side) {
        return SLIP_FAMILY | link.satellite.index() << 1 | side;
    }

    @Override
    public void declare(StateLayout layout) {
        for (Link link : links) {
            for (int side = 0; side < Link.SIDES; side++) {
                if (link.hasAmbiguity(side)) {
                    layout.need(key(link, side), 1);
                }
                if (link.suspect[side]) {
                    layout.needOnce(slipKey(link, side), 1);
                }
            }
        }
    }

    @Override
    public void predict(Gaussian x) {
        for (Link link : links) {
            for (int side = 0; side < Link.SIDES; side++) {
                if (link.hasPhase(side) && !link.hadAmbiguity(side)) {
                    x.restart(x.indexOf(key(link, side)), square(START_M));
                } else if (link.suspect[side]) {
                    int slip = x.indexOf(slipKey(link, side));
                    x.addVariance(slip, square(START_M));
                    x.accumulate(x.indexOf(key(link, side)), slip, 1);
                }
            }
            if (link.range != null && link.arc != null) {
                drift(x, link, link.arc);
            }
        }
    }

    /** A new ambiguity or slip may be any number. It starts where it leaves its phase no residual. */
    @Override
    public void align(Gaussian x) {
        for (Link link : links) {
            for (int side = 0; side < Link.SIDES; side++) {
                if (link.hasPhase(side) && (link.suspect[side] || !link.hadAmbiguity(side))) {
                    double residualM = Row.phase(x, link, side).residualM(x);
                    int state = x.indexOf(key(link, side));
                    x.set(state, x.mean(state) + residualM);
                    if (link.suspect[side]) {
                        x.set(x.indexOf(slipKey(link, side)), residualM);
                    }
                }
            }
        }
    }

    /** What the range's model misses lands in the ambiguities: in metres alike, or for wind-up in cycles alike. */
    private static void drift(Gaussian x, Link link, Arc arc) {
        PreciseRange range = link.seen();
        int[] sides = IntStream.range(0, Link.SIDES).filter(link::hadAmbiguity).toArray();
        int[] states =
                Arrays.stream(sides).map(side -> x.indexOf(key(link, side))).toArray();
        double walkM2 = PppNoise.rangeWalkM2PerS(range) * arc.distrust() * link.phaseFactor * link.elapsedS;
        boolean reissued = link.isReissued(0) || link.isReissued(1);
        x.addCommonVariance(states, walkM2 + (reissued ? square(PppNoise.CHANGE_OF_ISSUE_M) : 0));
        double windUpCycles2 = range.manoeuvring() ? square(PppNoise.MANOEUVRE_CYCLES_PER_ROOT_S) * link.elapsedS : 0;
        for (int i = 0; i < sides.length; i++) {
            if (link.isReissued(sides[i])) {
                reissue(x, states[i], link, sides[i], arc);
            }
            for (int j = 0; j <= i && link.hasPhase(sides[i]); j++) {
                if (link.hasPhase(sides[j])) {
                    double wavelengthsM2 = link.measured(sides[i]).wavelengthM()
                            * link.measured(sides[j]).wavelengthM();
                    x.addCovariance(states[i], states[j], windUpCycles2 * wavelengthsM2);
                }
            }
        }
    }

    /**
     * A new provider, or a new solution of the old one, gives a satellite's range another offset. Both corrections are
     * counted from the broadcast ephemeris, so the ambiguity can take up their difference, and the position stays.
     */
    private static void reissue(Gaussian x, int state, Link link, int side, Arc arc) {
        double lastM = requireNonNull(arc.channel(side)).correctionM();
        x.set(state, x.mean(state) + lastM - link.measured(side).correctionM());
        if (arc.ephemerisGpsNs() != link.seen().ephemerisGpsNs()) {
            x.addVariance(state, square(START_M));
        }
    }
}
