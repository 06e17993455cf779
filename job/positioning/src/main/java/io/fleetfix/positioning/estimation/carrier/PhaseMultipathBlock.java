package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.tuning.Tuning;

/**
 * The part of each phase's error that lasts: reflections, and what an antenna adds in each direction. It is a Gauss-Markov
 * process, so it stays small while the satellites move on, and a float solution converges.
 *
 * <p>Only a local provider needs it, and only the phases that the cap on states leaves room for have it as a state. The
 * ambiguity of any other follows the error itself, as a random walk. That forgets more, but so many phases soon fix.
 *
 * @param standing 1 at rest, and 0 for an antenna that moves
 */
record PhaseMultipathBlock(CarrierEpoch epoch, double standing) implements StateBlock {
    private static final int FAMILY = StateLayout.family(6);

    static PhaseMultipathBlock of(CarrierEpoch epoch) {
        return new PhaseMultipathBlock(
                epoch,
                1
                        / (1
                                + square(epoch.input().code().velocityNedMPerS().norm()
                                        / epoch.tuning().motion().movingMPerS())));
    }

    static Row row(Gaussian x, Phase phase) {
        return Row.of(x.indexOf(FAMILY | phase.key()), 1);
    }

    /** The part of a phase's noise that lasts. As much again is shared by its satellite's bands: a signal that bends round an obstacle is longer on all alike. */
    double lastingM2(Phase phase) {
        return lastingShare() * phase.noiseM2 / min(1, phase.track.noiseFactor);
    }

    /** How much of that lies between the phase's ambiguity and its integer. */
    double inAmbiguityM2(Phase phase) {
        return phase.hasMultipathState ? 0 : lastingM2(phase);
    }

    double whiteM2(Phase phase) {
        return (1 - lastingShare()) * phase.noiseM2;
    }

    @Override
    public void declare(StateLayout layout) {
        for (SatelliteTrack track : epoch.tracks()) {
            for (Phase phase : track.phases) {
                if (phase.hasMultipathState) {
                    layout.need(FAMILY | phase.key(), 1);
                }
            }
        }
    }

    /** It must follow the ambiguities' own prediction. */
    @Override
    public void predict(Gaussian x) {
        if (!epoch.isLocal()) {
            return;
        }
        Tuning.Phases tuning = epoch.tuning().phases();
        double kept = exp(-epoch.stepS() * (1 / tuning.lastingS() + standing / tuning.standingS()));
        for (SatelliteTrack track : epoch.tracks()) {
            int[] states = new int[track.phases.size()];
            double[] changesM = new double[states.length];
            for (int i = 0; i < states.length; i++) {
                Phase phase = track.phases.get(i);
                states[i] = phase.hasMultipathState ? x.indexOf(FAMILY | phase.key()) : AmbiguityBlock.state(x, phase);
                changesM[i] = sqrt(advance(x, phase, states[i], kept));
            }
            x.addCommonVariance(new Row(states, changesM), 1);
        }
    }

    /** Moves the phase's own error on, and gives the variance by which the shared one has changed. */
    private double advance(Gaussian x, Phase phase, int state, double kept) {
        double changeM2 = (1 - kept * kept) * lastingM2(phase);
        if (!phase.hasMultipathState) {
            // An ambiguity whose state for this has just gone takes all of it back.
            boolean hadState = epoch.stored().indexOf(FAMILY | phase.key()) >= 0;
            x.addVariance(state, hadState ? 2 * lastingM2(phase) : changeM2);
        } else if (x.isNew(state)) {
            // Until now the ambiguity has held the error. Their sum stays as well known as it was.
            x.decay(state, 0, 2 * lastingM2(phase));
            x.accumulate(AmbiguityBlock.state(x, phase), state, -1);
            return 0;
        } else {
            x.decay(state, kept, lastingM2(phase));
        }
        return changeM2;
    }

    private double lastingShare() {
        Tuning.Phases tuning = epoch.tuning().phases();
        return tuning.lastingShare() + tuning.standingShare() * standing;
    }
}
