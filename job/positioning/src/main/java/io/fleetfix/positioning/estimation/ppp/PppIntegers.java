package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;

import io.fleetfix.positioning.estimation.carrier.Ambiguity;
import io.fleetfix.positioning.estimation.carrier.AmbiguityResolver;
import io.fleetfix.positioning.estimation.carrier.IntegerFix;
import io.fleetfix.positioning.estimation.carrier.PhaseSelection;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.sky.PreciseRange;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fixes the ambiguities that phase biases leave whole, with the resolver of RTK and on a copy of the states. */
final class PppIntegers {
    private static final AmbiguityResolver RESOLVER = new AmbiguityResolver(PhaseSelection.RAPS);

    /** What orbits, clocks and biases leave in a range overhead, and what the antennas leave in each phase. */
    private static final double RANGE_M = 0.004;

    private static final double PHASE_M = 0.0015;

    /** Code biases that go with phase biases leave this much of a code's error to pass for ionosphere. */
    private static final double IONOSPHERE_M = 0.06;

    /** With a float position that is worse than this, no search succeeds. */
    private static final double HOPELESS_M = 0.5;

    /** An ambiguity of this age is half as risky as a new one. */
    private static final double SETTLING_S = 120;

    /** Held integers meet a new search this often. */
    private static final long CHALLENGE_NS = 60 * GpsTime.NS_PER_S;

    private PppIntegers() {}

    /**
     * What the integers give.
     *
     * @param fix null if none pass the test
     * @param shiftNedM how far the likely ones, and the ionosphere's model, then move the float position
     */
    record Result(@Nullable IntegerFix fix, Vector3 shiftNedM) {
        static final Result NONE = new Result(null, Vector3.ZERO);
    }

    /**
     * Integers that pass the test are also noted in their links.
     *
     * @param changes of each state, by the ionosphere's model. They help to weigh the likely integers, but not to pass the test
     */
    static Result resolve(Gaussian floats, double[] changes, List<Link> links, @Nullable PppState before, long gpsNs) {
        Vector3 changeNedM = new Vector3(changes[0], changes[1], changes[2]);
        List<Link> whole = links.stream()
                .filter(link -> isWhole(link, 0) && isWhole(link, 1))
                .toList();
        Vector3 varianceM2 = floats.vectorCovariance(PlaceBlock.POSITION).diagonal();
        if (whole.size() < Slips.SOUND_SATELLITES || varianceM2.x() + varianceM2.y() > square(HOPELESS_M)) {
            return new Result(null, changeNedM);
        }
        Gaussian x = floats.copy();
        List<Ambiguity> ambiguities = new ArrayList<>();
        for (Link link : whole) {
            allowForErrors(x, link);

            for (int side = 0; side < Link.SIDES; side++) {
                PreciseRange.Signal signal = link.measured(side);
                ambiguities.add(new Ambiguity(
                        x.indexOf(AmbiguityBlock.key(link, side)),
                        link.satellite,
                        // A receiver's ways of tracking one band can be a quarter of a cycle apart.
                        link.clockGroup(side) << 8
                                | signal.observation().signal().charAt(1),
                        signal.wavelengthM(),
                        link.seen().sightNed(),
                        square(PHASE_M) / link.seen().sinElevation(),
                        link.distrust() * (1 + 10 / (1 + (link.arc == null ? 0 : link.arc.ageS()) / SETTLING_S)),
                        heldCycles(link, side)));
            }
        }
        // The float states remember the position themselves.
        AmbiguityResolver.Memory memory = before == null || !before.solution().fixed()
                ? null
                : new AmbiguityResolver.Memory(
                        states -> {}, before.wrongProbability(), gpsNs / CHALLENGE_NS != before.gpsNs() / CHALLENGE_NS);
        AmbiguityResolver.Result result = RESOLVER.resolve(x, ambiguities, memory);
        if (result == null || !result.checked()) {
            for (int state = 0; state < changes.length; state++) {
                x.set(state, x.mean(state) + changes[state]);
            }
            return new Result(null, changeNedM.plus(AmbiguityResolver.shiftByLikelyIntegers(x, ambiguities, null)));
        }
        for (Link link : whole) {
            Arrays.setAll(link.fixedCycles, side -> result.fix().cycles(x.indexOf(AmbiguityBlock.key(link, side))));
        }
        return new Result(result.fix(), Vector3.ZERO);
    }

    private static double heldCycles(Link link, int side) {
        Arc.Channel channel = link.channel(side);
        return channel == null || link.isInterrupted() || link.isReissued(side) ? Double.NaN : channel.heldCycles();
    }

    private static boolean isWhole(Link link, int side) {
        return link.hasPhase(side)
                && link.measured(side).integer()
                && !link.measured(side).observation().halfCycle()
                && !link.seen().manoeuvring()
                && link.satellite.constellation() != Constellation.GLONASS;
    }

    /** A float ambiguity is its integer, plus the range's error, plus the code error that passes for ionosphere. */
    private static void allowForErrors(Gaussian x, Link link) {
        double rangeM2 = square(RANGE_M) / link.seen().sinElevation();

        for (int i = 0; i < Link.SIDES; i++) {
            for (int j = 0; j <= i; j++) {
                x.addCovariance(
                        x.indexOf(AmbiguityBlock.key(link, i)),
                        x.indexOf(AmbiguityBlock.key(link, j)),
                        rangeM2
                                + square(IONOSPHERE_M)
                                        * link.measured(i).ionosphereScale()
                                        * link.measured(j).ionosphereScale());
            }
        }
    }
}
