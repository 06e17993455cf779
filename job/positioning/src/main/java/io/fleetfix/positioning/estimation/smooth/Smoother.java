package io.fleetfix.positioning.estimation.smooth;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.sqrt;
import static java.lang.Math.toRadians;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.carrier.CarrierEstimate;
import io.fleetfix.positioning.estimation.carrier.CarrierState;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.integrity.BoundedPosition;
import io.fleetfix.positioning.estimation.integrity.CarrierHypotheses;
import io.fleetfix.positioning.estimation.integrity.Handover;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.integrity.RiskBudget;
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

    /** The phases that gave a fix are in the states too, so it must not count as much as they do. */
    private static final double LEAST_FIX_M = 0.03;

    private final double risk;
    private final Chain code = new Chain();
    private final Chain carrier = new Chain();
    private final CarriedFix fromLater;
    private final CarriedFix fromEarlier;
    private Vector3 lastEcefM = Vector3.ZERO;
    private long lastGpsNs;
    private boolean lastTrusted;

    /** The best levels that the carrier filter went on to reach. */
    private @Nullable ProtectionLevels reached;

    /** One filter's updates. */
    private static final class Chain {
        private @Nullable Gaussian posterior;
        private RtsLink.@Nullable Smoothed smoothed;
        private boolean broken;

        RtsLink record(FilterTrace trace, boolean linked) {
            RtsLink link = posterior == null
                    ? RtsLink.FIRST
                    : linked && !broken ? RtsLink.between(posterior, trace) : RtsLink.unlinked(posterior);
            posterior = trace.posterior();
            broken = false;
            return link;
        }

        /** The states of the update that the backward pass has reached. */
        RtsLink.Smoothed states() {
            return smoothed == null ? RtsLink.Smoothed.of(requireNonNull(posterior)) : smoothed;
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
    public ForwardRecord record(StepTrace trace, long gpsNs, boolean trusted) {
        Estimate estimate = trace.estimate();
        Estimate.DeadReckoning reckoning = estimate.deadReckoning();
        Vector3 wayEcefM = reckoning == null
                ? Vector3.ZERO
                : estimate.positionEcefM()
                        .minus(lastEcefM)
                        .plus(estimate.ranges().frame().toEcef(reckoning.offsetNedM()));
        boolean linked = trusted && lastTrusted;
        ForwardRecord record = new ForwardRecord(
                wayEcefM,
                GpsTime.seconds(gpsNs - lastGpsNs),
                code.record(trace.code(), linked),
                trace.code().posterior().vectorCovariance(MotionBlock.POSITION),
                trace.codePosition(),
                carrierPart(trace, linked),
                trace.shared());
        lastEcefM = estimate.positionEcefM();
        lastGpsNs = gpsNs;
        lastTrusted = trusted;
        return record;
    }

    private ForwardRecord.@Nullable CarrierPart carrierPart(StepTrace trace, boolean linked) {
        CarrierState state = trace.carrier().state();
        FilterTrace update = trace.carrier().trace();
        carrier.broken |= !linked || state == null;
        if (state == null
                || trace.carrierPosition() == null
                || (update == null && (carrier.broken || state.way().interrupted()))) {
            return null;
        }
        CarrierEstimate estimate = state.update().estimate();
        return new ForwardRecord.CarrierPart(
                update == null ? null : carrier.record(update, true),
                trace.carrierPosition(),
                LocalFrame.at(state.update().originEcefM())
                        .offsetNedM(estimate.positionEcefM())
                        .minus(state.update().states().vector(MotionBlock.POSITION)),
                estimate.covarianceNedM2(),
                state.way().covarianceNedM2(),
                Handover.of(trace.estimate().ranges(), estimate.integers()));
    }

    /** Takes the same epochs from the last to the first, each with its live solution. */
    public BackwardResult backward(Solution live, ForwardRecord record) {
        LocalFrame frame = LocalFrame.at(record.code().ecefM());
        RtsLink.Smoothed states = code.states();
        code.smoothed = record.codeLink().before(states);
        RiskBudget budget =
                RiskBudget.of(risk, Positions.velocityNedMPerS(live), toRadians(live.headingDeg()), record.shared());
        BoundedPosition own = ofCode(record, states, frame, budget);
        Carrier status = live.carrier();
        if (record.carrier() != null) {
            RtsLink.Smoothed floats = back(record.carrier());
            Matrix3 covarianceM2 = floats.covariance(MotionBlock.POSITION)
                    .plus(record.carrier().wayNedM2(), 1);
            double share = record.carrier().handover().share(covarianceM2, own.covarianceNedM2());
            own = own.towards(ofCarrier(record.carrier(), floats, covarianceM2, frame, budget), share)
                    .orAsSeenFrom(own, frame);
            status = status == Carrier.NONE && share > 0 ? Carrier.FLOAT : status;
            reached = record.carrier().link() != null && record.carrier().link().isStart() ? null : reached;
        }
        BoundedPosition before = Positions.of(live);
        boolean stays = live.carrier() == Carrier.FIXED || (record.carrier() == null && live.carrier() != Carrier.NONE);
        Solution smoothed = Positions.into(
                stays ? before : record.shared().inSigmasOf(own).orAsSeenFrom(before, frame),
                live,
                Positions.velocityNedMPerS(live).plus(states.change(MotionBlock.VELOCITY)),
                status);
        Displacement way = record.codeLink().isStart() ? null : way(frame, record, states);
        fromLater.arriveIn(live.mode());
        BackwardResult result = new BackwardResult(smoothed, way, fromLater.position());
        fromLater.offer(smoothed);
        fromLater.move(way == null ? null : way.reversed());
        return result;
    }

    /** Takes them in order again, and gives the smoothed solution. */
    public Solution forward(BackwardResult result) {
        Solution own = result.solution();
        fromEarlier.move(result.way());
        fromEarlier.arriveIn(own.mode());
        List<BoundedPosition> positions = new ArrayList<>(List.of(Positions.of(own)));
        Stream.of(fromEarlier.position(), result.fromLater())
                .filter(carried -> carried != null && carried.levels().horizontalM() < BETTER_SHARE * own.hplM())
                .forEach(positions::add);
        fromEarlier.offer(own);
        if (positions.size() == 1) {
            return own;
        }
        Carrier status = own.carrier() == Carrier.NONE ? Carrier.FLOAT : own.carrier();
        return Positions.into(Positions.mean(positions), own, Positions.velocityNedMPerS(own), status);
    }

    /**
     * The float states of this epoch's update, given the whole drive. They never saw an integer, so where the live
     * position knew more, they learn it now, and pass it back to the updates before.
     */
    private RtsLink.Smoothed back(ForwardRecord.CarrierPart part) {
        RtsLink.Smoothed states = carrier.states();
        Matrix3 liveM2 = part.updateNedM2().plus(Matrix3.IDENTITY, square(LEAST_FIX_M));
        if (liveM2.trace() < states.covariance(MotionBlock.POSITION).trace() || reached == null) {
            states = states.withPosition(part.shiftNedM(), liveM2);
        }
        carrier.smoothed = part.link() == null ? states : part.link().before(states);
        ProtectionLevels own = part.live().levels();
        reached = reached == null || own.horizontalM() < reached.horizontalM() ? own.inAnyDirection() : reached;
        return states;
    }

    /** Smoothing shrinks the filter's own share of the covariance. Lasting errors and the allowance for faults stay. */
    private BoundedPosition ofCode(ForwardRecord record, RtsLink.Smoothed states, LocalFrame frame, RiskBudget budget) {
        BoundedPosition live = record.code();
        Matrix3 gainedM2 = record.codeCovarianceNedM2().plus(states.covariance(MotionBlock.POSITION), -1);
        Matrix3 covarianceM2 = live.covarianceNedM2().plus(gainedM2, -1);
        ProtectionLevels gained = budget.faultFree(live.covarianceNedM2()).minus(budget.faultFree(covarianceM2));
        return new BoundedPosition(
                live.ecefM().plus(frame.toEcef(states.change(MotionBlock.POSITION))),
                covarianceM2,
                live.levels().minus(gained));
    }

    /** It is bounded as a float position is, but never more tightly than the filter itself went on to be. */
    private BoundedPosition ofCarrier(
            ForwardRecord.CarrierPart part,
            RtsLink.Smoothed states,
            Matrix3 covarianceM2,
            LocalFrame frame,
            RiskBudget budget) {
        Vector3 ecefM = part.live()
                .ecefM()
                .plus(frame.toEcef(states.change(MotionBlock.POSITION).minus(part.shiftNedM())));
        BoundedPosition own = CarrierHypotheses.bounded(
                new CarrierEstimate(ecefM, covarianceM2, Vector3.ZERO, covarianceM2, 1, Vector3.ZERO, false),
                null,
                budget);
        return own.with(own.levels().max(requireNonNull(reached)));
    }

    private static Displacement way(LocalFrame frame, ForwardRecord record, RtsLink.Smoothed states) {
        Vector3 varianceM2 = states.covariance(MotionBlock.DISPLACEMENT).diagonal();
        return new Displacement(
                record.wayEcefM().plus(frame.toEcef(states.change(MotionBlock.DISPLACEMENT))),
                new Vector3(sqrt(varianceM2.x()), sqrt(varianceM2.y()), sqrt(varianceM2.z())),
                record.elapsedS());
    }
}
