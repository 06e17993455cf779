package io.fleetfix.service.history;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How much of a fleet's driving lay within the alert limits, where it did not, and why. All is counted by distance.
 *
 * @param fromMs the span that was summed up; one of over a day is widened to whole hours
 * @param vehicles the least available first
 * @param squares for a map: those that lost most, and then those that were driven most
 * @param places those that lost most
 */
public record Availability(
        long fromMs,
        long toMs,
        double drivenM,
        double lostM,
        List<Vehicle> vehicles,
        List<Square> squares,
        List<Place> places,
        List<WeakAntenna> antennas,
        List<Interference> interference) {

    /** Why a position was missing, or its level over the limit. */
    public enum Cause {
        BLOCKED_SKY,
        REFLECTIONS,
        NO_CORRECTIONS,
        INTERFERENCE,
        /** Cover overhead, or interference that no event confirms. */
        WEAK_SIGNALS,
        NO_DATA,
        UNKNOWN
    }

    /** Its cause is that of most of its loss, or null if it lost nothing. */
    public record Vehicle(
            String id,
            double drivenM,
            double lostM,
            @Nullable Cause cause) {}

    /** About 200 m wide. */
    public record Square(
            double southDeg, double westDeg, double northDeg, double eastDeg, double drivenM, double lostM) {}

    /** Neighbouring squares with one cause, and the vehicle that last suffered from it there. */
    public record Place(
            double latDeg, double lonDeg, double drivenM, double lostM, Cause cause, String lastVehicle, long lastMs) {}

    /** A {@code weak_antenna} warning. Its end is null if it was still up. */
    public record WeakAntenna(
            String vehicle,
            double weakerDb,
            long fromMs,
            @Nullable Long toMs) {}

    /** A {@code fleet_interference} warning, with the number of vehicles that raised it. Its end is null if it was still up. */
    public record Interference(
            double latDeg,
            double lonDeg,
            long fromMs,
            @Nullable Long toMs,
            int vehicles) {}

    /** The same with only the first of its squares. */
    public Availability withSquares(int most) {
        return new Availability(
                fromMs,
                toMs,
                drivenM,
                lostM,
                vehicles,
                squares.stream().limit(most).toList(),
                places,
                antennas,
                interference);
    }

    static double distanceM(double latDeg, double lonDeg, double otherLatDeg, double otherLonDeg) {
        return Geodetic.ofDegrees(latDeg, lonDeg, 0)
                .ecefM()
                .minus(Geodetic.ofDegrees(otherLatDeg, otherLonDeg, 0).ecefM())
                .norm();
    }
}
