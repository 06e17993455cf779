package io.fleetfix.positioning.estimation.filter;

import io.fleetfix.positioning.estimation.blocks.InertialBlock;
import io.fleetfix.positioning.estimation.blocks.MotionBlock;
import io.fleetfix.positioning.estimation.coarse.CoarseFix;
import io.fleetfix.positioning.estimation.inertial.Aiding;
import io.fleetfix.positioning.estimation.measurement.PhaseMemory;
import io.fleetfix.positioning.estimation.noise.ErrorModel;
import io.fleetfix.positioning.estimation.noise.PaperErrors;
import io.fleetfix.positioning.estimation.noise.StreetErrors;
import io.fleetfix.positioning.estimation.ranging.EpochResiduals;
import io.fleetfix.positioning.estimation.ranging.RangeModel;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import org.jspecify.annotations.Nullable;

/** Takes one vehicle's code filter through one epoch, or starts it afresh. It keeps nothing of any vehicle, but is not thread-safe. */
public final class Filter {
    /** After a longer gap nothing that the filter knew is worth keeping. */
    private static final double MAX_GAP_S = 60;

    /** Beyond this the prediction may be too far off to linearise about. */
    private static final double LINEAR_GAP_S = 5;

    /** How long positions go on without enough satellites. */
    private static final double MAX_COAST_S = 10;

    private static final double TAG_WANDER_S = 0.025;
    private static final int FIX_SATELLITES = 4;

    /** The IMU is overruled if this share more of the Dopplers agree without it. */
    private static final double LEAST_DISPUTED = 0.4;

    private final FilterOptions options;
    private final ErrorModel errors;
    private final RangeModel model;
    private final Workspace space = new Workspace();

    /** An epoch's outcome. State and estimate are both null when there is no position, and the trace unless it is asked for. */
    public record Result(
            @Nullable FilterState state,
            @Nullable Estimate estimate,
            Sky sky,
            @Nullable FilterTrace trace) {
        static Result none(Sky sky) {
            return new Result(null, null, sky, null);
        }
    }

    public Filter(FilterOptions options) {
        this.options = options;
        errors = options.profile() == Profile.PAPER ? new PaperErrors() : new StreetErrors(options.tuning());
        model = new RangeModel(new OrbitCache(), errors.policy(), options.maxBaselineM(), options.frames());
    }

    /** With aiding, the IMU gives the prediction, unless the satellites overrule it. */
    public Result step(
            @Nullable FilterState state,
            Epoch epoch,
            CorrectionView view,
            NavigationData navigation,
            @Nullable Aiding aiding) {
        Sky sky = model.sky(epoch, navigation);
        double elapsedS = state == null ? 0 : GpsTime.seconds(epoch.gpsNs() - state.gpsNs());
        if (state == null || options.estimator().isSnapshot() || elapsedS <= 0 || elapsedS > MAX_GAP_S) {
            return coldStart(sky, view, navigation);
        }
        Result carried = carry(state, aiding, sky, view, navigation);
        if (aiding != null && disputed(carried) > LEAST_DISPUTED) {
            Result plain = carry(state.unsureOfMotion(), null, sky, view, navigation);
            carried = disputed(plain) < disputed(carried) - LEAST_DISPUTED
                            && plain.estimate() != null
                            && plain.estimate().satellitesUsed() > FIX_SATELLITES
                    ? plain
                    : carried;
        }
        if (carried.state() != null && carried.state().doubtS() < DivergenceMonitor.MAX_S) {
            return carried;
        }
        Result fresh = coldStart(sky, view, navigation);
        return fresh.state() == null ? carried : fresh;
    }

    private Result carry(
            FilterState state, @Nullable Aiding aiding, Sky sky, CorrectionView view, NavigationData navigation) {
        Start start = Start.of(state, sky.gpsNs(), errors.dynamics(), aiding);
        boolean adrift =
                GpsTime.seconds(sky.gpsNs() - (aiding == null ? state.gpsNs() : state.fixGpsNs())) > LINEAR_GAP_S;
        Vector3 coarseM = adrift ? CoarseFix.of(sky) : null;
        return run(start, model.at(coarseM == null ? start.predictedEcefM() : coarseM, sky, view, navigation), sky);
    }

    /** The share of the Dopplers' weight that was refused. It is they that show a wrong prediction first. */
    private static double disputed(Result result) {
        return result.estimate() == null
                ? 1
                : 1
                        - result.estimate().signals().stream()
                                .mapToDouble(SignalUse::rateWeight)
                                .filter(Double::isFinite)
                                .average()
                                .orElse(1);
    }

    private Result coldStart(Sky sky, CorrectionView view, NavigationData navigation) {
        Vector3 coarseM = CoarseFix.of(sky);
        return coarseM == null ? Result.none(sky) : run(null, model.at(coarseM, sky, view, navigation), sky);
    }

    private Result run(@Nullable Start start, EpochResiduals ranges, Sky sky) {
        Components components = new Components(options, errors, ranges, start);
        FilterEpoch epoch = new FilterEpoch(options, space, components, start);
        BiasCovariance.Sizes sizes =
                new BiasCovariance.Sizes(options.tuning().multipath().lastingShare(), errors.floorM(ranges.mode()));
        Estimate estimate;
        try {
            estimate = Estimates.of(epoch, components, space, ranges, epoch.run(), sizes, start);
        } catch (ArithmeticException lostToRounding) {
            return Result.none(sky);
        }
        boolean fix = estimate.satellitesUsed() >= FIX_SATELLITES;
        if (!(fix || mayCoast(start, sky.gpsNs())) || !isSound(estimate)) {
            return Result.none(sky);
        }
        // The published method has no such test, and its weights are zero for good measurements too.
        double doubtS = start == null || options.profile() == Profile.PAPER
                ? 0
                : DivergenceMonitor.afterS(start.last(), estimate, start.elapsedS());
        long fixGpsNs = fix || start == null ? sky.gpsNs() : start.last().fixGpsNs();
        PhaseMemory phases = PhaseMemory.of(ranges.ranges(), epoch.posterior().vector(MotionBlock.POSITION));
        return new Result(
                FilterState.of(sky.gpsNs(), fixGpsNs, estimate, epoch.stored(), phases, doubtS),
                estimate,
                sky,
                epoch.trace());
    }

    private static boolean mayCoast(@Nullable Start start, long gpsNs) {
        if (start == null) {
            return false;
        }
        double limitS = start.motion() instanceof InertialBlock inertial
                ? inertial.aiding().options().maxOutageS()
                : MAX_COAST_S;
        return GpsTime.seconds(gpsNs - start.last().fixGpsNs()) <= TAG_WANDER_S + limitS;
    }

    private static boolean isSound(Estimate estimate) {
        Vector3 variance = estimate.varianceNedM2();
        return variance.x() > 0
                && variance.y() > 0
                && variance.z() > 0
                && Double.isFinite(estimate.velocityNedMPerS().norm())
                && Geodetic.of(estimate.positionEcefM()).isNearSurface();
    }
}
