package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.List;

/** For each satellite, how much more the ionosphere delays L1 at the rover than at the base: a Gauss-Markov process. */
final class SlantDelayBlock implements StateBlock {
    private static final int FAMILY = StateLayout.family(1);

    /** Travelling disturbances take minutes to pass. Over longer baselines, larger and slower structures dominate. */
    private static final double CORRELATION_S = 600;

    private static final double CORRELATION_S_PER_M = 0.03;

    /** A smaller delay is lost in the phases' noise, and gets no state. */
    private static final double LEAST_M = 0.001;

    private final List<SingleDifference> phases;
    private final IonosphereLevel learnt;
    private final double baselineM;

    private final double correlation;

    SlantDelayBlock(List<SingleDifference> phases, IonosphereLevel learnt, double baselineM, double elapsedS) {
        this.phases = matters(learnt, baselineM) ? phases : List.of();
        this.learnt = learnt;
        this.baselineM = baselineM;

        correlation = exp(-elapsedS / (CORRELATION_S + CORRELATION_S_PER_M * baselineM));
    }

    static boolean matters(IonosphereLevel learnt, double baselineM) {
        return max(learnt.level(), IonosphereLevel.NEW.level()) * baselineM >= LEAST_M;
    }

    static int key(Satellite satellite) {
        return FAMILY | satellite.index();
    }

    /** The variance of the change of this phase's delay since the last epoch. */
    double changeM2(SingleDifference phase) {
        return (1 - correlation * correlation) * square(phase.ionosphereScale() * learnt.level() * pathM(phase));
    }

    @Override
    public void declare(StateLayout layout) {
        phases.forEach(phase -> layout.need(key(phase.satellite()), 1));
    }

    @Override
    public void predict(Gaussian x) {
        double rise = max(0, square(learnt.level()) - square(learnt.inUse()));
        for (int i = 0; i < phases.size(); i++) {
            if (isFirstOfItsSatellite(i)) {
                int state = x.indexOf(key(phases.get(i).satellite()));
                double pathM2 = square(pathM(phases.get(i)));
                double risenM2 = x.isNew(state) ? 0 : rise * pathM2;
                x.decay(state, correlation, square(learnt.level()) * pathM2);
                x.addVariance(state, risenM2);
            }
        }
    }

    /** The level after this epoch's estimates. */
    IonosphereLevel learn(Gaussian x, double elapsedS) {
        double squares = 0;
        double determined = 0;
        for (int i = 0; i < phases.size(); i++) {
            if (isFirstOfItsSatellite(i)) {
                int state = x.indexOf(key(phases.get(i).satellite()));
                double pathM = pathM(phases.get(i));
                squares += square(x.mean(state) / pathM);
                determined += max(0, 1 - x.variance(state) / square(learnt.level() * pathM));
            }
        }
        return learnt.after(squares, determined, elapsedS);
    }

    private boolean isFirstOfItsSatellite(int i) {
        return i == 0 || !phases.get(i - 1).satellite().equals(phases.get(i).satellite());
    }

    /** The baseline, stretched as a low ray's way through the ionosphere is. */
    private double pathM(SingleDifference phase) {
        return baselineM * Ionosphere.slant(phase.sinElevation());
    }

    private static double square(double value) {
        return value * value;
    }
}
