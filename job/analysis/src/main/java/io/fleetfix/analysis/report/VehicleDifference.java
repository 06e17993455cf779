package io.fleetfix.analysis.report;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.archive.write.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** One vehicle's line in a {@link Difference}. */
final class VehicleDifference {
    static final List<String> COLUMNS = List.of(
            "vehicle",
            "epochs",
            "compared",
            "beyond_level",
            "horizontal_median_m",
            "horizontal_p95_m",
            "horizontal_max_m",
            "vertical_max_m");
    static final List<String> TITLES = List.of(
            "Vehicle",
            "Epochs",
            "Compared",
            "Beyond the level",
            "Horizontal median (m)",
            "Horizontal 95 % (m)",
            "Horizontal max (m)",
            "Vertical max (m)");
    static final Comparator<VehicleDifference> WORST_FIRST = Comparator.<VehicleDifference>comparingLong(
                    one -> one.beyond)
            .thenComparingDouble(one -> one.maxHorizontalM)
            .reversed();

    long epochs;
    long compared;
    long beyond;

    private final String vehicle;

    /** How often each difference occurred, to the millimetre and to two digits, so that a month takes no more room than an hour. */
    private final Map<Long, Long> horizontalMm = new TreeMap<>();

    private double maxHorizontalM;
    private double maxVerticalM;

    VehicleDifference(String vehicle) {
        this.vehicle = vehicle;
    }

    void add(Score.Miss miss) {
        compared++;
        beyond += miss.misleading() ? 1 : 0;
        long stepMm = 1;
        while (1000 * miss.horizontalM() >= 100 * stepMm) {
            stepMm *= 10;
        }
        horizontalMm.merge(Math.round(1000 * miss.horizontalM() / stepMm) * stepMm, 1L, Long::sum);
        maxHorizontalM = max(maxHorizontalM, miss.horizontalM());
        maxVerticalM = max(maxVerticalM, miss.verticalM());
    }

    List<String> cells() {
        return Stream.concat(
                        Stream.of(vehicle, epochs, compared, beyond).map(String::valueOf),
                        Stream.of(quantileM(0.5), quantileM(0.95), maxHorizontalM, maxVerticalM)
                                .map(metres -> compared == 0 ? "" : Text.fixed(metres, 3)))
                .toList();
    }

    private double quantileM(double share) {
        long left = (long) (share * compared);
        for (Map.Entry<Long, Long> size : horizontalMm.entrySet()) {
            left -= size.getValue();
            if (left < 0) {
                return min(size.getKey() / 1000.0, maxHorizontalM);
            }
        }
        return Double.NaN;
    }
}
