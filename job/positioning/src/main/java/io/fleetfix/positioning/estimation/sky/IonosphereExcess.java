package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Median;
import java.util.Arrays;
import java.util.List;

/**
 * Finds an ionosphere that is far beyond its model's stated error, as on an afternoon near the equator. The difference of
 * a satellite's two codes measures what the model misses along that ray, but for a receiver's delay between the bands.
 */
final class IonosphereExcess {
    /** Weaker codes may be reflections, which differ between the bands too. */
    private static final double STRONG_DB_HZ = 35;

    private static final int LEAST_SATELLITES = 4;

    /** What biases, noise and multipath put into one code, apart from what it shares with the other. */
    private static final double CODE_M = 1.3;

    /** Half of a normal distribution lies within this many sigmas. */
    private static final double MEDIAN_SIGMAS = 0.6745;

    /** The scatter of the slant delays' errors over the sky, for each metre of error in the vertical delay. */
    private static final double SCATTER = 0.25;

    private IonosphereExcess() {}

    /** The same ranges, with the error of the ionosphere's model raised to what their codes show. */
    static List<SignalResiduals> allowedFor(List<SignalResiduals> ranges) {
        // The model's error on L1 along each ray, and the pair of bands that measured it.
        double[] missesM = new double[ranges.size()];
        int[] pairs = new int[ranges.size()];
        double noiseM2 = 0;
        int count = 0;
        for (int i = 1; i < ranges.size(); i++) {
            SignalResiduals first = ranges.get(i - 1);
            SignalResiduals second = ranges.get(i);
            if (isTelling(first) && isTelling(second) && first.satellite().equals(second.satellite())) {
                double spacing =
                        (second.ionosphereFactor() - first.ionosphereFactor()) / Ionosphere.slant(first.sinElevation());
                if (abs(spacing) > 0.4) {
                    pairs[count] = first.clockGroup() << 8 | second.clockGroup();
                    missesM[count] = (second.codeM() - first.codeM()) / spacing;
                    noiseM2 += 2 * square(CODE_M / spacing);
                    count++;
                }
            }
        }
        double[] scatterM = fromMeans(missesM, pairs, count);
        if (scatterM.length < LEAST_SATELLITES) {
            return ranges;
        }
        double sigmaM = sqrt(max(0, square(Median.ofKnown(scatterM) / MEDIAN_SIGMAS) - noiseM2 / count)) / SCATTER;
        return sigmaM == 0
                ? ranges
                : ranges.stream()
                        .map(range -> range.withIonosphereSigmaOfAtLeast(sigmaM))
                        .toList();
    }

    /** A receiver delays each of GLONASS's channels differently, by metres. */
    private static boolean isTelling(SignalResiduals range) {
        return range.ionosphereSigmaM() > 0
                && !(range.observation().cn0DbHz() < STRONG_DB_HZ)
                && range.satellite().constellation() != Constellation.GLONASS;
    }

    /** How far each miss lies from the mean of its pair of bands, if that has three or more. */
    private static double[] fromMeans(double[] missesM, int[] pairs, int count) {
        double[] scatterM = new double[count];
        int kept = 0;
        for (int i = 0; i < count; i++) {
            double sumM = 0;
            int alike = 0;
            for (int j = 0; j < count; j++) {
                if (pairs[j] == pairs[i]) {
                    sumM += missesM[j];
                    alike++;
                }
            }
            if (alike > 2) {
                scatterM[kept++] = abs(missesM[i] - sumM / alike);
            }
        }
        return Arrays.copyOf(scatterM, kept);
    }
}
