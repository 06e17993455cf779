package io.fleetfix.positioning.estimation.filter;

import io.fleetfix.positioning.estimation.coarse.CoarseFix;
import io.fleetfix.positioning.estimation.inertial.Aiding;
import io.fleetfix.positioning.estimation.ranging.EpochResiduals;
import io.fleetfix.positioning.estimation.ranging.RangeModel;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.estimation.weighting.Selection;
import io.fleetfix.positioning.estimation.weighting.Weigher;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.result.Mode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes one vehicle's filter through one epoch. It keeps nothing of any vehicle, but is not thread-safe. */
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
    private final ErrorModel.Dynamics dynamics;
    private final Weigher weigher;
    private final RangeModel model;
    private final Workspace space = new Workspace();

    /** An epoch's outcome. State and estimate are both null when there is no position. */
    public record Result(
            @Nullable FilterState state, @Nullable Estimate estimate, Sky sky) {}

    public Filter(FilterOptions options) {
        this.options = options;
        errors = options.profile() == Profile.PAPER ? new PaperErrors() : new StreetErrors();
        dynamics = errors.dynamics();
        weigher = options.weigher();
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
        if (state != null && !options.estimator().isSnapshot() && elapsedS > 0 && elapsedS <= MAX_GAP_S) {
            Result carried =
                    carry(state, aiding == null ? null : new InertialPrediction(state, aiding), sky, view, navigation);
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
        return coldStart(sky, view, navigation);
    }

    private Result carry(
            FilterState state,
            @Nullable InertialPrediction inertial,
            Sky sky,
            CorrectionView view,
            NavigationData navigation) {
        double elapsedS = GpsTime.seconds(sky.gpsNs() - state.gpsNs());
        Vector3 predictedM = inertial != null
                ? inertial.positionEcefM()
                : LocalFrame.at(state.positionEcefM()).positionEcefM(Prediction.stepNedM(state, elapsedS));
        boolean adrift =
                GpsTime.seconds(sky.gpsNs() - (inertial == null ? state.gpsNs() : state.fixGpsNs())) > LINEAR_GAP_S;
        Vector3 coarseM = adrift ? CoarseFix.of(sky) : null;
        return update(
                state,
                inertial,
                predictedM,
                model.at(coarseM == null ? predictedM : coarseM, sky, view, navigation),
                sky);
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
        return coarseM == null
                ? new Result(null, null, sky)
                : update(null, null, coarseM, model.at(coarseM, sky, view, navigation), sky);
    }

    private Result update(
            @Nullable FilterState before,
            @Nullable InertialPrediction inertial,
            Vector3 predictedEcefM,
            EpochResiduals ranges,
            Sky sky) {
        double elapsedS = before == null ? 0 : GpsTime.seconds(sky.gpsNs() - before.gpsNs());
        List<Code> codes = new ArrayList<>(ranges.ranges().size());
        ranges.ranges().forEach(range -> codes.add(Code.of(range, ranges, errors, options.multipathStates())));
        Layout layout = new Layout(codes, before, elapsedS, inertial != null);
        Gaussian x = new Gaussian(layout.keys(), before, space);
        LocalFrame frame = ranges.frame();
        if (before == null) {
            Prediction.start(x);
        } else {
            Vector3 offsetNedM = frame.offsetNedM(predictedEcefM);
            if (inertial == null) {
                Prediction.move(x, dynamics, elapsedS, offsetNedM);
            } else {
                inertial.move(x, dynamics, offsetNedM);
            }
            Prediction.tick(x, dynamics, elapsedS);
            if (ranges.mode() != before.mode() && ranges.mode() != Mode.BROADCAST) {
                Prediction.loosen(x);
            }
        }
        Prediction.fadeIonosphere(x, codes, elapsedS);
        double[] stepsM = (before == null ? PhaseMemory.EMPTY : before.phases()).stepsM(ranges.ranges(), elapsedS);
        Clocks.align(x, codes);
        Clocks.alignPhase(x, codes, stepsM);

        double kept = before == null ? 0 : Prediction.errorKept(x, elapsedS);
        Prediction.fadeMultipath(x, codes, kept);
        Update update = new Update(space, x, codes, kept, options.doubleDifferences());
        Selection selection;
        BiasCovariance lasting;
        try {
            selection = update.apply(weigher, errors, stepsM, elapsedS);
            lasting = update.lastingErrors(selection.weights(), ranges.mode(), options.profile());
        } catch (ArithmeticException lostToRounding) {
            return new Result(null, null, sky);
        }
        Estimate estimate = new Estimate(
                frame.positionEcefM(x.vector(States.POSITION)),
                x.vector(States.VELOCITY),
                new Vector3(lasting.covariance(0, 0), lasting.covariance(1, 1), lasting.covariance(2, 2)),
                lasting.covariance(0, 1),
                ranges,
                selection,
                update.uses(selection.weights(), lasting),
                inertial == null ? null : inertial.attitude(x));

        boolean fix = estimate.satellitesUsed() >= FIX_SATELLITES;
        double coastS = TAG_WANDER_S + (inertial == null ? MAX_COAST_S : inertial.maxOutageS());
        boolean coasting = before != null && GpsTime.seconds(sky.gpsNs() - before.fixGpsNs()) <= coastS;
        if (!(fix || coasting) || !isSound(estimate)) {
            return new Result(null, null, sky);
        }
        // The published method has no such test, and its weights are zero for good measurements too.
        double doubtS = before == null || options.profile() == Profile.PAPER
                ? 0
                : DivergenceMonitor.afterS(before, estimate, elapsedS);
        long fixGpsNs = fix || before == null ? sky.gpsNs() : before.fixGpsNs();
        return new Result(store(x, layout, estimate, sky.gpsNs(), fixGpsNs, doubtS), estimate, sky);
    }

    private static boolean isSound(Estimate estimate) {
        Vector3 variance = estimate.varianceNedM2();
        return variance.x() > 0
                && variance.y() > 0
                && variance.z() > 0
                && Double.isFinite(estimate.velocityNedMPerS().norm())
                && Geodetic.of(estimate.positionEcefM()).isNearSurface();
    }

    private static FilterState store(
            Gaussian x, Layout layout, Estimate estimate, long gpsNs, long fixGpsNs, double doubtS) {
        int[] kept = new int[x.keys.length - (States.FIXED - States.STEP)];
        Arrays.setAll(kept, i -> i < States.STEP ? i : i + States.FIXED - States.STEP);
        int[] keys = new int[kept.length];
        float[] idleS = new float[kept.length];
        double[] mean = new double[kept.length];
        for (int i = 0; i < kept.length; i++) {
            keys[i] = x.keys[kept[i]];
            idleS[i] = layout.idleS(kept[i]);
            mean[i] = i < States.VELOCITY ? 0 : x.mean[kept[i]];
        }
        PhaseMemory phases = PhaseMemory.of(estimate.ranges().ranges(), x.vector(States.POSITION));
        return new FilterState(
                gpsNs,
                fixGpsNs,
                estimate.positionEcefM(),
                keys,
                idleS,
                mean,
                x.packedCovariance(kept),
                phases,
                doubtS,
                estimate.ranges().mode());
    }
}
