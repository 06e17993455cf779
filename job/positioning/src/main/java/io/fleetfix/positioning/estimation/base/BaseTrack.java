package io.fleetfix.positioning.estimation.base;

import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;

/**
 * The running line fit of one signal at a base station: least squares with weights that fade with age, kept as the
 * five sums of the normal equations about the time of the latest sample.
 *
 * @param misses how many samples in a row lay too far from the line
 * @param sampleSigmaM the error of the latest sample
 */
public record BaseTrack(
        Satellite satellite,
        String signal,
        long ephemerisGpsNs,
        long gpsNs,
        double sumW,
        double sumT,
        double sumTt,
        double sumY,
        double sumTy,
        int misses,
        double sampleSigmaM) {

    /** A sample's weight falls by e in this time, which makes a window of about twice as long. */
    private static final double FADE_S = 250;

    /** Multipath repeats itself for about this long, so faster samples add nothing. */
    private static final double INDEPENDENT_S = 30;

    /** Holds the rate near zero until the window is long enough to show one: (0.5 m of noise / 1 mm/s)². */
    private static final double RATE_PRIOR_S2 = 250_000;

    static BaseTrack start(
            Satellite satellite, String signal, long ephemerisGpsNs, long gpsNs, double valueM, double sigmaM) {
        double w = 1 / INDEPENDENT_S;
        return new BaseTrack(satellite, signal, ephemerisGpsNs, gpsNs, w, 0, 0, w * valueM, 0, 0, sigmaM);
    }

    double rateMPerS() {
        return (sumW * sumTy - sumT * sumY) / (sumW * (sumTt + RATE_PRIOR_S2) - sumT * sumT);
    }

    double valueM(long atGpsNs) {
        double rate = rateMPerS();
        return (sumY - rate * sumT) / sumW + rate * GpsTime.seconds(atGpsNs - gpsNs);
    }

    /** The offset's error as a share of one sample's. */
    double noiseShare() {
        return sqrt(1 / (1 + sumW / 2));
    }

    BaseCorrections.Line line(long atGpsNs) {
        return new BaseCorrections.Line(
                satellite, signal, ephemerisGpsNs, valueM(atGpsNs), rateMPerS(), sampleSigmaM * noiseShare());
    }

    BaseTrack plus(long atGpsNs, double valueM, double sigmaM) {
        double dt = GpsTime.seconds(atGpsNs - gpsNs);
        double fade = exp(-dt / FADE_S);
        double w = min(1, dt / INDEPENDENT_S);
        return new BaseTrack(
                satellite,
                signal,
                ephemerisGpsNs,
                atGpsNs,
                fade * sumW + w,
                fade * (sumT - dt * sumW),
                fade * (sumTt - 2 * dt * sumT + dt * dt * sumW),
                fade * sumY + w * valueM,
                fade * (sumTy - dt * sumY),
                0,
                sigmaM);
    }

    BaseTrack missed(double sigmaM) {
        return new BaseTrack(
                satellite, signal, ephemerisGpsNs, gpsNs, sumW, sumT, sumTt, sumY, sumTy, misses + 1, sigmaM);
    }

    /** The same history as if every sample had been {@code byM} larger, and formed with this ephemeris. */
    BaseTrack shifted(double byM, long newEphemerisGpsNs) {
        return new BaseTrack(
                satellite,
                signal,
                newEphemerisGpsNs,
                gpsNs,
                sumW,
                sumT,
                sumTt,
                sumY + byM * sumW,
                sumTy + byM * sumT,
                misses,
                sampleSigmaM);
    }
}
