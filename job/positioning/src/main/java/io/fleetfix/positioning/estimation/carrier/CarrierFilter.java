package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.FilterOptions;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.PackedGaussian;
import io.fleetfix.positioning.estimation.kalman.Prediction;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.sky.CarrierModel;
import io.fleetfix.positioning.estimation.sky.Provider;
import io.fleetfix.positioning.estimation.tuning.Updates;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.SunAndMoonCache;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.PhaseReport;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Takes one vehicle's carrier filter through one epoch, after its code filter. It works alike for every provider, and
 * its cost follows time and not the epoch rate. An epoch gets the least of three treatments that will do:
 *
 * <ol>
 *   <li>The code filter's displacement carries the last position on.
 *   <li>About once a second while it is fixed, the phases' changes since the last update give the position.
 *   <li>Every few seconds, and once a second while a fix is sought, an update takes in all codes and phases.
 * </ol>
 *
 * It keeps nothing of any vehicle, but is not thread-safe.
 */
public final class CarrierFilter {

    /** A receiver's tag can lie this far before the whole second that it stands for. */
    private static final long EARLY_TAG_NS = 30 * GpsTime.NS_PER_MS;

    private static final int LEAST_SATELLITES = 4;

    private final FilterOptions options;
    private final Updates updates;

    private final ArcTracker tracker = new ArcTracker();
    private final OrbitCache orbits = new OrbitCache();
    private final SunAndMoonCache bodies = new SunAndMoonCache();

    /**
     * An epoch's outcome.
     *
     * @param phases empty unless they were asked for, and were looked at
     * @param trace null unless there was an update, and the options ask for it
     * @param failure null unless rounding spoilt a covariance, so that the filter has to start afresh
     */
    public record Result(
            @Nullable CarrierState state,
            @Nullable CarrierEstimate estimate,
            Map<Observation, PhaseReport> phases,
            @Nullable FilterTrace trace,
            @Nullable String failure) {
        public static final Result NONE = new Result(null, null, Map.of(), null, null);

        /** For an epoch with no position. The ambiguities may outlast a tunnel. */
        public static Result idle(@Nullable CarrierState state) {
            return new Result(state, null, Map.of(), null, null);
        }

        private static Result carried(@Nullable CarrierState state, Map<Observation, PhaseReport> phases) {
            return state == null ? NONE : new Result(state, state.estimate(), phases, null, null);
        }
    }

    public CarrierFilter(FilterOptions options) {
        this.options = options;
        updates = options.tuning().updates();
    }

    /** The state is null in a vehicle's first epoch. */
    public Result step(@Nullable CarrierState state, CarrierInput input) {
        try {
            return advance(state, input);
        } catch (ArithmeticException lostToRounding) {
            return new Result(null, null, Map.of(), null, lostToRounding.getMessage());
        }
    }

    private Result advance(@Nullable CarrierState state, CarrierInput input) {
        if (state == null
                || input.gpsNs() <= state.way().gpsNs()
                || GpsTime.seconds(input.gpsNs() - state.update().gpsNs()) > SignalSelector.MAX_IDLE_S) {
            return look(null, input);
        }
        CarrierState last = state.at(input, options.tuning());
        Result result = isDue(last, input) ? look(last, input) : Result.carried(last, Map.of());
        return result.estimate() != null && isLost(result.estimate(), input.code()) ? look(null, input) : result;
    }

    private boolean isDue(CarrierState last, CarrierInput input) {
        CarrierState.Update update = last.update();
        return (input.gpsNs() + EARLY_TAG_NS) / NS_PER_S > (last.stepGpsNs() + EARLY_TAG_NS) / NS_PER_S
                && (update.terms().local()
                        || update.estimate().integers()
                        || last.sinceUpdateS() >= updates.everyS()
                        || last.way().covarianceNedM2().trace() > square(updates.maxReckonedM())
                        || input.code().ranges().source().hashCode()
                                != update.terms().datum());
    }

