package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.carrier.FloatTrace;
import io.fleetfix.positioning.estimation.carrier.IntegerFix;
import io.fleetfix.positioning.estimation.code.FilterOptions;
import io.fleetfix.positioning.estimation.kalman.CompactGaussian;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.estimation.sky.PreciseModel;
import io.fleetfix.positioning.estimation.sky.PreciseRanges;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.atmosphere.VtecCache;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.model.SunAndMoonCache;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.result.Mode;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Takes one vehicle's PPP through one epoch, after its code filter. The ambiguities change slowly, so they are updated
 * every few seconds. In between, the code filter's time-differenced phase carries the
 * position. It keeps nothing of any vehicle, but is not thread-safe.
 */
public final class PppFilter {
    private static final double UPDATE_EVERY_S = 4.9;

    /** Under a base, PPP only keeps itself ready to take over. */
    private static final double STANDBY_EVERY_S = 9.9;

    /** Dead reckoning that is worse than this calls for an update. */
    private static final double MAX_RECKONED_M = 0.1;

    /** The satellites' states. An update's time grows with their cube, and with an IMU's they must fit into 16 kB. */
    private static final int STATES = 68;

    private static final int STATES_WITH_IMU = 48;
    private static final int STATES_IN_STANDBY = 28;

    private static final int LEAST_SATELLITES = 4;

    /** After an outage, signals return one by one. A converged filter waits this long for enough to repair their slips. */
    private static final double REPAIR_WITHIN_S = 10;

    private static final double CONVERGED_M = 0.5;

    private final Map<String, Helmert> frames;
    private final boolean traces;
    private final PppSolutions solutions;
    private final OrbitCache orbits = new OrbitCache();
    private final VtecCache vtec = new VtecCache();
    private final SunAndMoonCache bodies = new SunAndMoonCache();

    /**
     * An epoch's outcome.
     *
     * @param solution null where the code solution or RTK's stands
     * @param trace for a smoother, if the options ask for it and the position owes nothing to a base
     */
    public record Result(
            @Nullable PppState state,
            @Nullable CarrierSolution solution,
            @Nullable FloatTrace trace) {
        private static final Result NONE = new Result(null, null, null);
    }

    public PppFilter(FilterOptions options, double risk) {
        frames = options.frames();
        traces = options.traces();
        solutions = new PppSolutions(risk);
    }

    /** The RTK solution is that of the same epoch, if there is one. A filter that has lost its way starts anew. */
    public Result step(@Nullable PppState state, CarrierInput input, @Nullable CarrierSolution rtk) {
        long gpsNs = input.sky().gpsNs();
        if (state != null
                && gpsNs > state.travel().gpsNs()
                && GpsTime.seconds(gpsNs - state.gpsNs()) <= Link.MAX_IDLE_S) {
            Travel travel = state.travel().to(gpsNs, input.code());

            Result result = isDue(state, travel, input) ? update(state, travel, input, rtk) : null;
            if (result == null) {
                // A file flags a slip in one epoch only, so the next update must be told.
                List<Arc> arcs = Links.noteFlags(state.arcs(), input.epoch(), GpsTime.seconds(gpsNs - state.gpsNs()));
                result = carry(state.with(arcs, travel, state.repairFromGpsNs()), input);
            }
            if (result.state() != null) {
                return result;
            }
        }
        Result fresh = update(null, Travel.start(gpsNs, 0, input.code()), input, rtk);
        return fresh == null ? Result.NONE : fresh;
    }

    private static boolean isDue(PppState state, Travel travel, CarrierInput input) {
        double sinceS = GpsTime.seconds(travel.gpsNs() - state.gpsNs());
        return isStandingBy(input)
                ? sinceS >= STANDBY_EVERY_S
                : sinceS >= UPDATE_EVERY_S || state.standby() || travel.varianceM2() > square(MAX_RECKONED_M);
    }

    private static boolean isStandingBy(CarrierInput input) {
        return input.code().ranges().mode() == Mode.DGNSS;
    }

    /** The last solution, moved on by dead reckoning. */
    private Result carry(PppState state, CarrierInput input) {
        if (isStandingBy(input)) {
            return new Result(state, null, null);
        }
        PppState.Position moved = solutions.carried(state);
        return PppSolutions.contradicts(moved, input)
                ? Result.NONE
                : new Result(state, PppSolutions.of(moved, input, Map.of()), trace(state, moved, input, null));
    }

