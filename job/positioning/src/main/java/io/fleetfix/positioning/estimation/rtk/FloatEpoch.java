package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.carrier.Ambiguity;
import io.fleetfix.positioning.estimation.carrier.AmbiguityResolver;
import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.IntegerFix;
import io.fleetfix.positioning.estimation.carrier.SlipDetector;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.kalman.CompactGaussian;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.gnss.GpsTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One epoch of the float filter: predict, find slips, update. */
final class FloatEpoch {
    /** With fewer phases going on, nothing ties this epoch's position to the last but the code filter. */
    private static final int LEAST_UNBROKEN = 4;

    /** A phase that has just begun has not shown that it is sound. */
    private static final float NEW_MISFIT = 2;

    private static final double MISFIT_MEMORY_S = 10;

    /** A larger change is a slip, and says nothing of the noise. */
    private static final double NOISE_SIGMAS = 5;

    final List<SingleDifference> phases;
    final Gaussian x;
    private final RtkState last;
    private final Baseline baseline;
    private final Estimate code;
    private final long gpsNs;
    private final double elapsedS;
    private final PhaseErrors errors;
    private final double lastAgeM2;
    private final StateLayout layout;
    private final OffsetBlock offset;
    private final SlantDelayBlock delays;
    private final SingleDifferenceModel model;
    private final List<StateBlock> blocks;

    /** By state, as in {@link RtkState}. */
    private final double[] heldCycles;

    private final float[] misfits;

    private double changeSquares;
    private int changes;

    FloatEpoch(CarrierInput input, Baseline baseline, RtkState last) {
        this.last = last;
        this.baseline = baseline;
        code = input.code();
        gpsNs = input.epoch().gpsNs();
        elapsedS = last.gpsNs() == 0 ? 0 : GpsTime.seconds(gpsNs - last.gpsNs());
        errors = PhaseErrors.of(baseline, code.velocityNedMPerS().norm(), elapsedS);
        lastAgeM2 = baseline.baseGpsNs() == last.baseGpsNs()
                ? 0
                : RtkTuning.AGEING.varianceM2(max(0, GpsTime.seconds(last.gpsNs() - last.baseGpsNs())));
        double baselineM = baseline.lengthM();
        // Against another base, nothing that was learnt of the atmosphere holds.
        double atmosphereS = baseline.station() == last.station() ? elapsedS : Double.POSITIVE_INFINITY;
        StoredGaussian stored = last.floats().expanded();
        phases = StateBudget.choose(baseline.phases(), stored, SlantDelayBlock.matters(last.ionosphere(), baselineM));
        offset = new OffsetBlock(code, last.noise().codeFactor(), elapsedS);
        delays = new SlantDelayBlock(phases, last.ionosphere(), baselineM, atmosphereS);
        model = new SingleDifferenceModel(phases, errors);
        blocks = List.of(
                offset,
                new TroposphereBlock(baselineM, baseline.riseM(), atmosphereS),
                model,
                delays,
                new AmbiguityBlock(phases, errors, elapsedS));
        layout = new StateLayout(stored, elapsedS);
        blocks.forEach(block -> block.declare(layout));
        x = layout.restore();
        heldCycles = new double[x.size()];
        misfits = new float[x.size()];
        Arrays.fill(heldCycles, Double.NaN);
        Arrays.fill(misfits, NEW_MISFIT);
    }

    void run(SlipDetector slips) {
        blocks.forEach(block -> block.predict(x));
        if (endSlippedArcs(slips) < LEAST_UNBROKEN && carriedFix() == null) {
            offset.restart(x);
        }
        blocks.forEach(block -> block.align(x));
        model.measure(x, Measurements.unweighed(x));
        offset.measure(x, Measurements.unweighed(x));
    }

    /** Null if there was no fix, or the way from it is no longer known. */
    @Nullable
    CarriedFix carriedFix() {
        return offset.carries(x) ? last.lastFix() : null;
    }

    /** Those that may be fixed. */
    List<Ambiguity> ambiguities() {
        List<Ambiguity> ambiguities = new ArrayList<>();
        for (SingleDifference phase : phases) {
            int state = x.indexOf(phase.key());
            if (phase.group() != SingleDifference.NO_GROUP) {
                double risk = (1 + misfits[state] + phase.codeSigmas() * phase.codeSigmas()) / 2;
                ambiguities.add(new Ambiguity(
                        state,
                        phase.satellite(),
                        phase.group(),
                        phase.wavelengthM(),
                        phase.sightNed(),
                        errors.lastingM2(phase),
                        risk,
                        heldCycles[state]));
            }
        }
        return ambiguities;
    }

