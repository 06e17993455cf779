package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.model.ErrorModel;
import io.fleetfix.positioning.estimation.code.model.InertialBlock;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.code.model.PaperErrors;
import io.fleetfix.positioning.estimation.code.model.PhaseMemory;
import io.fleetfix.positioning.estimation.code.model.ReceiverNoise;
import io.fleetfix.positioning.estimation.code.model.StreetErrors;
import io.fleetfix.positioning.estimation.inertial.Aiding;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.estimation.sky.RangeModel;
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
    private static final int CHECKED_SATELLITES = 6;

    /** One satellite's code leaks into another's channel at least 21 dB below its own strength. */
    private static final double FALSE_LOCK_DB_HZ = 28;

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

    /** What one epoch is solved from. */
    private record Given(
            Sky sky,
            CorrectionView view,
            NavigationData navigation,
            @Nullable FilterState last,
            double noiseScale) {}

    public Filter(FilterOptions options) {
        this.options = options;
        errors = options.profile() == Profile.PAPER ? new PaperErrors() : new StreetErrors(options.tuning());
        model = new RangeModel(new OrbitCache(), errors.policy(), options.maxBaselineM(), options.frames());
    }

    /**
     * With aiding, the IMU gives the prediction, unless the satellites overrule it.
     *
     * @throws ArithmeticException if rounding has spoilt a covariance. The caller counts that, and drops the state
     */
    public Result step(
            @Nullable FilterState state,
            ReceiverNoise noise,
            Epoch epoch,
            CorrectionView view,
            NavigationData navigation,
            @Nullable Aiding aiding) {
        // The published method takes its error model as given.
        double scale = options.profile() == Profile.PAPER ? 1 : noise.scale();

        Result result = solve(state, new Given(model.sky(epoch, navigation), view, navigation, state, scale), aiding);
        if (result.estimate() == null
                || disputed(result) < LEAST_DISPUTED
                || !DopplerSign.isReversed(result.estimate().ranges().ranges())) {
            return result;
        }
        return solve(
                state,
                new Given(model.sky(DopplerSign.reversed(epoch), navigation), view, navigation, state, scale),
                aiding);
    }

    private Result solve(@Nullable FilterState state, Given given, @Nullable Aiding aiding) {
        double elapsedS = state == null ? 0 : GpsTime.seconds(given.sky().gpsNs() - state.gpsNs());
        if (state == null || options.estimator().isSnapshot() || elapsedS <= 0 || elapsedS > MAX_GAP_S) {
            return coldStart(given);
        }
        Result carried = carry(state, aiding, given);
        if (aiding != null && disputed(carried) > LEAST_DISPUTED) {
            Result plain = carry(state.unsureOfMotion(), null, given);
            Estimate without = plain.estimate();
            if (disputed(plain) < disputed(carried) - LEAST_DISPUTED
                    && without != null
                    && without.satellitesUsed() > FIX_SATELLITES) {
                Estimate with = carried.estimate();
                carried = new Result(
                        plain.state(), with == null ? without : without.overruling(with), plain.sky(), plain.trace());
            }
        }
        if (carried.state() != null && carried.state().doubtS() < DivergenceMonitor.MAX_S) {
            return carried;
        }
        Result fresh = coldStart(given);
        return fresh.state() == null ? carried : fresh;
    }

    private Result carry(FilterState state, @Nullable Aiding aiding, Given given) {
        Sky sky = given.sky();
        Start start = Start.of(state, sky.gpsNs(), errors.dynamics(), aiding);
        boolean adrift =
                GpsTime.seconds(sky.gpsNs() - (aiding == null ? state.gpsNs() : state.fixGpsNs())) > LINEAR_GAP_S;
        Vector3 coarseM = adrift ? CoarseFix.of(sky) : null;
        return run(start, coarseM == null ? start.predictedEcefM() : coarseM, given);
    }

    /** The share of the Dopplers' weight that was refused. It is they that show a wrong prediction first. */
    private static double disputed(Result result) {
        if (result.estimate() == null) {
            return 1;
        }
        double kept = 0;
        int count = 0;
        for (SignalUse use : result.estimate().signals()) {
            if (Double.isFinite(use.rateWeight())) {
                kept += use.rateWeight();
                count++;
            }
        }
        return count == 0 ? 0 : 1 - kept / count;
    }

    private Result coldStart(Given given) {
        Vector3 coarseM = CoarseFix.of(given.sky());
        return coarseM == null ? Result.none(given.sky()) : run(null, coarseM, given);
    }

    private Result run(@Nullable Start start, Vector3 aboutEcefM, Given given) {
        Sky sky = given.sky();
        FilterState last = given.last();
        EpochResiduals ranges = last == null
                ? model.at(aboutEcefM, sky, given.view(), given.navigation())
                : model.at(aboutEcefM, sky, given.view(), given.navigation(), last.source(), last.area());
        Components components = new Components(options, errors, ranges, start);
        FilterEpoch epoch = new FilterEpoch(options, space, components, start);
        BiasCovariance.Sizes sizes = new BiasCovariance.Sizes(
                options.tuning().multipath().lastingShare(), errors.floorM(ranges.provider()), given.noiseScale());
        Estimate estimate = Estimates.of(epoch, components, space, ranges, epoch.run(), sizes, start);
        boolean fix = start == null ? isCredibleStart(estimate) : estimate.satellitesUsed() >= FIX_SATELLITES;
        if (!(fix || mayCoast(start, sky.gpsNs())) || !isSound(estimate)) {
            return Result.none(sky);
        }
        // The published method has no such test, and its weights are zero for good measurements too.
        double doubtS = start == null || options.profile() == Profile.PAPER
                ? 0
                : DivergenceMonitor.afterS(start.last(), estimate, start.elapsedS());
        long fixGpsNs = fix || start == null ? sky.gpsNs() : start.last().fixGpsNs();
        PhaseMemory phases = components.phaseChanges.memory(epoch.posterior().vector(MotionBlock.POSITION));
        return new Result(
                FilterState.of(sky.gpsNs(), fixGpsNs, estimate, epoch.stored(), phases, doubtS),
                estimate,
                sky,
                epoch.trace());
    }

    /**
     * Any four ranges give a position, and a receiver that searches in noise locks on to false signals, which are weak
     * and kilometres off. So weak signals start a filter only when there are enough of them to check each other.
     */
    private boolean isCredibleStart(Estimate estimate) {
        long genuine = estimate.signals().stream()
                .filter(use -> use.used() && !(use.range().observation().cn0DbHz() < FALSE_LOCK_DB_HZ))
                .map(use -> use.range().satellite())
                .distinct()
                .count();
        return estimate.satellitesUsed()
                >= (genuine >= FIX_SATELLITES || options.profile() == Profile.PAPER
                        ? FIX_SATELLITES
                        : CHECKED_SATELLITES);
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