    /** Null if the epoch has too few corrected phases. */
    private @Nullable Result update(
            @Nullable PppState before, Travel travel, CarrierInput input, @Nullable CarrierSolution rtk) {
        long gpsNs = travel.gpsNs();
        PreciseModel provider = PreciseModel.covering(
                input.code().ranges(), input.sky(), input.corrections(), input.navigation(), orbits);
        if (provider == null
                || input.epoch().observations().stream().allMatch(one -> Double.isNaN(one.phaseCycles()))) {
            return null;
        }
        LocalFrame frame = LocalFrame.at(input.code().positionEcefM());
        double stepS = before == null ? 0 : GpsTime.seconds(gpsNs - before.gpsNs());
        PreciseRanges ranges = new PreciseRanges(
                provider, frame, frames.getOrDefault(provider.source(), Helmert.NONE), bodies.at(gpsNs), gpsNs);
        int capacity =
                isStandingBy(input) ? STATES_IN_STANDBY : input.code().attitude() != null ? STATES_WITH_IMU : STATES;
        List<Link> links = Links.of(input, ranges, before == null ? List.of() : before.arcs(), stepS, capacity);
        if (links.stream().filter(link -> link.hasPhase(0) || link.hasPhase(1)).count() < LEAST_SATELLITES) {
            return null;
        }
        try {
            PppUpdate.Result updated = new PppUpdate(
                            before == null
                                    ? StoredGaussian.NONE
                                    : before.states().expanded(),
                            links,
                            new PlaceBlock(before, travel, frame, stepS),
                            Ionosphere.best(
                                    input.corrections(), input.navigation().klobuchar(gpsNs), vtec, gpsNs),
                            (before != null && before.handover() != null) || (isStandingBy(input) && rtk != null),
                            traces)
                    .run();
            return updated == null ? Result.NONE : conclude(before, travel, input, rtk, updated);
        } catch (ArithmeticException lostToRounding) {
            return Result.NONE;
        }
    }

    private Result conclude(
            @Nullable PppState before,
            Travel travel,
            CarrierInput input,
            @Nullable CarrierSolution rtk,
            PppUpdate.Result updated) {
        long gpsNs = travel.gpsNs();
        List<Link> links = updated.links();
        boolean standby = isStandingBy(input);
        Gaussian floats = updated.x();
        Handover handover = before == null ? null : before.handover();
        if (standby && rtk != null && Handover.isBetter(rtk, floats)) {
            Handover.tie(floats, updated.frame(), rtk);
            handover = new Handover(frames.containsKey(input.code().ranges().source()));
        }
        Handover.Anchored anchored = standby || handover == null ? null : Handover.anchored(floats);
        if (anchored != null && anchored.belief() == 0) {
            handover = null;
            anchored = null;
        } else if (anchored != null
                && anchored.belief() == 1
                && requireNonNull(handover).sameFrame()) {
            floats = anchored.states();
            anchored = null;
        }

        double lastingM2 = IonosphereCheck.lastingM2(links, before == null ? 0 : before.lastingResidualM2());
        PppIntegers.Result integers = standby
                ? PppIntegers.Result.NONE
                : PppIntegers.resolve(
                        floats,
                        IonosphereCheck.changes(floats, links, lastingM2, updated.ionosphere(), updated.frame()),
                        links,
                        before,
                        gpsNs);
        IntegerFix fix = integers.fix();
        PppState.Position position = fix == null && anchored != null
                ? solutions.drawnTo(anchored, updated.frame(), floats)
                : solutions.position(updated.frame(), floats, fix, integers.shiftNedM());
        if (!Double.isFinite(position.ecefM().norm() + position.levels().horizontalM())
                || (!standby && PppSolutions.contradicts(position, input))) {
            return Result.NONE;
        }

        CarrierSolution solution = standby
                ? null
                : PppSolutions.of(
                        position, input, input.explain() ? PppSolutions.reports(links, updated.x()) : Map.of());
        if (before != null && !standby && awaitsRepair(before, links, gpsNs)) {
            long fromGpsNs = before.repairFromGpsNs() == 0 ? gpsNs : before.repairFromGpsNs();
            return new Result(
                    before.with(before.arcs(), travel.interrupted(), fromGpsNs),
                    solution,
                    trace(before, position, input, null));
        }
        PppState after = new PppState(
                gpsNs,
                updated.frame().originEcefM(),
                CompactGaussian.of(updated.layout().store(updated.x())),
                links.stream().map(Link::after).toList(),
                position,
                position.ecefM().minus(updated.frame().positionEcefM(updated.x().vector(PlaceBlock.POSITION))),
                lastingM2,
                fix == null ? 1 : fix.wrongProbability(),
                standby,
                handover,
                Travel.start(gpsNs, travel.intervalS(), input.code()),
                0);
        return new Result(after, solution, trace(after, position, input, updated.trace()));
    }

    private @Nullable FloatTrace trace(
            PppState state, PppState.Position position, CarrierInput input, @Nullable FilterTrace update) {
        return !traces || state.standby() || state.handover() != null
                ? null
                : new FloatTrace(
                        update,
                        position.ecefM().minus(state.shiftEcefM()),
                        state.shiftEcefM(),
                        position.covarianceNedM2(),
                        position.levels(),
                        PppSolutions.share(position, input.code()));
    }

    /** Whether to keep the old states and try again, because this update would give up a convergence. */
    private static boolean awaitsRepair(PppState before, List<Link> links, long gpsNs) {
        return links.stream().anyMatch(Link::isSuspect)
                && Slips.sound(links) <= LEAST_SATELLITES
                && PppSolutions.horizontalM2(before.solution().covarianceNedM2()) < square(CONVERGED_M)
                && (before.repairFromGpsNs() == 0
                        || GpsTime.seconds(gpsNs - before.repairFromGpsNs()) < REPAIR_WITHIN_S);
    }
}
