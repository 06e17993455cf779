package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Median;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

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
        // The model's error on L1 along each ray, by the pair of bands that measured it.
        Map<Integer, List<Double>> missesM = new TreeMap<>();
        double noiseM2 = 0;
        int count = 0;
        for (int i = 1; i < ranges.size(); i++) {
            SignalResiduals first = ranges.get(i - 1);
            SignalResiduals second = ranges.get(i);
            if (isTelling(first) && isTelling(second) && first.satellite().equals(second.satellite())) {
                double spacing =
                        (second.ionosphereFactor() - first.ionosphereFactor()) / Ionosphere.slant(first.sinElevation());
                if (abs(spacing) > 0.4) {
                    missesM.computeIfAbsent(first.clockGroup() << 8 | second.clockGroup(), any -> new ArrayList<>())
                            .add((second.codeM() - first.codeM()) / spacing);
                    noiseM2 += 2 * square(CODE_M / spacing);
                    count++;
                }
            }
        }
        if (count < LEAST_SATELLITES) {
            return ranges;
        }
        double[] scatterM = missesM.values().stream()
                .filter(pair -> pair.size() > 2)
                .flatMapToDouble(IonosphereExcess::fromMean)
                .toArray();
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

    private static DoubleStream fromMean(List<Double> missesM) {
        double meanM = missesM.stream().mapToDouble(missM -> missM).average().orElseThrow();
        return missesM.stream().mapToDouble(missM -> abs(missM - meanM));
    }
}
