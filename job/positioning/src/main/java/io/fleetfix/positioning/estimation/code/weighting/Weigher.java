package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.abs;

import java.util.Arrays;

/** A rule that gives each measurement of an update its weight. */
public interface Weigher {

    Selection weigh(Problem problem);

    /** The Kalman filter: every measurement in full. */
    static Weigher all(Specification specification) {
        return problem -> problem.selection(problem.allWeights(), specification);
    }

    /** The threshold decision: a measurement is dropped when its innovation exceeds λ standard deviations. */
    static Weigher threshold(Specification specification, double lambda) {
        return problem -> {
            double[] weights = problem.innovations();
            Arrays.setAll(weights, i -> abs(weights[i]) < lambda ? 1 : 0);
            return problem.selection(weights, specification);
        };
    }
}
