package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.result.Solution;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * How strong a vehicle's signals are at its place. It sends one in each window.
 *
 * @param atMs when its epoch was received
 * @param cn0DbHz as {@link #strongestDbHz} gives it; NaN says that the vehicle has been erased
 * @param satellites how many it sees
 */
public record StrengthReport(
        String vehicle,
        long atMs,
        long gpsNs,
        double latDeg,
        double lonDeg,
        double cn0DbHz,
        int satellites,
        boolean moving) {

    private static final int STRONGEST = 4;
    private static final double MOVING_M_PER_S = 0.5;

    /** The mean of the four strongest, or NaN if there are fewer. They come from high up, so buildings hardly change it. */
    public static double strongestDbHz(DoubleStream signalsDbHz) {
        double[] risingDbHz = signalsDbHz.filter(Double::isFinite).sorted().toArray();
        return risingDbHz.length < STRONGEST
                ? Double.NaN
                : Arrays.stream(risingDbHz).skip(risingDbHz.length - STRONGEST).sum() / STRONGEST;
    }

    /** Null if the epoch has no position, or too few signals. */
    static @Nullable StrengthReport of(Epoch epoch, Solution solution, long atMs) {
        double cn0DbHz = strongestDbHz(epoch.observations().stream().mapToDouble(Observation::cn0DbHz));
        if (!solution.hasPosition() || Double.isNaN(cn0DbHz)) {
            return null;
        }
        return new StrengthReport(
                solution.vehicle(),
                atMs,
                solution.gpsNs(),
                solution.latDeg(),
                solution.lonDeg(),
                cn0DbHz,
                solution.satsSeen(),
                StrictMath.hypot(solution.vnMps(), solution.veMps()) >= MOVING_M_PER_S);
    }

    public static StrengthReport erasing(String vehicle, long atMs) {
        return new StrengthReport(vehicle, atMs, GpsTime.ofUnixMs(atMs), 0, 0, Double.NaN, 0, false);
    }

    public boolean erases() {
        return Double.isNaN(cn0DbHz);
    }
}
