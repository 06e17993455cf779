package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.tuning.Levels;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The ways in which the ranges of one epoch may have misled a position from code. */
public final class RangeHypotheses {
    /** How many satellites may be faulty at once, beyond those that the weights have already removed. */
    private static final int FAULTS = 3;

    /** With four satellites or fewer, and what each further one adds. */
    private static final int LEAST_FREEDOM = 5;

    /** A range that nothing else checks would give an unbounded separation. Its weight is in the sigma instead. */
    private static final double LEAST_REDUNDANCY = 0.1;

    private static final double AGREEING_SIGMAS = 3;

    /** A position error shows in the median range at a third of its size or more. */
    private static final double DISAGREEMENT_FACTOR = 3;

    private RangeHypotheses() {}

    /**
     * One code in the fit. A satellite's codes lie together.
     *
     * @param pullNed how far the position moves for each metre that it is too long
     * @param redundancy the share of such an error that shows in its residual
     */
    public record Range(Satellite satellite, double residualM, double sigmaM, Vector3 pullNed, double redundancy) {}

    /** What leaving one satellite out does: how far it moves the position, and the sigma of that. */
    private record Exclusion(Constellation system, Vector3 separationNedM, Vector3 sigmaNedM) {}

    /** That one satellite's range is wrong, though nothing shows it. Where some are seen to be reflections, others will be. */
    private static double satellitePrior(List<Range> ranges) {
        int seen = 0;
        for (Range range : ranges) {
            seen += abs(range.residualM()) > AGREEING_SIGMAS * range.sigmaM() ? 1 : 0;
        }
        return max(Levels.LEAST_SATELLITE_PRIOR, min(0.5, Levels.UNSEEN_SHARE * seen / (ranges.size() + 1.0)));
    }

    /**
     * The first is that of no faulty satellite.
     *
     * @param noiseScale how many times as large as modelled the receiver's errors have proved
     *
     */
    public static List<Hypothesis> of(
            List<Range> ranges, Matrix3 covarianceNedM2, int satellitesUsed, double noiseScale, ColdStartMargin start) {
        // Few satellites check each other poorly, and leave the sigma itself uncertain. With none, no range can
        // mislead.
        int freedom = satellitesUsed == 0
                ? Hypothesis.FREEDOM
                : min(
                        start.isEarly() ? Levels.EARLY_FREEDOM : Hypothesis.FREEDOM,
                        LEAST_FREEDOM * max(1, satellitesUsed - 3));
        double[] excessM = new double[ranges.size()];
        Arrays.setAll(
                excessM,
                i -> max(
                        0,
                        abs(ranges.get(i).residualM())
                                - AGREEING_SIGMAS * ranges.get(i).sigmaM()));
        double disagreementM = DISAGREEMENT_FACTOR * Median.beyond(excessM, 0) + start.sizeM();
        Hypothesis none = new Hypothesis(
                square(disagreementM) > covarianceNedM2.trace() / 3
                        ? Hypothesis.Fault.MOST_RANGES
                        : Hypothesis.Fault.NONE,
                1,
                Vector3.ZERO,
                new Hypothesis.Margin(disagreementM, disagreementM),
                covarianceNedM2,
                freedom);
        List<Hypothesis> all = new ArrayList<>(List.of(none));
        List<Exclusion> exclusions = exclusions(ranges, noiseScale);
        addSatellites(all, exclusions, satellitePrior(ranges));
        addConstellation(all, exclusions);
        return all;
    }

    private static List<Exclusion> exclusions(List<Range> ranges, double noiseScale) {
        List<Exclusion> exclusions = new ArrayList<>(ranges.size());
        Vector3 separationM = Vector3.ZERO;
        Vector3 sigmaM = Vector3.ZERO;
        for (int i = 0; i < ranges.size(); i++) {
            Range range = ranges.get(i);
            // Leaving out one row of a linear fit moves it by gain × residual / (1 − leverage).
            double redundancy = max(LEAST_REDUNDANCY, range.redundancy());
            separationM = separationM.plus(range.pullNed().times(range.residualM() / redundancy));
            sigmaM = sigmaM.plus(range.pullNed().times(range.sigmaM() / sqrt(redundancy)));
            if (i + 1 == ranges.size()
                    || ranges.get(i + 1).satellite().index()
                            != range.satellite().index()) {
                // A noisy receiver's residuals are mostly its noise, which the covariance holds already.
                exclusions.add(new Exclusion(
                        range.satellite().constellation(),
                        separationM.times(1 / noiseScale),
                        sigmaM.times(1 / noiseScale)));
                separationM = Vector3.ZERO;
                sigmaM = Vector3.ZERO;
            }
        }
        return exclusions;
    }

