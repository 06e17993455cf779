package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.Observation;
import java.util.Arrays;

/**
 * Each satellite's first signal as it was last measured, with no model or correction applied.
 *
 * @param keys satellite and band, ascending
 * @param ratesMPerS the range rates that the Dopplers gave; NaN for none
 * @param usualDbHz how strong each signal has been of late; NaN if that is not known
 */
public record SignalMemory(long gpsNs, int[] keys, double[] codesM, float[] ratesMPerS, float[] usualDbHz) {
    public static final SignalMemory EMPTY = new SignalMemory(0, new int[0], new double[0], new float[0], new float[0]);

    /** The strengths are this epoch's own. */
    static SignalMemory of(Sky sky) {
        int count = sky.tracked().size();
        SignalMemory now =
                new SignalMemory(sky.gpsNs(), new int[count], new double[count], new float[count], new float[count]);
        for (int i = 0; i < count; i++) {
            Tracked tracked = sky.tracked().get(i);
            Observation first = tracked.signals().get(0);
            double wavelengthM =
                    SPEED_OF_LIGHT_M_PER_S / tracked.sight().ephemeris().frequencyHz(first.band());
            now.keys[i] = key(first);
            now.codesM[i] = first.codeM();
            now.ratesMPerS[i] = (float) (-wavelengthM * first.dopplerHz());
            now.usualDbHz[i] = (float) first.cn0DbHz();
        }
        return now;
    }

    SignalMemory withUsual(float[] otherDbHz) {
        return new SignalMemory(gpsNs, keys, codesM, ratesMPerS, otherDbHz);
    }

    /** Negative if the signal is not among these. */
    int indexOf(int key) {
        return Arrays.binarySearch(keys, key);
    }

    static int key(Observation signal) {
        return signal.satellite().index() << 4 | signal.band();
    }
}
