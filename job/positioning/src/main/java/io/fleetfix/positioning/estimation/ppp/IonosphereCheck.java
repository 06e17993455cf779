package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.lang.StrictMath.max;
import static java.lang.StrictMath.min;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The float filter expects the ionosphere's model to be metres off. Where it is not, that wastes the first minutes, and
 * the code filter is the better one. A wrong model leaves lasting residuals in the code filter, so their size says how
 * far to believe it. The belief moves the reported position, but never enters the states or narrows a bound.
 */
final class IonosphereCheck {
    /** The model's error along a vertical ray, over the root mean square of the lasting residuals. */
    private static final double ERROR_PER_RESIDUAL = 4;

    private static final double LEAST_ERROR_M = 0.03;

    /** Residuals count as lasting only beyond this many times the variance that noise is expected to leave. */
    private static final double NOISE_MARGIN = 3;

    /** An error that the whole sky shares leaves hardly any residual. */
    private static final double COMMON_M = 1;

    /** The belief changes no faster than this, so that the position does not jump. */
    private static final double MEMORY_S = 120;

    /** Younger arcs are mostly noise, so what they showed is not remembered. */
    private static final double YOUNG_S = 60;

    private IonosphereCheck() {}

    /** How far each state moves if each slant delay is measured by the model: P_xi·(P_ii + R)⁻¹·(model − delays). */
    static double[] changes(Gaussian x, List<Link> links, double lastingM2, Ionosphere model, LocalFrame frame) {
        double shownM2 = square(LEAST_ERROR_M) + square(ERROR_PER_RESIDUAL) * max(0, lastingM2);
        double[] changes = new double[x.size()];
        double distrust = shownM2 / square(PppNoise.IONOSPHERE_OWN_M);
        if (distrust >= 1) {
            return changes;
        }
        // The states started from the model, so only the information beyond that start is new.
        double errorM2 = shownM2 / (1 - distrust);
        List<Link> seen = links.stream().filter(link -> link.range != null).toList();
        int[] states = seen.stream()
                .mapToInt(link -> x.indexOf(SlantDelayBlock.key(link)))
                .toArray();
        double[] slants = seen.stream().mapToDouble(Link::slant).toArray();
        DMatrixRMaj covariance = new DMatrixRMaj(states.length, states.length);
        DMatrixRMaj misfits = new DMatrixRMaj(states.length, 1);
        for (int i = 0; i < states.length; i++) {
            misfits.set(
                    i,
                    model.delay(frame, frame.toEcef(seen.get(i).seen().sightNed()))
                                    .l1M()
                            - x.mean(states[i]));
            for (int j = 0; j < states.length; j++) {
                covariance.set(
                        i,
                        j,
                        x.covariance(states[i], states[j])
                                + slants[i] * slants[j] * (square(COMMON_M) + (i == j ? errorM2 : 0)));
            }
        }
        DMatrixRMaj weighed = new DMatrixRMaj(states.length, 1);

        if (CommonOps_DDRM.solveSPD(covariance, misfits, weighed)) {
            for (int i = 0; i < states.length; i++) {
                for (int state = 0; state < changes.length; state++) {
                    changes[state] += x.covariance(state, states[i]) * weighed.get(i);
                }
            }
        }
        return changes;
    }

    /**
     * The mean square of the satellites' mean residuals, less their noise, which may leave it negative. Those followed for
     * longest count most.
     */
    static double lastingM2(List<Link> links, double beforeM2) {
        double stepS = links.get(0).stepS;
        double oldestS = 0;
        double squares = 0;
        double weights = 0;
        for (Link link : links) {
            Arc arc = link.after();
            double noiseM2 = PppNoise.meanCodeM2(arc);
            squares += (square(arc.codeResidualM()) - NOISE_MARGIN * noiseM2) / noiseM2;
            weights += 1 / noiseM2;
            oldestS = max(oldestS, arc.ageS());
        }
        double share = oldestS <= YOUNG_S ? 1 : stepS / (stepS + min(MEMORY_S, oldestS - YOUNG_S));
        return beforeM2 + share * (squares / weights - beforeM2);
    }
}
