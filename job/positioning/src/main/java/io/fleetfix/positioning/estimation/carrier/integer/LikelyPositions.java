package io.fleetfix.positioning.estimation.carrier.integer;

import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The positions that all likely integers give, each weighed by its likelihood. Their mean is Teunissen's best integer
 * equivariant estimator. Their spread says whether it matters which of them are right.
 *
 * @param meanM from the position of the best integers
 * @param farShare the probability of the positions that are far from that one
 */
public record LikelyPositions(Vector3 meanM, double farShare) {

    /**
     * Null if the likely integers are too many for the nodes.
     *
     * @param effectsM how far the position moves for one cycle more on each ambiguity
     * @param margin integers that cost this much more than the best are left out
     */
    public static @Nullable LikelyPositions of(
            Decorrelation problem,
            IntegerLeastSquares.Candidate best,
            Vector3[] effectsM,
            double farM,
            double margin,
            int nodes) {
        Search search = new Search(problem, best, problem.transformed(effectsM), margin, nodes);
        if (!search.run()) {
            return null;
        }
        Vector3 bestM = Collections.max(search.found, Comparator.comparingDouble(Found::weight))
                .positionM();
        Vector3 sumM = Vector3.ZERO;
        double total = 0;
        double far = 0;
        for (Found one : search.found) {
            Vector3 fromBestM = one.positionM().minus(bestM);
            sumM = sumM.plus(fromBestM.times(one.weight()));
            total += one.weight();
            far += fromBestM.norm() > farM ? one.weight() : 0;
        }
        return new LikelyPositions(sumM.times(1 / total), far / total);
    }

    private record Found(Vector3 positionM, double weight) {}

    private static final class Search extends EllipsoidSearch {
        private final IntegerLeastSquares.Candidate best;
        private final Vector3[] effectsM;
        private final double margin;
        private final List<Found> found = new ArrayList<>();

        Search(
                Decorrelation problem,
                IntegerLeastSquares.Candidate best,
                Vector3[] effectsM,
                double margin,
                int nodes) {
            super(problem, nodes);
            this.best = best;
            this.effectsM = effectsM;
            this.margin = margin;
        }

        @Override
        double costLimit() {
            return best.cost() + margin * best.varianceFactor();
        }

        @Override
        void visit(double cost) {
            Vector3 positionM = Vector3.ZERO;
            for (int i = 0; i < trial.length; i++) {
                positionM = trial[i] == 0 ? positionM : positionM.plus(effectsM[i].times(trial[i]));
            }
            found.add(new Found(positionM, exp((best.cost() - cost) / (2 * best.varianceFactor()))));
        }
    }
}
