package io.fleetfix.positioning.estimation.rtk;

import io.fleetfix.positioning.estimation.carrier.AmbiguityResolver;
import io.fleetfix.positioning.estimation.carrier.CarrierBounds;
import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.carrier.IntegerFix;
import io.fleetfix.positioning.estimation.carrier.PhaseSelection;
import io.fleetfix.positioning.estimation.carrier.SlipDetector;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.state.Gaussian;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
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

    private final SingleDifferences differences = new SingleDifferences();
    private final SlipDetector slips = new SlipDetector();
    private final AmbiguityResolver resolver;
    private final Map<String, Helmert> frames;
    private final double risk;

    /** The solution is null where the code's stands. */
    public record Result(@Nullable RtkState state, @Nullable CarrierSolution solution) {
        public static final Result NONE = new Result(null, null);
    }

    /** The frames lead from each source's reference frame into that of the output. */
    public RtkFilter(PhaseSelection selection, Map<String, Helmert> frames, double risk) {
        resolver = new AmbiguityResolver(selection);
        this.frames = frames;
        this.risk = risk;
    }

    public Result step(@Nullable RtkState state, CarrierInput input) {
        long gpsNs = input.epoch().gpsNs();
        double elapsedS = state == null ? 0 : GpsTime.seconds(gpsNs - state.gpsNs());
        RtkState last = state == null || elapsedS <= 0 || elapsedS > MAX_GAP_S ? RtkState.NEW : state;
        CarriedFix carried = last.lastFix() == null ? null : last.lastFix().carriedTo(input.code(), elapsedS);
        CorrectionSource source = input.code().ranges().base();
        BaseEpochs base = source == null ? null : BaseEpochs.at(source, gpsNs);
        if (base == null) {
            return carried == null ? Result.NONE : new Result(last.withoutFloats(gpsNs, carried), null);
        }
        try {
            return solve(
                    input,
                    base,
                    base.newest.station() == last.station() ? last : last.withoutFloats(last.gpsNs(), carried),
                    carried);
        } catch (ArithmeticException lostToRounding) {
            return Result.NONE;
        }
    }

    private Result solve(CarrierInput input, BaseEpochs base, RtkState last, @Nullable CarriedFix carried) {
        long gpsNs = input.epoch().gpsNs();
        Vector3 codeEcefM = input.code().positionEcefM();
        Vector3 shiftM = frames.getOrDefault(input.code().ranges().source(), Helmert.NONE)
                .shiftM(codeEcefM);
        LocalFrame frame = LocalFrame.at(codeEcefM.minus(shiftM));
        FloatEpoch floats = new FloatEpoch(input, frame, base, differences.of(input, frame, base, last), last);
        floats.run(slips);
        AmbiguityResolver.Result integers = resolver.resolve(
                floats.x,
                floats.ambiguities(),
                carried == null
                        ? null
                        : new AmbiguityResolver.Memory(
                                carried::condition,
                                carried.wrongProbability(),
                                gpsNs / CHALLENGE_NS != last.gpsNs() / CHALLENGE_NS));
        IntegerFix fix = integers == null ? null : integers.fix();
        Gaussian best = fix == null ? floats.x : fix.states();
        boolean checked = integers != null && integers.checked();
        RtkState state = floats.state(
                gpsNs,
                base.newest,
                fix,
                fix == null ? null : checked ? CarriedFix.of(fix) : carried,
                checked ? best : floats.x);
        if (fix == null && floats.phases.size() < LEAST_FLOAT_PHASES) {
            return new Result(state, null);
        }
        Vector3 offsetNedM = best.vector(OffsetBlock.OFFSET);
        Matrix3 covariance = best.vectorCovariance(OffsetBlock.OFFSET);
        boolean fixed =
                checked && covariance.diagonal().dot(new Vector3(1, 1, 1)) <= MAX_FIXED_SIGMA_M * MAX_FIXED_SIGMA_M;
        return new Result(
                state,
                new CarrierSolution(
                        fixed ? Carrier.FIXED : Carrier.FLOAT,
                        codeEcefM.plus(frame.toEcef(offsetNedM)),
                        CarrierBounds.withHidden(covariance),
                        levels(input, floats.x, fix, checked),
                        input.explain() ? reports(floats.phases, best, fix) : Map.of()));
    }

    private ProtectionLevels levels(CarrierInput input, Gaussian floats, @Nullable IntegerFix fix, boolean checked) {
        Vector3 floatNedM = floats.vector(OffsetBlock.OFFSET);
        ProtectionLevels floating =
                CarrierBounds.ofFloat(floatNedM, floats.vectorCovariance(OffsetBlock.OFFSET), input.codeLevels(), risk);
        if (fix == null) {
            return floating;
        }
        floating = CarrierBounds.widened(
                floating, fix.states().vector(OffsetBlock.OFFSET).minus(floatNedM));
        return checked
                ? CarrierBounds.ofFix(fix, fix.states().vectorCovariance(OffsetBlock.OFFSET), floating, risk)
                : floating;
    }

    /** Residuals are against the reported position, with the integers where there are any. */
    private static Map<Observation, PhaseReport> reports(
            List<SingleDifference> phases, Gaussian x, @Nullable IntegerFix fix) {
        Map<Observation, PhaseReport> reports = new HashMap<>();
        for (SingleDifference phase : phases) {
            boolean fixed = fix != null && !Double.isNaN(fix.cycles(x.indexOf(phase.key())));
            reports.put(
                    phase.rover(),
                    new PhaseReport(
                            SingleDifferenceModel.residualM(x, phase),
                            fixed ? "fixed" : phase.rover().halfCycle() ? "half_cycle" : "float"));
        }
        return reports;
    }
}
