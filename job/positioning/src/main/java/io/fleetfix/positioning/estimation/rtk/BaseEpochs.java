package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import java.util.Arrays;
import java.util.stream.IntStream;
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

    final String name;
    final BasePhases newest;
    final double ageS;
    private final double[] ratesMPerS;

    private BaseEpochs(CorrectionSource source, BasePhases newest, double ageS) {
        name = source.name();
        this.newest = newest;
        this.ageS = ageS;
        ratesMPerS = new double[newest.count()];
        boolean young = IntStream.range(0, newest.count()).allMatch(i -> ageS(i) < LEAST_EXTRAPOLATED_S);
        BasePhases older = young ? null : source.latest(BasePhases.class, 0, newest.gpsNs() - RATE_SPAN_NS);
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
        return newest.phaseM(index) + ratesMPerS[index] * (ageS(index) < LEAST_EXTRAPOLATED_S ? 0 : ageS(index));
    }

    double ageS(int index) {
        return ageS + GpsTime.seconds(newest.gpsNs() - newest.measuredGpsNs(index));
    }

    /** What all signals share is the base's clock, which the rover's clock state takes up. */
    private void measureRates(BasePhases older) {
        double[] changesM = new double[newest.count()];
        double[] spansS = new double[newest.count()];
        for (int i = 0; i < changesM.length; i++) {
            int was = older.find(newest.satellite(i), newest.band(i));
            spansS[i] = was < 0 ? 0 : GpsTime.seconds(newest.measuredGpsNs(i) - older.measuredGpsNs(was));
            boolean unbroken = spansS[i] > 0
                    && newest.lockedSince(i, older.gpsNs())
                    && newest.ephemerisGpsNs(i) == older.ephemerisGpsNs(was);
            changesM[i] = unbroken ? newest.phaseM(i) - older.phaseM(was) : Double.NaN;
        }
        double clockM = Median.ofKnown(changesM.clone());
        Arrays.setAll(ratesMPerS, i -> Double.isNaN(changesM[i]) ? 0 : RATE_SHARE * (changesM[i] - clockM) / spansS[i]);
    }
}
