package io.fleetfix.positioning.estimation.smooth;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.carrier.FloatTrace;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Smooths one run of a vehicle's epochs in three passes. It holds a single epoch's states; the caller keeps what each
 * pass gives for the next.
 *
 * <ol>
 *   <li>{@link #record} follows the live solution.
 *   <li>{@link #backward} smooths each filter, and carries carrier-phase positions back in time.
 *   <li>{@link #forward} carries them on in time, and combines all three.
 * </ol>
 */
public final class Smoother {
    /** A carried position is used where its level is below this share of the epoch's own. */
    private static final double BETTER_SHARE = 0.8;

    /** A float filter's error renews itself in about this time. */
    private static final double SHIFT_MEMORY_S = 1200;

    private final double risk;
    private final Chain code = new Chain();
    private final Chain carrier = new Chain();
    private final CarriedFix fromLater;
    private final CarriedFix fromEarlier;
    private Vector3 lastEcefM = Vector3.ZERO;
    private long lastGpsNs;
    private boolean lastTrusted;
    private @Nullable Later later;

    /**
     * What a float filter went on to reach after an epoch.
     *
     * @param levels its best
     * @param share its largest in the reported position
     * @param shiftEcefM its last shift. The smoothed states all share the last ones' error, and so need that shift too
     */
    private record Later(ProtectionLevels levels, double share, Vector3 shiftEcefM) {
        static Later from(Leg.Mix mix, @Nullable Later next, double elapsedS) {
            ProtectionLevels own = mix.floating().levels();
            return next == null
                    ? new Later(own, mix.share(), mix.shiftEcefM())
                    : new Later(
                            own.horizontalM() < next.levels.horizontalM() ? own : next.levels,
                            max(mix.share(), next.share),
                            next.shiftEcefM.times(exp(-elapsedS / SHIFT_MEMORY_S)));
        }
    }

    /** One filter's epochs. */
    private static final class Chain {
        private @Nullable Gaussian posterior;
        private RtsLink.@Nullable Smoothed smoothed;
        private boolean broken;

        /** For an epoch in which filter has only carried its last update on. */
        Leg.@Nullable Stage skip(boolean linked) {
            broken |= !linked;
            return posterior == null || broken
                    ? null
                    : new Leg.Stage(null, posterior.vectorCovariance(MotionBlock.POSITION));
        }

        Leg.Stage record(FilterTrace trace, boolean linked) {
            RtsLink link = posterior == null
                    ? RtsLink.FIRST
                    : linked && !broken ? RtsLink.between(posterior, trace) : RtsLink.unlinked(posterior);
            posterior = trace.posterior();
            broken = false;
            return new Leg.Stage(link, trace.posterior().vectorCovariance(MotionBlock.POSITION));
        }

        /** Gives this epoch's states, and goes back to the epoch before. */
        RtsLink.Smoothed back(Leg.Stage stage) {
            RtsLink.Smoothed now = smoothed == null ? RtsLink.Smoothed.of(requireNonNull(posterior)) : smoothed;
            smoothed = stage.link() == null ? now : stage.link().before(now);
            return now;
        }
    }

    /** The risk is that of the protection levels. */
    public Smoother(double risk) {
        this.risk = risk;
        fromLater = new CarriedFix(risk);
        fromEarlier = new CarriedFix(risk);
    }

    /**
     * Takes each epoch that has a position, in order.
     *
     * @param trusted false while all ranges are in doubt. Such an epoch is neither smoothed nor used for others
     */
    public Leg record(StepTrace trace, long gpsNs, boolean trusted) {
        Estimate estimate = trace.estimate();
        Estimate.DeadReckoning reckoning = estimate.deadReckoning();
        Vector3 wayEcefM = reckoning == null
                ? Vector3.ZERO
                : estimate.positionEcefM()
                        .minus(lastEcefM)
                        .plus(estimate.ranges().frame().toEcef(reckoning.offsetNedM()));
        boolean linked = trusted && lastTrusted;
        Leg leg = new Leg(
                wayEcefM, GpsTime.seconds(gpsNs - lastGpsNs), code.record(trace.code(), linked), mix(trace, linked));
        lastEcefM = estimate.positionEcefM();
        lastGpsNs = gpsNs;
        lastTrusted = trusted;
        return leg;
    }

    private Leg.@Nullable Mix mix(StepTrace step, boolean linked) {
        FloatTrace trace = step.carrier();
        Leg.Stage stage = trace == null || trace.update() == null
                ? carrier.skip(linked && trace != null)
                : carrier.record(trace.update(), linked);
        return trace == null || stage == null
                ? null
                : new Leg.Mix(
                        stage,
                        new BoundedPosition(
                                step.estimate().positionEcefM(), step.estimate().covarianceNedM2(), step.codeLevels()),
                        new BoundedPosition(trace.ecefM(), trace.covarianceNedM2(), trace.levels()),
                        trace.shiftEcefM(),
                        trace.share());
    }

    /** Takes the same epochs from the last to the first, each with its live solution. */
    public Halfway backward(Solution live, Leg leg) {
        BoundedPosition own = BoundedPosition.of(live);
        LocalFrame frame = LocalFrame.at(own.ecefM());
        RtsLink.Smoothed states = code.back(leg.code());
        Leg.Mix mix = leg.carrier();
        if (mix != null) {
            later = Later.from(mix, later, leg.elapsedS());
            BoundedPosition floating = ofFloat(mix, later, carrier.back(mix.stage()));
            if (live.carrier() != Carrier.FIXED) {
                own = remixed(own, mix, ofCode(mix.code(), leg.code(), states).towards(floating, later.share()));
            }
            later = mix.stage().isStart() ? null : later;
        } else if (live.carrier() == Carrier.NONE) {
            own = ofCode(own, leg.code(), states);
        }
        Solution smoothed = own.into(
                live, BoundedPosition.velocityNedMPerS(live).plus(states.change(MotionBlock.VELOCITY)), live.carrier());
        Displacement way = leg.code().isStart() ? null : way(frame, leg, states);
        fromLater.arriveIn(live.mode());
        Halfway halfway = new Halfway(smoothed, way, fromLater.position());
        fromLater.offer(smoothed);
        fromLater.move(way == null ? null : way.reversed());
        return halfway;
    }

    /** Takes them in order again, and gives the smoothed solution. */
    public Solution forward(Halfway halfway) {
        Solution own = halfway.solution();
        fromEarlier.move(halfway.way());
        fromEarlier.arriveIn(own.mode());
        List<BoundedPosition> positions = new ArrayList<>(List.of(BoundedPosition.of(own)));
        Stream.of(fromEarlier.position(), halfway.fromLater())
                .filter(carried -> carried != null && carried.levels().horizontalM() < BETTER_SHARE * own.hplM())
                .forEach(positions::add);
        fromEarlier.offer(own);
        if (positions.size() == 1) {
            return own;
        }
        Carrier status = own.carrier() == Carrier.NONE ? Carrier.FLOAT : own.carrier();
        return BoundedPosition.mean(positions).into(own, BoundedPosition.velocityNedMPerS(own), status);
    }

    /** Smoothing shrinks the filter's own share of the covariance. Lasting errors and the allowance for faults stay. */
    private BoundedPosition ofCode(BoundedPosition live, Leg.Stage stage, RtsLink.Smoothed states) {
        Matrix3 gainedM2 = stage.covarianceNedM2().plus(states.covariance(MotionBlock.POSITION), -1);
        Matrix3 covarianceM2 = live.covarianceNedM2().plus(gainedM2, -1);
        ProtectionLevels before = ProtectionLevels.faultFree(live.covarianceNedM2(), risk);
        ProtectionLevels after = ProtectionLevels.faultFree(covarianceM2, risk);
        return new BoundedPosition(
                live.moved(states.change(MotionBlock.POSITION)),
                covarianceM2,
                live.levels().plus(after.horizontalM() - before.horizontalM(), after.verticalM() - before.verticalM()));
    }

    /** The live bounds shrink as the filter's sigmas do, but never below those that it went on to reach. */
    private BoundedPosition ofFloat(Leg.Mix mix, Later reached, RtsLink.Smoothed states) {
        BoundedPosition live = mix.floating();
        ProtectionLevels before = ProtectionLevels.faultFree(mix.stage().covarianceNedM2(), risk);
        ProtectionLevels after = ProtectionLevels.faultFree(states.covariance(MotionBlock.POSITION), risk);
        ProtectionLevels levels = live.levels();
        ProtectionLevels least = reached.levels();
        double share = min(
                1,
                max(
                        max(after.horizontalM() / before.horizontalM(), least.horizontalM() / levels.horizontalM()),
                        max(after.verticalM() / before.verticalM(), least.verticalM() / levels.verticalM())));
        return new BoundedPosition(
                live.moved(states.change(MotionBlock.POSITION)).plus(reached.shiftEcefM()),
                Matrix3.ZERO.plus(live.covarianceNedM2(), share * share),
                new ProtectionLevels(share * levels.horizontalM(), share * levels.verticalM()));
    }

    /** Whatever an alert added to the live levels stays. */
    private static BoundedPosition remixed(BoundedPosition live, Leg.Mix mix, BoundedPosition smoothed) {
        ProtectionLevels mixed = mix.code().towards(mix.floating(), mix.share()).levels();
        return new BoundedPosition(
                smoothed.ecefM(),
                smoothed.covarianceNedM2(),
                smoothed.levels()
                        .plus(
                                max(0, live.levels().horizontalM() - mixed.horizontalM()),
                                max(0, live.levels().verticalM() - mixed.verticalM())));
    }

    private static Displacement way(LocalFrame frame, Leg leg, RtsLink.Smoothed states) {
        Vector3 varianceM2 = states.covariance(MotionBlock.DISPLACEMENT).diagonal();
        return new Displacement(
                leg.wayEcefM().plus(frame.toEcef(states.change(MotionBlock.DISPLACEMENT))),
                new Vector3(sqrt(varianceM2.x()), sqrt(varianceM2.y()), sqrt(varianceM2.z())),
                leg.elapsedS());
    }
}
