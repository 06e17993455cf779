package io.fleetfix.positioning.join.store;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A k-d tree that hands out its items by their distance from any point, with work that grows with the number taken
 * (best-first search). It is stored as a list: the middle item of each range splits that range along one axis.
 */
final class KdTree<T> {
    private final List<T> items;
    private final int[] axes;
    private final Function<T, Vector3> position;
    private final Comparator<Branch> nearestFirst;

    /**
     * A range of the list that is still to be searched, or one item of it.
     *
     * @param squareM2 nothing in it is nearer than the root of this
     */
    private record Branch(int from, int to, double squareM2, boolean isItem) {}

    /** @param ties the order of items at the same distance */
    KdTree(Collection<T> all, Function<T, Vector3> position, Comparator<T> ties) {
        items = new ArrayList<>(all);
        axes = new int[items.size()];
        this.position = position;
        nearestFirst = (a, b) -> {
            if (a.squareM2() != b.squareM2()) {
                return Double.compare(a.squareM2(), b.squareM2());
            }
            return a.isItem() && b.isItem()
                    ? ties.compare(items.get(a.from()), items.get(b.from()))
                    : Boolean.compare(a.isItem(), b.isItem());
        };
        split(0, items.size());
    }

    /** Each call of the result gives the next nearest item, and null after the last. */
    Supplier<@Nullable T> search(Vector3 pointM) {
        PriorityQueue<Branch> open = new PriorityQueue<>(nearestFirst);
        open.add(new Branch(0, items.size(), 0, false));
        return () -> {
            for (Branch branch; (branch = open.poll()) != null; ) {
                if (branch.isItem()) {
                    return items.get(branch.from());
                }
                descend(branch, pointM, open);
            }
            return null;
        };
    }

    /** Follows the point's own side down to a leaf, and leaves all that it passes for later. */
    private void descend(Branch branch, Vector3 pointM, PriorityQueue<Branch> open) {
        int from = branch.from();
        int to = branch.to();
        while (from < to) {
            int middle = (from + to) >>> 1;
            Vector3 apartM = pointM.minus(position.apply(items.get(middle)));
            open.add(new Branch(middle, middle + 1, apartM.dot(apartM), true));
            double acrossM = apartM.component(axes[middle]);
            double farM2 = max(branch.squareM2(), acrossM * acrossM);
            if (acrossM < 0) {
                open.add(new Branch(middle + 1, to, farM2, false));
                to = middle;
            } else {
                open.add(new Branch(from, middle, farM2, false));
                from = middle + 1;
            }
        }
    }

    private void split(int from, int to) {
        if (to - from < 2) {
            return;
        }
        List<T> range = items.subList(from, to);
        int axis = IntStream.range(0, 3)
                .boxed()
                .max(Comparator.comparingDouble(one -> extentM(range, one)))
                .orElseThrow();
        range.sort(Comparator.comparingDouble(item -> position.apply(item).component(axis)));
        int middle = (from + to) >>> 1;
        axes[middle] = axis;
        split(from, middle);
        split(middle + 1, to);
    }

    private double extentM(List<T> range, int axis) {
        DoubleSummaryStatistics along = range.stream()
                .mapToDouble(item -> position.apply(item).component(axis))
                .summaryStatistics();
        return along.getMax() - along.getMin();
    }
}
