package io.fleetfix.positioning.estimation.carrier.integer;

import static java.lang.Math.rint;

/** Visits the integers whose cost is under a limit that may shrink on the way, depth first, within a budget of nodes. */
abstract class EllipsoidSearch {
    final Decorrelation problem;

    /** The transformed integers that are being visited. */
    final double[] trial;

    private final double[] conditionalErrors;
    private int nodesLeft;

    EllipsoidSearch(Decorrelation problem, int nodes) {
        this.problem = problem;
        nodesLeft = nodes;
        trial = new double[problem.size];
        conditionalErrors = new double[problem.size];
    }

    abstract double costLimit();

    /** Takes {@link #trial}, which has this cost. */
    abstract void visit(double cost);

    /** False if the nodes ran out. */
    final boolean run() {
        descend(0, 0);
        return nodesLeft >= 0;
    }

    /** Tries this level's integers from the nearest outwards, as Schnorr and Euchner do. */
    private void descend(int level, double costSoFar) {
        if (level == problem.size) {
            visit(costSoFar);
            return;
        }
        double centre = problem.centre(level, conditionalErrors);
        trial[level] = rint(centre);
        for (double stride = centre > trial[level] ? 1 : -1; --nodesLeft >= 0; stride = -stride - Math.signum(stride)) {
            conditionalErrors[level] = centre - trial[level];
            double cost = costSoFar + conditionalErrors[level] * conditionalErrors[level] / problem.variances[level];
            if (!(cost < costLimit())) {
                return;
            }
            descend(level + 1, cost);
            trial[level] += stride;
        }
    }
}
