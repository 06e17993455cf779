package io.fleetfix.positioning.estimation.carrier.integer;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.PI;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.tuning.Levels;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How likely a fix's position is to be wrong. Its search gives the first odds. After that, each signal that had no part in
 * the search tests it once, as in Wald's sequential test: from the right position that signal's ambiguity is an integer,
 * and from a wrong one it is any fraction.
 *
 * @param wrongProbability the least that the odds have been. By Ville's inequality, those of a wrong position ever fall
 *     n-fold at most one time in n
 * @param witnesses the sorted keys of the signals that have counted; none once no more are to count
 */
public record Evidence(double wrongProbability, double odds, int[] witnesses) {
    public static final Evidence NO_SEARCH = of(0);

    /** Below this, wrong integers are of no weight at any risk that can be set. */
    private static final double CERTAIN = 1e-14;

    private static final int MAX_WITNESSES = 96;

    /** Odds that no signal changes. */
    public static Evidence of(double wrongProbability) {
        return new Evidence(wrongProbability, wrongProbability, new int[0]);
    }

    /** For integers that also rest on a search of these signals. */
    public Evidence withSearch(double probability, IntStream signals) {
        return wrongProbability > probability && witnesses.length == 0
                ? this
                : with(max(wrongProbability, probability), max(odds, probability), signals);
    }

    /** After a signal's double difference against its pivot was found this far from an integer. */
    public Evidence withTest(int signal, int pivot, double missCycles, double sigmaCycles) {
        if (witnesses.length == 0 || (hasCounted(signal) && hasCounted(pivot))) {
            return this;
        }
        double normal = exp(-square(missCycles / sigmaCycles) / 2) / (sqrt(2 * PI) * sigmaCycles);
        double ifRight = (1 - Levels.STRAY_PHASE_PRIOR) * normal + Levels.STRAY_PHASE_PRIOR;
        double next = odds * (Levels.BLIND_PHASE_PRIOR * ifRight + 1 - Levels.BLIND_PHASE_PRIOR) / ifRight;
        return with(min(wrongProbability, next), next, IntStream.of(signal, pivot));
    }

    private boolean hasCounted(int signal) {
        return Arrays.binarySearch(witnesses, signal) >= 0;
    }

    private Evidence with(double probability, double nextOdds, IntStream more) {
        int[] all = IntStream.concat(Arrays.stream(witnesses), more)
                .distinct()
                .sorted()
                .toArray();
        return probability < CERTAIN || all.length > MAX_WITNESSES
                ? of(probability)
                : new Evidence(probability, nextOdds, all);
    }
}
