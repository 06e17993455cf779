package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.model.PhaseChangeModel;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Rows;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * Turns rows into double differences (Rahman and others, section IV-D): each less that of the highest satellite on the
 * same clock, which then drops out. All differences share the pivot's noise. That noise takes the clock's place in the
 * state, so the rows stay independent, as every estimator needs, and the correlation is still exact.
 */
final class Differences {
    /** Every row has its clock here, behind three components along the line of sight. */
    private static final int CLOCK_PLACE = 3;

    private Differences() {}

    /** Fills {@code differenced} with one row for each of {@code single}. A pivot's own row is empty. */
    static BitSet form(Rows single, Rows differenced, Gaussian x) {
        Map<Integer, Integer> pivots = new TreeMap<>();
        for (int i = 0; i < single.count(); i++) {
            // The third value is the sine of the elevation. The phase's clock is free at every epoch anyway.
            if (single.column(i, CLOCK_PLACE) != PhaseChangeModel.CLOCK) {
                pivots.merge(
                        single.column(i, CLOCK_PLACE), i, (a, b) -> single.value(b, 2) > single.value(a, 2) ? b : a);
            }
        }
        BitSet pivotRows = new BitSet();
        pivots.forEach((clock, pivot) -> {
            x.restart(clock, 1 / single.precision(pivot));
            pivotRows.set(pivot);
        });
        differenced.truncate(0);
        for (int i = 0; i < single.count(); i++) {
            int clock = single.column(i, CLOCK_PLACE);
            Integer pivot = pivots.get(clock);
            Map<Integer, Double> row = new LinkedHashMap<>();
            add(row, single, i, 1);
            if (pivot != null) {
                add(row, single, pivot, -1);
                row.put(clock, pivot == i ? 0.0 : -1.0);
            }
            differenced.add(
                    row.keySet().stream().mapToInt(column -> column).toArray(),
                    row.values().stream().mapToDouble(value -> value).toArray(),
                    single.residual(i) - (pivot == null ? 0 : single.residual(pivot)),
                    1 / single.precision(i),
                    single.skew(i));
            differenced.markWeak(i, single.isWeak(i));
        }
        return pivotRows;
    }

    private static void add(Map<Integer, Double> sum, Rows rows, int row, double sign) {
        for (int k = 0; k < rows.width(row); k++) {
            sum.merge(rows.column(row, k), sign * rows.value(row, k), Double::sum);
        }
    }
}
