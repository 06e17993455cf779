package io.fleetfix.positioning.join.timeline;

import static java.lang.Math.rint;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Solution;
import java.util.List;

/**
 * What some vehicle saw of a satellite, in one window of event time and one cell of the map. It names no vehicle:
 * equal reports count once, so a queue in one street has one voice, and repeats can be dropped anywhere on the way.
 *
 * @param cell a cube of 500 m in the Earth-fixed frame, 16 bits for each axis
 * @param errorM the range's error in whole metres if it was faulty; else 0
 */
public record SatelliteReport(Satellite satellite, long windowEndMs, long cell, int errorM) {
    public static final long WINDOW_MS = 10_000;
    private static final double CELL_M = 500;

    /** The last millisecond of the window that holds this time. */
    public static long windowEndMs(long timeMs) {
        return Math.floorDiv(timeMs, WINDOW_MS) * WINDOW_MS + WINDOW_MS - 1;
    }

    static List<SatelliteReport> of(Positioner.Step step, long receivedAtMs) {
        if (step.verdicts().isEmpty()) {
            return List.of();
        }
        Solution solution = step.solution();
        long cell =
                cell(Geodetic.ofDegrees(solution.latDeg(), solution.lonDeg(), 0).ecefM());
        return step.verdicts().stream()
                .map(verdict -> new SatelliteReport(
                        verdict.satellite(),
                        windowEndMs(receivedAtMs),
                        cell,
                        verdict.faulty() ? (int) rint(verdict.errorM()) : 0))
                .toList();
    }

    public static long cell(Vector3 ecefM) {
        return index(ecefM.x()) << 32 | index(ecefM.y()) << 16 | index(ecefM.z());
    }

    public Vector3 placeEcefM() {
        return new Vector3((short) (cell >> 32), (short) (cell >> 16), (short) cell).times(CELL_M);
    }

    private static long index(double coordinateM) {
        return Math.round(coordinateM / CELL_M) & 0xFFFF;
    }
}