    private boolean isLost(CarrierEstimate estimate, Estimate code) {
        double apartM = estimate.positionEcefM().minus(code.positionEcefM()).norm();
        return !estimate.integers()
                && apartM
                        > updates.lostSigmas()
                                * (sqrt(estimate.covarianceNedM2().trace())
                                        + sqrt(code.covarianceNedM2().trace()));
    }

    private Result look(@Nullable CarrierState last, CarrierInput input) {
        CarrierEpoch epoch = select(last, input);
        if (epoch == null) {
            return Result.carried(last == null ? null : last.after(last.way().withOutage(), new int[0]), Map.of());
        }
        if (last != null && epoch.isNewProvider() && !isConverged(last)) {
            // It knows little but its codes' errors, and the new provider's codes would count those again.
            return look(null, input);
        }
        ArcTracker.Result tracked = last == null ? null : tracker.track(epoch, last);
        if (last != null && tracked != null && suffices(epoch, last, tracked)) {
            int[] broken = brokenArcs(epoch, last);
            if (hasLostFew(epoch, broken.length)) {
                epoch.phases().forEach(phase -> phase.cycles = phase.heldCycles());
                return Result.carried(last.after(tracked.way(), broken), reports(epoch));
            }
        }
        return update(epoch, tracked);
    }

    /** Null if too few phases have a correction. */
    private @Nullable CarrierEpoch select(@Nullable CarrierState last, CarrierInput input) {
        if (input.epoch().observations().stream().allMatch(one -> Double.isNaN(one.phaseCycles()))) {
            return null;
        }
        Provider provider = input.code().ranges().provider();

        LocalFrame frame = LocalFrame.at(input.code().positionEcefM());
        Helmert shift = options.frames().get(provider.mode() == Mode.BROADCAST ? "broadcast" : provider.source());
        CarrierModel model = provider.carrier(new CarrierModel.Site(
                frame,
                input.gpsNs(),
                shift == null ? Vector3.ZERO : shift.shiftM(frame.originEcefM()),
                bodies,
                options.tuning()));
        if (model == null) {
            return null;
        }
        CarrierEpoch epoch = new CarrierEpoch(
                input,
                last,
                frame,
                model.terms(),
                model.terms().global() || shift != null,
                options.tuning(),
                new ArrayList<>(),
                new ArrayList<>());
        SignalSelector.select(epoch, model, orbits);
        // The broadcast message leaves one frequency too much that changes slowly: the code filter does better there.
        int bands = provider.mode() == Mode.BROADCAST ? 2 : 1;
        int satellites = 0;
        for (SatelliteTrack track : epoch.tracks()) {
            epoch.phases().addAll(track.phases);
            satellites += track.phases.size() >= bands ? 1 : 0;
        }
        return satellites >= (epoch.isLocal() ? 1 : LEAST_SATELLITES) ? epoch : null;
    }

    /** Whether the phases' changes give this epoch's position as well as an update would. */
    private boolean suffices(CarrierEpoch epoch, CarrierState last, ArcTracker.Result tracked) {
        return last.update().estimate().isFixed()
                && last.sinceUpdateS() < updates.everyS()
                && !epoch.isNewProvider()
                && tracked.slips() == 0
                && tracked.soundSatellites() >= ArcTracker.SOUND_SATELLITES
                && tracked.way().covarianceNedM2().trace() < square(updates.maxTrackedM());
    }

    private boolean hasLostFew(CarrierEpoch epoch, int brokenArcs) {
        List<Phase> phases = epoch.phases();
        int lost = brokenArcs;
        for (Phase phase : phases) {
            lost += phase.isSound() ? 0 : 1;
        }
        return lost <= 2 * updates.maxLostShare() * phases.size();
    }

    /** The keys of the arcs that have no sound phase in this epoch. */
    private static int[] brokenArcs(CarrierEpoch epoch, CarrierState last) {
        BitSet keys = new BitSet(16 * Satellite.COUNT);
        for (SatelliteArcs one : last.update().satellites()) {
            for (Arc arc : one.arcs()) {
                keys.set(Arc.key(one.satellite(), arc.band()));
            }
        }
        for (Phase phase : epoch.phases()) {
            if (phase.isSound()) {
                keys.clear(phase.key());
            }
        }
        return keys.isEmpty() ? new int[0] : keys.stream().toArray();
    }

