package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** An update's codes and phases as independent rows, and the test of what they leave. An instance serves one attempt. */
final class Observables implements MeasurementModel {
    /** A row that nothing else checks says nothing about itself. */
    private static final double LEAST_REDUNDANCY = 1e-3;

    /** How many residuals a variance factor remembers. */
    private static final double FACTOR_MEMORY = 8;

    private static final double MIN_PHASE_FACTOR = 0.08;
    private static final double MIN_CODE_FACTOR = 1;
    private static final double MAX_FACTOR = 100;

    private final List<Link> links;
    private final double movedM;

    private final List<Entry> entries = new ArrayList<>();

    private record Entry(Link link, boolean phase, Row row, double varianceM2) {}

    /** A satellite's codes or phases, and how many sigmas they lie from what all else says. */
    record Misfit(Link link, boolean phase, double sigmas) {}

    Observables(List<Link> links, double movedM) {
        this.movedM = movedM;
        this.links = links;
    }

    @Override
    public void measure(Gaussian x, Measurements out) {
        entries.clear();
        for (Link link : links) {
            for (int side = 0; side < Link.SIDES; side++) {
                if (link.codeWeights[side] > 0) {
                    double varianceM2 =
                            PppNoise.codeM2(link) * PppNoise.codeRepeats(link, movedM) / link.codeWeights[side];
                    entries.add(new Entry(link, false, Row.code(x, link, side), varianceM2));
                }
            }
            if (link.hasPhase(0) || link.hasPhase(1)) {
                phases(x, link);
            }
        }
        entries.forEach(one -> out.add(one.row.columns(), one.row.values(), one.row.measuredM(), one.varianceM2));
    }

    /** Baarda's w-test after the update: each residual over its own sigma, the largest first. */
    List<Misfit> misfits(Gaussian x) {
        List<Misfit> misfits = new ArrayList<>();
        for (Entry one : entries) {
            double residualM2 = one.varianceM2 - one.row.covariance(one.row, x);
            if (residualM2 > LEAST_REDUNDANCY * one.varianceM2) {
                misfits.add(new Misfit(one.link, one.phase, abs(one.row.residualM(x)) / sqrt(residualM2)));
            }
        }
        misfits.sort(Comparator.comparingDouble(Misfit::sigmas).reversed());
        return misfits;
    }

    /** A satellite's measurements should misfit by one sigma in the mean. Its variance factors follow them there. */
    void learn(List<Misfit> misfits) {
        for (Misfit misfit : misfits) {
            Link link = misfit.link();
            double squared = square(misfit.sigmas());
            if (misfit.phase()) {
                link.phaseFactor = followed(link.phaseFactor, squared, MIN_PHASE_FACTOR);
            } else {
                // A code's row was weakened for repeating its predecessors, and so misfits less.
                link.codeFactor =
                        followed(link.codeFactor, squared * PppNoise.codeRepeats(link, movedM), MIN_CODE_FACTOR);
            }
        }
    }

    private static double followed(double factor, double squaredSigmas, double least) {
        return max(least, min(MAX_FACTOR, factor * (1 + (squaredSigmas - 1) / FACTOR_MEMORY)));
    }

    /** Both phases share the error of the satellite's clock. The second row gives up the part that the first explains. */
    private void phases(Gaussian x, Link link) {
        double ownM2 = link.phaseFactor * PppNoise.phaseM2(link);
        double sharedM2 = link.phaseFactor * square(link.seen().clockSigmaM());
        Row first = Row.phase(x, link, link.hasPhase(0) ? 0 : 1);
        entries.add(new Entry(link, true, first, ownM2 + sharedM2));
        if (link.hasPhase(0) && link.hasPhase(1)) {
            double explained = sharedM2 / (ownM2 + sharedM2);
            entries.add(new Entry(link, true, Row.phase(x, link, 1).minus(first, explained), ownM2 * (1 + explained)));
        }
    }
}
