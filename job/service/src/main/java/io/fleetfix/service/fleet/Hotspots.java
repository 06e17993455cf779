package io.fleetfix.service.fleet;

import static java.lang.Math.max;
import static java.lang.Math.toRadians;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts, for squares of about 200 m, the epochs in them and those that missed the specification. */
final class Hotspots {
    private static final double SIDE_DEG = 0.002;
    private static final int MAX_SQUARES = 200_000;
    private static final int SHOWN = 3000;
    private static final long HALF_LIFE_MS = 3_600_000;

    private final Map<Square, long[]> counts = new HashMap<>();
    private long halvedAtMs;

    private record Square(int row, int column) {
        static Square at(double latDeg, double lonDeg) {
            int row = (int) Math.floor(latDeg / SIDE_DEG);
            return new Square(row, (int) Math.floor(lonDeg / widthDeg(row)));
        }

        static double widthDeg(int row) {
            return SIDE_DEG / max(0.01, Math.cos(toRadians(row * SIDE_DEG)));
        }
    }

    void add(double latDeg, double lonDeg, boolean missed, long nowMs) {
        while (nowMs - halvedAtMs >= HALF_LIFE_MS || counts.size() >= MAX_SQUARES) {
            halvedAtMs = nowMs;
            counts.values().forEach(count -> Arrays.setAll(count, i -> count[i] / 2));
            counts.values().removeIf(count -> count[0] == 0);
        }
        long[] count = counts.computeIfAbsent(Square.at(latDeg, lonDeg), any -> new long[2]);
        count[0]++;
        count[1] += missed ? 1 : 0;
    }

    /** Most misses first. */
    List<Views.Hotspot> worst() {
        return counts.entrySet().stream()
                .filter(entry -> entry.getValue()[1] > 0)
                .map(entry -> {
                    Square square = entry.getKey();
                    double widthDeg = Square.widthDeg(square.row());
                    return new Views.Hotspot(
                            square.row() * SIDE_DEG,
                            square.column() * widthDeg,
                            (square.row() + 1) * SIDE_DEG,
                            (square.column() + 1) * widthDeg,
                            entry.getValue()[0],
                            entry.getValue()[1]);
                })
                .sorted(Comparator.comparingLong(Views.Hotspot::missed).reversed())
                .limit(SHOWN)
                .toList();
    }
}