    /**
     * One, two, and three or more faulty satellites. The set that would move the position most stands for all of its size.
     * In a street that is too hard on the sets without the worst satellite, so those get a hypothesis of their own.
     */
    private static void addSatellites(List<Hypothesis> all, List<Exclusion> exclusions, double prior) {
        int count = exclusions.size();
        double[] horizontalM = new double[count];
        double[] verticalM = new double[count];
        Vector3 sigmaM = Vector3.ZERO;
        Vector3 nextSigmaM = Vector3.ZERO;
        double exactly = 1;
        for (int i = 0; i < count; i++) {
            Hypothesis.Margin sizeM = Hypothesis.Margin.of(exclusions.get(i).separationNedM());
            horizontalM[i] = sizeM.horizontalM();
            verticalM[i] = sizeM.verticalM();
            Vector3 ownM = exclusions.get(i).sigmaNedM();
            boolean worst = ownM.dot(ownM) > sigmaM.dot(sigmaM);
            nextSigmaM = worst ? sigmaM : ownM.dot(ownM) > nextSigmaM.dot(nextSigmaM) ? ownM : nextSigmaM;
            sigmaM = worst ? ownM : sigmaM;
            exactly *= 1 - prior;
        }
        Arrays.sort(horizontalM);
        Arrays.sort(verticalM);
        Hypothesis none = all.get(0);
        all.set(0, none.with(none.fault(), exactly, Hypothesis.Margin.NONE));
        Hypothesis withWorst = none.withError(Hypothesis.Fault.SATELLITES, 0, sigmaM);
        boolean street = prior > Levels.LEAST_SATELLITE_PRIOR && count > FAULTS;
        double left = 1 - exactly;
        for (int faults = 1; faults <= min(FAULTS, count); faults++) {
            // The binomial distribution, term by term.
            exactly *= (count - faults + 1) * prior / (faults * (1 - prior));
            double some = faults < FAULTS ? exactly : max(exactly, left);
            left -= exactly;
            double worstShare = street ? min(1, (double) faults / count + (faults < FAULTS ? 0 : prior)) : 1;
            all.add(withWorst.reaching(some * worstShare, sum(horizontalM, verticalM, count, faults)));
            if (street) {
                all.add(none.withError(Hypothesis.Fault.SATELLITES, 0, nextSigmaM)
                        .reaching(some * (1 - worstShare), sum(horizontalM, verticalM, count - 1, faults)));
            }
        }
    }

    /** Of this many separations before the end. */
    private static Hypothesis.Margin sum(double[] horizontalM, double[] verticalM, int end, int count) {
        Hypothesis.Margin sumM = Hypothesis.Margin.NONE;
        for (int i = end - count; i < end; i++) {
            sumM = sumM.plus(new Hypothesis.Margin(horizontalM[i], verticalM[i]));
        }
        return sumM;
    }

    /** Without m of n satellites, a fit's separation and variance are n / (n − m) times as large in the mean. Its square covers a lopsided sky. */
    private static void addConstellation(List<Hypothesis> all, List<Exclusion> exclusions) {
        Hypothesis none = all.get(0);
        for (int from = 0, to = 0; from < exclusions.size(); from = to) {
            Vector3 separationM = Vector3.ZERO;
            for (;
                    to < exclusions.size()
                            && exclusions.get(to).system()
                                    == exclusions.get(from).system();
                    to++) {
                separationM = separationM.plus(exclusions.get(to).separationNedM());
            }
            int others = exclusions.size() - (to - from);
            if (others >= 4) {
                double growth = square((double) exclusions.size() / others);
                all.add(new Hypothesis(
                        Hypothesis.Fault.CONSTELLATION,
                        Levels.CONSTELLATION_PRIOR,
                        separationM.times(growth),
                        Hypothesis.Margin.NONE,
                        Matrix3.ZERO.plus(none.covarianceNedM2(), growth),
                        none.freedom()));
            }
        }
    }
}