    /** The state for the next epoch. Integers that are null void the last fix. */
    RtkState finish(AmbiguityResolver.@Nullable Result integers) {
        IntegerFix fix = integers == null ? null : integers.fix();
        IntegerFix checked = integers != null && integers.checked() ? fix : null;
        CarriedFix lastFix = checked != null ? CarriedFix.of(checked) : fix != null ? carriedFix() : null;
        if (checked != null || lastFix == null) {
            OffsetBlock.copy(x);
        }
        StoredGaussian stored = layout.store(x);
        double[] cycles = new double[stored.keys().length];
        float[] keptMisfits = new float[cycles.length];
        for (int i = 0; i < cycles.length; i++) {
            int state = x.indexOf(stored.keys()[i]);
            cycles[i] = fix == null ? Double.NaN : fix.cycles(state);
            keptMisfits[i] = misfits[state];
        }
        return new RtkState(
                gpsNs,
                baseline.station(),
                baseline.baseGpsNs(),
                CompactGaussian.of(stored),
                cycles,
                keptMisfits,
                delays.learn(checked == null ? x : checked.states(), elapsedS),
                noiseAfter(checked),
                lastFix);
    }

    /** By state: each phase against these states, and against its integer where it has one. */
    double[] residualsM(@Nullable IntegerFix fix) {
        double[] residualsM = new double[x.size()];
        phases.forEach(phase -> residualsM[x.indexOf(phase.key())] =
                SingleDifferenceModel.residualM(fix == null ? x : fix.states(), phase));
        if (fix != null) {
            fix.fixed().forEach(one -> residualsM[one.state()] += fix.misclosureM(one));
        }
        return residualsM;
    }

    private NoiseLevel noiseAfter(@Nullable IntegerFix fix) {
        List<Ambiguity> fixed = fix == null ? List.of() : fix.fixed();
        double[] residualsM = fix == null ? new double[0] : residualsM(fix);
        double squares = 0;
        for (SingleDifference phase : phases) {
            int state = x.indexOf(phase.key());
            if (fix != null && !Double.isNaN(fix.cycles(state))) {
                squares += residualsM[state] * residualsM[state] / (errors.whiteM2(phase) + errors.lastingM2(phase));
            }
        }
        NoiseLevel level = last.noise().after(changeSquares, changes, squares, fixed.size(), elapsedS);
        return fix == null
                ? level
                : level.afterFix(fix.states().vector(OffsetBlock.OFFSET), code.varianceNedM2(), elapsedS);
    }

    /** Returns how many phases go on unbroken. Those inherit their integer and their record. */
    private int endSlippedArcs(SlipDetector slips) {
        List<SingleDifference> old = phases.stream()
                .filter(phase -> !x.isNew(x.indexOf(phase.key())))
                .toList();
        if (old.isEmpty()) {
            return 0;
        }
        List<SlipDetector.Verdict> verdicts = slips.judge(
                old.stream()
                        .map(phase -> new SlipDetector.Change(
                                phase.sightNed(),
                                SingleDifferenceModel.residualM(x, phase),
                                2 * phase.noiseM2() + errors.ageM2() + lastAgeM2 + delays.changeM2(phase)))
                        .toList(),
                offset.displacementNedM2());
        double kept = exp(-min(elapsedS, MISFIT_MEMORY_S / 2) / MISFIT_MEMORY_S);
        int unbroken = 0;
        for (int i = 0; i < old.size(); i++) {
            int state = x.indexOf(old.get(i).key());
            int was = Arrays.binarySearch(last.floats().keys(), old.get(i).key());
            SlipDetector.Verdict verdict = verdicts.get(i);
            if (verdict.sigmas() < NOISE_SIGMAS) {
                changeSquares += verdict.sigmas() * verdict.sigmas();
                changes++;
            }
            if (verdict.slipped()) {
                x.restart(state, 0);
                misfits[state] = last.misfits()[was] + NEW_MISFIT;
            } else {
                heldCycles[state] = last.heldCycles()[was];
                misfits[state] =
                        (float) (kept * last.misfits()[was] + (1 - kept) * verdict.sigmas() * verdict.sigmas());
                unbroken++;
            }
        }
        return unbroken;
    }
}
