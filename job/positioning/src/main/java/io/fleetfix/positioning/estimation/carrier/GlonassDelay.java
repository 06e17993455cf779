package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What GLONASS's integers need. Its satellites differ in wavelength, so a delay that all phases share does not cancel
 * in cycles. Against the codes, that delay is nil between receivers of one make, and tens of metres between makes. It
 * shows as a bias that is linear in the channel number, and is learnt while other satellites hold the fix.
 *
 * @param credit how many more fixes have confirmed the delay than not, up to a limit
 */
public record GlonassDelay(double delayM, int credit) {
    static final GlonassDelay PRESUMED = new GlonassDelay(0, 0);

    /** How well one epoch's codes give the clock that the delay is counted from. */
    static final double SIGMA_M = 1.5;

    private static final double MAX_M = 120;
    private static final double STEP_M = 3;
    private static final int LEAST_PHASES = 4;

    /** The phases' fractions agree this well when they scatter by 0.07 cycles. */
    private static final double COHERENT = 0.9;

    private static final int MAX_CREDIT = 10;

    /** Until then it is only presumed. */
    boolean known() {
        return credit > 0;
    }

    /** From the states of a fix. The ambiguities are GLONASS's, with this delay in their offsets. */
    GlonassDelay after(List<Ambiguity> glonass, Gaussian fixed) {
        if (glonass.size() < LEAST_PHASES) {
            return this;
        }
        if (coherence(glonass, fixed, 0) >= COHERENT) {
            return new GlonassDelay(delayM, min(MAX_CREDIT, credit + 1));
        }
        if (known()) {
            return new GlonassDelay(delayM, credit - 1);
        }
        double bestM = delayM;
        double best = COHERENT;
        for (double trialM = -MAX_M; trialM <= MAX_M; trialM += STEP_M) {
            double coherence = coherence(glonass, fixed, trialM - delayM);
            bestM = coherence > best ? trialM : bestM;
            best = max(best, coherence);
        }
        // The best of many trials may be chance, so a later fix must confirm it.
        return new GlonassDelay(bestM, 0);
    }

    /** The length of the mean of e^(2πi·cycles) in each group: 1 if all fractions are alike. */
    private static double coherence(List<Ambiguity> glonass, Gaussian fixed, double moreM) {
        Map<Integer, Vector3> sums = new TreeMap<>();
        for (Ambiguity one : glonass) {
            double cycles = one.cycles(fixed) + moreM / one.wavelengthM();
            double angleRad = 2 * Math.PI * (cycles - rint(cycles));
            sums.merge(one.group(), new Vector3(cos(angleRad), sin(angleRad), 0), Vector3::plus);
        }
        return sums.values().stream().mapToDouble(Vector3::norm).sum() / glonass.size();
    }
}
