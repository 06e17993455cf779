package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.gnss.Signals;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Each phase's ambiguity, in metres. Under a global provider, a phase that may have slipped also gets a state for its
 * slip, for this epoch alone, and its ambiguity becomes the old one plus the slip. Left as it is, that is a new start.
 * Fixed to a whole number of cycles, it restores all that was known.
 */
record AmbiguityBlock(CarrierEpoch epoch, PhaseRows rows) implements StateBlock {

    private static final int FAMILY = StateLayout.family(3);
    private static final int SLIP_FAMILY = StateLayout.family(4);
    private static final double START_M = 30;

    static int state(Gaussian x, Phase phase) {
        return x.indexOf(FAMILY | phase.key());
    }

    static Row row(Gaussian x, Phase phase) {
        return Row.of(state(x, phase), 1);
    }

    static int slipState(Gaussian x, Phase phase) {
        return x.indexOf(SLIP_FAMILY | phase.key());
    }

    /** Adds a noise that the ambiguities of each constellation's band share. */
    static void addToEachBand(Gaussian x, List<Phase> phases, double varianceM2) {
        Map<Integer, List<Phase>> bands = phases.stream()
                .collect(Collectors.groupingBy(phase -> Signals.clockGroup(
                        phase.track.satellite, phase.signal.observation().band())));
        bands.values()
                .forEach(band -> x.addCommonVariance(
                        band.stream().mapToInt(phase -> state(x, phase)).toArray(), varianceM2));
    }

    @Override
    public void declare(StateLayout layout) {
        for (SatelliteTrack track : epoch.tracks()) {
            track.idle.forEach(arc -> layout.need(FAMILY | Arc.key(track.satellite, arc.band()), 1));
            for (Phase phase : track.phases) {
                layout.need(FAMILY | phase.key(), 1);
                if (phase.suspect) {
                    layout.needOnce(SLIP_FAMILY | phase.key(), 1);
                }
            }
        }
    }

    @Override
    public void predict(Gaussian x) {
        List<Phase> carried = new ArrayList<>();
        for (SatelliteTrack track : epoch.tracks()) {
            Row inMetres = new Row(new int[0], new double[0]);
            Row inCycles = inMetres;
            boolean reissued = false;
            for (Phase phase : track.phases) {
                if (phase.arc == null) {
                    x.restart(state(x, phase), square(START_M));
                } else {
                    carry(x, phase);
                    carried.add(phase);
                    reissued |= phase.isReissued();
                    inMetres = inMetres.plus(row(x, phase), 1);
                    inCycles = inCycles.plus(row(x, phase), phase.signal.wavelengthM());
                }
            }
            if (inMetres.columns().length > 0) {
                // What the range's model misses lands in the ambiguities: in metres alike, or for wind-up in cycles
                // alike.
                CarrierRange.Errors errors = track.seen().errors();
                x.addCommonVariance(
                        inMetres,
                        (errors.walkM2PerS() * max(1, track.noiseFactor)
                                        + (reissued ? epoch.tuning().slips().reissueM2PerS() : 0))
                                * track.elapsedS);
                x.addCommonVariance(
                        inCycles,
                        errors.manoeuvring() ? epoch.tuning().drifts().manoeuvreCycles2PerS() * track.elapsedS : 0);
            }
        }
        addToEachBand(x, carried, epoch.tuning().drifts().bandM2PerS() * epoch.stepS());
    }

    /** A new ambiguity or slip may be any number. It starts where it leaves its phase no residual. */
    @Override
    public void align(Gaussian x) {
        for (Phase phase : epoch.phases()) {
            if (!phase.isSound()) {
                double residualM = rows.residualM(x, phase);
                x.set(state(x, phase), x.mean(state(x, phase)) + residualM);
                if (phase.suspect) {
                    x.set(slipState(x, phase), residualM);
                }
            }
        }
    }

    private void carry(Gaussian x, Phase phase) {
        int state = state(x, phase);
        if (phase.suspect) {
            x.addVariance(slipState(x, phase), square(START_M));
            x.accumulate(state, slipState(x, phase), 1);
        }
        if (phase.isReissued()) {

            x.set(state, x.mean(state) - phase.stepM);
        }
    }
}