    private Result update(CarrierEpoch epoch, ArcTracker.@Nullable Result tracked) {
        CarrierState last = epoch.last();
        int sound = tracked == null ? 0 : tracked.soundSatellites();
        boolean bridged = sound >= ArcTracker.SOUND_SATELLITES;
        Standstill standstill =
                last == null ? Standstill.MOVING : last.update().standstill().after(epoch, tracked);
        boolean still = standstill.holds(epoch.tuning().rest());
        SlipRepair repair = new SlipRepair(epoch);
        PhaseMultipathBlock multipath = PhaseMultipathBlock.of(epoch);
        PhaseRows phases = new PhaseRows(epoch, multipath);
        List<StateBlock> blocks = new ArrayList<>(List.of(
                new PositionBlock(epoch, bridged, still),
                new CreepBlock(epoch, still),
                new SlantDelayBlock(epoch),
                new CodeErrorBlock(epoch),
                phases,
                new AmbiguityBlock(epoch, phases),
                multipath));
        if (last != null && epoch.isNewProvider()) {
            blocks.add(0, new ProviderChange(epoch, last));
        }
        Prediction prediction = Prediction.of(blocks, epoch.stored().unpacked(), epoch.stepS(), options.traces());
        Gaussian x = prediction.x();
        phases.update(x);
        CodeRows codes = new CodeRows(epoch);
        codes.update(x);
        repair.run(x);
        phases.learn(x);
        FilterTrace trace = prediction.trace();
        Resolution.Result resolved = new Resolution(epoch, phases, multipath, x).run();
        CarrierEstimate estimate = resolved.estimate();

        if (!(estimate.covarianceNedM2().trace() > 0
                && Double.isFinite(estimate.positionEcefM().norm()))) {
            throw new ArithmeticException("the position or its covariance is not finite and positive");
        }

        if (last != null && sound + repair.repaired() <= LEAST_SATELLITES && awaitsRepair(epoch, last)) {
            return new Result(last.after(last.way().withOutage(), new int[0]), estimate, reports(epoch), null, null);
        }
        Vector3 offsetNedM = epoch.frame().offsetNedM(estimate.positionEcefM());
        CarrierState.Update update = new CarrierState.Update(
                epoch.input().gpsNs(),
                epoch.terms(),
                epoch.framed(),
                epoch.frame().originEcefM(),
                PackedGaussian.of(prediction.stored()),
                epoch.tracks().stream()
                        .map(track -> track.after(offsetNedM, options.tuning()))
                        .toList(),
                epoch.noise()
                        .after(
                                epoch,
                                tracked,
                                resolved.states(),
                                estimate.integers(),
                                epoch.isLocal() ? Double.NaN : codes.scatter(x)),
                resolved.glonass(),
                standstill,
                resolved.lastFix(),
                estimate);
        DeadReckoning way = DeadReckoning.start(
                epoch.input(),
                last == null ? 0 : last.way().intervalS(),
                last == null || bridged || estimate.integers() ? 0 : last.way().blindS());
        return new Result(
                new CarrierState(update, way, update.gpsNs(), new int[0]), estimate, reports(epoch), trace, null);
    }

    /** Whether to keep the old states and try again, because this update would give up a convergence. */
    private boolean awaitsRepair(CarrierEpoch epoch, CarrierState last) {
        return !epoch.isLocal()
                && !epoch.isNewProvider()
                && isConverged(last)
                && last.way().blindS() < updates.repairWithinS();
    }

    private boolean isConverged(CarrierState state) {
        return state.update().estimate().covarianceNedM2().trace() < square(updates.convergedM());
    }

    private static Map<Observation, PhaseReport> reports(CarrierEpoch epoch) {
        return epoch.input().explain()
                ? epoch.phases().stream().collect(Collectors.toMap(phase -> phase.signal.observation(), Phase::report))
                : Map.of();
    }
}
