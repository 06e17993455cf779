package io.fleetfix.positioning.estimation.rtk;

import io.fleetfix.positioning.estimation.carrier.Ambiguity;
import io.fleetfix.positioning.estimation.carrier.AmbiguityResolver;
import io.fleetfix.positioning.estimation.carrier.CarrierBounds;
import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.carrier.IntegerFix;
import io.fleetfix.positioning.estimation.carrier.PhaseSelection;
import io.fleetfix.positioning.estimation.carrier.SlipDetector;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.PhaseReport;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Refines the code solution with a base station's carrier phases. It keeps nothing of any vehicle, but is not thread-safe. */
public final class RtkFilter {
    /** After a longer gap no phase is trusted to have kept its count. */
    private static final double MAX_GAP_S = 65;

    /** How often the integers that are held must stand up to a fresh search. */
    private static final long CHALLENGE_NS = 5 * GpsTime.NS_PER_S;

    /** Integers that leave the position less sure than this, over its three axes, do not make it a fixed one. */
    private static final double MAX_FIXED_SIGMA_M = 0.1;

    private static final int LEAST_FLOAT_PHASES = 5;

    private final SingleDifferences differences;
    private final SlipDetector slips = new SlipDetector();
    private final AmbiguityResolver resolver;
    private final double risk;

    /**
     * One epoch's outcome.
     *
     * @param solution null where the code's stands
     * @param obstacle null if the position is fixed, or no base gives phases
     */
    public record Result(
            @Nullable RtkState state,
            @Nullable CarrierSolution solution,
            @Nullable Obstacle obstacle) {
        public static final Result NONE = new Result(null, null, null);
    }

    /** The frames lead from each source's reference frame into that of the output. */
    public RtkFilter(PhaseSelection selection, Map<String, Helmert> frames, double risk) {
        resolver = new AmbiguityResolver(selection);
        differences = new SingleDifferences(frames);
        this.risk = risk;
    }

    public Result step(@Nullable RtkState state, CarrierInput input) {
        long gpsNs = input.epoch().gpsNs();
        boolean goesOn = state != null && gpsNs > state.gpsNs() && GpsTime.seconds(gpsNs - state.gpsNs()) <= MAX_GAP_S;
        RtkState last = state != null && goesOn ? state : RtkState.NEW;
        Baseline baseline = differences.of(input, last);
        if (baseline == null && last.lastFix() == null) {
            return Result.NONE;
        }
        try {
            return solve(input, baseline == null ? Baseline.none(gpsNs) : baseline, last);
        } catch (ArithmeticException lostToRounding) {
            return Result.NONE;
        }
    }

    private Result solve(CarrierInput input, Baseline baseline, RtkState last) {
        FloatEpoch floats = new FloatEpoch(input, baseline, last);
        floats.run(slips);
        CarriedFix carried = floats.carriedFix();
        boolean challenged = input.epoch().gpsNs() / CHALLENGE_NS != last.gpsNs() / CHALLENGE_NS;
        List<Ambiguity> ambiguities = floats.ambiguities();
        AmbiguityResolver.Result integers = resolver.resolve(
                floats.x,
                ambiguities,
                carried == null
                        ? null
                        : new AmbiguityResolver.Memory(carried::condition, carried.wrongProbability(), challenged));
        CarrierSolution solution = integers == null && floats.phases.size() < LEAST_FLOAT_PHASES
                ? null
                : solution(input, floats, ambiguities, integers);
        RtkState state = floats.finish(integers);
        boolean fixed = solution != null && solution.status() == Carrier.FIXED;
        return new Result(state, solution, fixed ? null : Obstacle.of(baseline, ambiguities, state));
    }

    private CarrierSolution solution(
            CarrierInput input,
            FloatEpoch floats,
            List<Ambiguity> ambiguities,
            AmbiguityResolver.@Nullable Result integers) {
        IntegerFix fix = integers == null ? null : integers.fix();
        Gaussian best = fix == null ? floats.x : fix.states();
        Vector3 offsetNedM = best.vector(OffsetBlock.OFFSET);
        if (integers == null || !integers.checked()) {
            offsetNedM = offsetNedM.plus(AmbiguityResolver.shiftByLikelyIntegers(floats.x, ambiguities, fix));
        }
        Matrix3 covariance = best.vectorCovariance(OffsetBlock.OFFSET);
        Vector3 floatNedM = floats.x.vector(OffsetBlock.OFFSET);
        ProtectionLevels levels = CarrierBounds.widened(
                CarrierBounds.ofFloat(
                        floatNedM, floats.x.vectorCovariance(OffsetBlock.OFFSET), input.codeLevels(), risk),
                offsetNedM.minus(floatNedM));
        boolean fixed = false;
        if (integers != null && integers.checked()) {
            levels = CarrierBounds.ofFix(integers.fix(), covariance, levels, risk);
            fixed = covariance.diagonal().dot(new Vector3(1, 1, 1)) <= MAX_FIXED_SIGMA_M * MAX_FIXED_SIGMA_M;
        }
        return new CarrierSolution(
                fixed ? Carrier.FIXED : Carrier.FLOAT,
                input.code().positionEcefM().plus(input.code().ranges().frame().toEcef(offsetNedM)),
                CarrierBounds.withHidden(covariance),
                levels,
                input.explain() ? reports(floats, fix) : Map.of());
    }

    private static Map<Observation, PhaseReport> reports(FloatEpoch floats, @Nullable IntegerFix fix) {
        double[] residualsM = floats.residualsM(fix);
        Map<Observation, PhaseReport> reports = new HashMap<>();
        for (SingleDifference phase : floats.phases) {
            int state = floats.x.indexOf(phase.key());
            boolean fixed = fix != null && !Double.isNaN(fix.cycles(state));
            reports.put(
                    phase.rover(),
                    new PhaseReport(
                            residualsM[state], fixed ? "fixed" : phase.rover().halfCycle() ? "half_cycle" : "float"));
        }
        return reports;
    }
}
