package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.carrier.Ambiguity;
import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.IntegerFix;
import io.fleetfix.positioning.estimation.carrier.SlipDetector;
import io.fleetfix.positioning.estimation.measurement.Measurements;
import io.fleetfix.positioning.estimation.state.CompactGaussian;
import io.fleetfix.positioning.estimation.state.Gaussian;
import io.fleetfix.positioning.estimation.state.StateBlock;
import io.fleetfix.positioning.estimation.state.StateLayout;
import io.fleetfix.positioning.estimation.state.StoredGaussian;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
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

    final List<SingleDifference> phases;
    final Gaussian x;
    private final RtkState last;
    private final double elapsedS;
    private final double ageM2;
    private final double lastAgeM2;
    private final StateLayout layout;
    private final OffsetBlock offset;
    private final SlantDelayBlock delays;
    private final SingleDifferenceModel model;
    private final List<StateBlock> blocks;

    /** By state, as in {@link RtkState}. */
    private final double[] heldCycles;

    private final float[] misfits;

    FloatEpoch(CarrierInput input, LocalFrame frame, BaseEpochs base, List<SingleDifference> all, RtkState last) {
        this.last = last;
        elapsedS = last.gpsNs() == 0 ? 0 : GpsTime.seconds(input.epoch().gpsNs() - last.gpsNs());
        ageM2 = ageM2(base.ageS);
        lastAgeM2 = base.newest.gpsNs() == last.baseGpsNs()
                ? 0
                : ageM2(max(0, GpsTime.seconds(last.gpsNs() - last.baseGpsNs())));
        Vector3 baselineNedM = frame.offsetNedM(base.newest.antennaEcefM());
        double baselineM = baselineNedM.norm();
        StoredGaussian stored = last.floats().expanded();
        phases = StateBudget.choose(all, stored, SlantDelayBlock.matters(last.ionosphere(), baselineM));
        offset = new OffsetBlock(input.code(), elapsedS);
        delays = new SlantDelayBlock(phases, last.ionosphere(), baselineM, elapsedS);
        model = new SingleDifferenceModel(phases, ageM2);
        double riseM = frame.place().heightM()
                - Geodetic.of(base.newest.antennaEcefM()).heightM();
        blocks = List.of(
                offset,
                new TroposphereBlock(baselineM, riseM, elapsedS),
                model,
                delays,
                new AmbiguityBlock(phases, elapsedS));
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
        if (endSlippedArcs(slips) < LEAST_UNBROKEN) {
            offset.restart(x);
        }
        blocks.forEach(block -> block.align(x));
        model.measure(x, Measurements.unweighed(x));
        offset.measure(x, Measurements.unweighed(x));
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
                        phase.noiseM2() + ageM2,
                        risk,
                        heldCycles[state]));
            }
        }
        return ambiguities;
    }

    RtkState state(long gpsNs, BasePhases base, @Nullable IntegerFix fix, @Nullable CarriedFix lastFix, Gaussian best) {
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
                base.station(),
                base.gpsNs(),
                CompactGaussian.of(stored),
                cycles,
                keptMisfits,
                delays.learn(best),
                lastFix);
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
                                2 * phase.noiseM2() + ageM2 + lastAgeM2 + delays.changeM2(phase)))
                        .toList(),
                offset.displacementNedM2());
        double kept = exp(-min(elapsedS, MISFIT_MEMORY_S / 2) / MISFIT_MEMORY_S);
        int unbroken = 0;
        for (int i = 0; i < old.size(); i++) {
            int state = x.indexOf(old.get(i).key());
            int was = Arrays.binarySearch(last.floats().keys(), old.get(i).key());
            SlipDetector.Verdict verdict = verdicts.get(i);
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

    /** The variance of a base phase's drift in this time. */
    private static double ageM2(double ageS) {
        RtkTuning tuning = RtkTuning.DEFAULT;
        return tuning.ageM() * tuning.ageM() * ageS + tuning.ageMPerS() * tuning.ageMPerS() * ageS * ageS;
    }
}
