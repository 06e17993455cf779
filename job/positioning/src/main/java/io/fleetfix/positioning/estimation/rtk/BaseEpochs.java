package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The newest phases of a base, carried forward to the rover's time where they are old. */
final class BaseEpochs {
    /** Older phases have drifted by a good part of a cycle. */
    private static final double MAX_AGE_S = 65;

    /** Younger ones have drifted by less than the noise of a rate. */
    private static final double LEAST_EXTRAPOLATED_S = 3;

    private static final long RATE_SPAN_NS = 20 * GpsTime.NS_PER_S;

    /** The rest of a measured rate is noise. */
    private static final double RATE_SHARE = 0.8;

    final BasePhases newest;
    final double ageS;
    private final double[] ratesMPerS;

    private BaseEpochs(CorrectionSource source, BasePhases newest, double ageS) {
        this.newest = newest;
        this.ageS = ageS;
        ratesMPerS = new double[newest.count()];
        BasePhases older =
                ageS < LEAST_EXTRAPOLATED_S ? null : source.latest(BasePhases.class, 0, newest.gpsNs() - RATE_SPAN_NS);
        if (older != null && older.station() == newest.station()) {
            measureRates(older);
        }
    }

    /** Null if the base has no phases that are new enough. */
    static @Nullable BaseEpochs at(CorrectionSource source, long gpsNs) {
        BasePhases newest = source.latest(BasePhases.class, 0, gpsNs + BasePhases.SAME_EPOCH_NS);
        double ageS = newest == null ? Double.NaN : max(0, GpsTime.seconds(gpsNs - newest.gpsNs()));
        return newest != null && ageS <= MAX_AGE_S ? new BaseEpochs(source, newest, ageS) : null;
    }

    double phaseM(int index) {
        return newest.phaseM(index) + ratesMPerS[index] * ageS;
    }

    /** What all signals share is the base's clock, which the rover's clock state takes up. */
    private void measureRates(BasePhases older) {
        double spanS = GpsTime.seconds(newest.gpsNs() - older.gpsNs());
        for (int i = 0; i < ratesMPerS.length; i++) {
            int was = older.find(newest.satellite(i), newest.band(i));
            boolean unbroken = was >= 0
                    && newest.lockedSince(i, older.gpsNs())
                    && newest.ephemerisGpsNs(i) == older.ephemerisGpsNs(was);
            ratesMPerS[i] = unbroken ? (newest.phaseM(i) - older.phaseM(was)) / spanS : Double.NaN;
        }
        double clockMPerS = Median.ofKnown(ratesMPerS.clone());
        Arrays.setAll(ratesMPerS, i -> Double.isNaN(ratesMPerS[i]) ? 0 : RATE_SHARE * (ratesMPerS[i] - clockMPerS));
    }
}
