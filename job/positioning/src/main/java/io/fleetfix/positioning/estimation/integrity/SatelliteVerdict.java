package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.ArrayList;
import java.util.List;

/**
 * What one epoch says of one satellite whose signal is strong enough to judge.
 *
 * @param errorM the residual of its first strong signal, which is the one that the ionosphere disturbs least
 * @param limitM the most that noise, multipath and the models' errors explain
 * @param correctionToBlame whether the error goes away without the correction
 */
public record SatelliteVerdict(
        Satellite satellite, double errorM, double limitM, boolean corrected, boolean correctionToBlame) {
    /** Reflections that arrive without the direct signal are weaker than this. */
    private static final double STRONG_DB_HZ = 35;

    private static final double LIMIT_SIGMAS = 3.3;
    private static final double LEAST_LIMIT_M = 3;

    /** With fewer satellites in the fix, a residual does not say whose fault it is. */
    private static final int MIN_SATELLITES = 5;

    public boolean faulty() {
        return abs(errorM) > limitM;
    }

    static List<SatelliteVerdict> of(Estimate estimate) {
        List<SatelliteVerdict> verdicts = new ArrayList<>();
        if (estimate.satellitesUsed() < MIN_SATELLITES) {
            return verdicts;
        }

        for (SignalUse use : estimate.signals()) {
            Satellite satellite = use.range().satellite();
            boolean judged = !verdicts.isEmpty()
                    && verdicts.get(verdicts.size() - 1).satellite().equals(satellite);
            if (judged || use.range().observation().cn0DbHz() < STRONG_DB_HZ) {
                continue;
            }
            double limitM = max(LEAST_LIMIT_M, LIMIT_SIGMAS * use.sigmaM());
            boolean correction = abs(use.residualM()) > limitM / 2 && goesWithoutCorrection(use, estimate.signals());
            verdicts.add(new SatelliteVerdict(
                    satellite, use.residualM(), limitM, use.range().corrected(), correction));
        }
        return verdicts;
    }

    /** What the corrections of one clock have in common is their time datum, and is no part of any one's fault. */
    private static boolean goesWithoutCorrection(SignalUse use, List<SignalUse> all) {
        if (!use.range().corrected()) {
            return false;
        }
        double[] alikeM = new double[all.size()];
        int count = 0;
        int clock = use.range().clockGroup();
        for (SignalUse other : all) {
            if (other.range().corrected() && other.range().clockGroup() == clock) {
                alikeM[count++] = other.range().correctionM();
            }
        }
        double ownM = use.range().correctionM() - Median.of(alikeM, count);
        return abs(use.residualM() - ownM) < abs(use.residualM()) / 2;
    }

    double excess() {
        return abs(errorM) / limitM;
    }
}
