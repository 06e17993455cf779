package io.fleetfix.positioning.join.fleet;

import static java.lang.Math.floor;
import static java.lang.Math.toRadians;

import io.fleetfix.positioning.join.timeline.StrengthReport;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the fleet has seen of its signals in one square of the map, about 200 m wide.
 *
 * @param visits the last of each of the latest vehicles that came at their usual strength, the newest first
 * @param soundVisits how often a vehicle has come in at its usual strength
 * @param soundDbHz the mean strength of those
 * @param weakSpells how often a time of weakened signals has ended
 * @param weak whether the last vehicle had lost strength
 */
public record Square(long id, List<Visit> visits, int soundVisits, double soundDbHz, int weakSpells, boolean weak) {

    private static final double SIDE_DEG = 0.002;
    private static final int KEPT_VISITS = 4;

    /** One sound visit may have missed a bridge in the square. */
    private static final int LEAST_SOUND_VISITS = 2;

    private static final int SOUND_VISITS_PER_SPELL = 10;

    /** Both counts are halved here, so that a square can change. */
    private static final int MAX_COUNT = 1000;

    /** A vehicle's strength as it drove in. */
    public record Visit(String vehicle, long atMs, double cn0DbHz) {}

    static long idOf(StrengthReport report) {
        long row = (long) floor(report.latDeg() / SIDE_DEG);
        long column = (long) floor(report.lonDeg() * StrictMath.cos(toRadians(row * SIDE_DEG)) / SIDE_DEG);
        return row << Integer.SIZE | (column & 0xFFFF_FFFFL);
    }

    static Square unknown(long id) {
        return new Square(id, List.of(), 0, 0, 0, false);
    }

    /** Whether signals are known to be clearly stronger here than this. Under a bridge they never are for long. */
    boolean isUsuallyAbove(double cn0DbHz) {
        return soundVisits >= LEAST_SOUND_VISITS + SOUND_VISITS_PER_SPELL * weakSpells
                && soundDbHz - cn0DbHz >= Reception.WEAK_DB / 2;
    }

    /** The upper median of the others that have come by since a time; NaN if none has. */
    double peersDbHz(String vehicle, long sinceMs) {
        double[] risingDbHz = visits.stream()
                .filter(visit -> visit.atMs() >= sinceMs && !visit.vehicle().equals(vehicle))
                .mapToDouble(Visit::cn0DbHz)
                .sorted()
                .toArray();
        return risingDbHz.length == 0 ? Double.NaN : risingDbHz[risingDbHz.length / 2];
    }

    Square enteredBy(StrengthReport report, boolean weakened) {
        List<Visit> latest = weakened
                ? visits
                : Stream.concat(
                                Stream.of(new Visit(report.vehicle(), report.atMs(), report.cn0DbHz())),
                                without(report.vehicle()).visits.stream())
                        .limit(KEPT_VISITS)
                        .toList();
        int divisor = soundVisits >= MAX_COUNT ? 2 : 1;
        return new Square(
                id,
                latest,
                soundVisits / divisor + (weakened ? 0 : 1),
                weakened ? soundDbHz : soundDbHz + (report.cn0DbHz() - soundDbHz) / (soundVisits + 1),
                weakSpells / divisor + (weak && !weakened ? 1 : 0),
                weakened);
    }

    Square without(String vehicle) {
        return new Square(
                id,
                visits.stream()
                        .filter(visit -> !visit.vehicle().equals(vehicle))
                        .toList(),
                soundVisits,
                soundDbHz,
                weakSpells,
                weak);
    }
}
