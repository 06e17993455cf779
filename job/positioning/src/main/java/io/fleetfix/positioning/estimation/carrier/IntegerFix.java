package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static java.lang.Math.sqrt;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.carrier.integer.Acceptance;
import io.fleetfix.positioning.estimation.carrier.integer.Evidence;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.tuning.Integers;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A copy of the float states, conditioned on some integers. The float filter itself never sees an integer, so a wrong
 * one cannot live on in it. The first phase that is fixed in each group is that group's pivot.
 */
final class IntegerFix {
    /** Keeps the covariance positive definite. */
    static final double EXACT_CYCLES2 = 1e-6;

    private final Gaussian x;
    private final List<Ambiguity> all;
    private final Integers tuning;
    private final double[] cycles;
    private final Map<Integer, Ambiguity> pivots = new HashMap<>();
    private int differences;
    private int refused;
    private int released;
    private Evidence evidence = Evidence.NO_SEARCH;

    /** A search of all open ambiguities that did not pass, if nothing has been fixed since. */
    private @Nullable IntegerSearch failed;

    /** An ambiguity against the pivot or the first phase of its group. */
    private record Difference(Ambiguity one, Ambiguity pivot) {
        Row row() {
            return one.against(pivot);
        }

        double cycles(Gaussian x) {
            return one.cycles(x) - pivot.cycles(x);
        }

        double variance(Gaussian x) {
            return row().covariance(row(), x);
        }
    }

    /** The ambiguities come with the most trustworthy first. Their lasting noise is in the states' covariance. */
    IntegerFix(Gaussian floats, List<Ambiguity> all, Integers tuning) {
        this.all = all;
        this.tuning = tuning;
        x = floats.copy();
        cycles = new double[x.size()];
        Arrays.fill(cycles, Double.NaN);
    }

    /** The conditioned states. */
    Gaussian states() {
        return x;
    }

    /** The integer of the ambiguity with this state index, up to a constant for its group; NaN if it is not fixed. */
    double cycles(int state) {
        return cycles[state];
    }

    /** The ambiguities that are fixed against at least one other. */
    List<Ambiguity> fixed() {
        return all.stream().filter(this::isFixed).toList();
    }

    Evidence evidence() {
        return evidence;
    }

    double wrongProbability() {
        return evidence.wrongProbability();
    }

    /**
     * The most that the position would move if one phase were a cycle longer: horizontally, and vertically. A signal that
     * bends is longer on all bands, and where the ionosphere is free their shifts mostly cancel.
     */
    Vector3 largestShiftByOneCycle() {
        List<Ambiguity> fixed = fixed();
        Vector3[] byState = new Vector3[cycles.length];
        Arrays.fill(byState, Vector3.ZERO);
        Map<Satellite, Vector3> bySatellite = new HashMap<>();
        for (Ambiguity one : fixed) {
            Ambiguity pivot = pivot(one);
            // The Kalman gain is the posterior covariance with the measurement, over the measurement's variance.
            Vector3 shift =
                    one.against(pivot).covariance(PositionBlock.POSITION, x).times(1 / EXACT_CYCLES2);
            byState[one.state()] = byState[one.state()].plus(shift);
            byState[pivot.state()] = byState[pivot.state()].minus(shift);
        }
        fixed.forEach(one -> bySatellite.merge(one.satellite(), byState[one.state()], Vector3::plus));
        List<Vector3> shifts = new ArrayList<>();
        for (Ambiguity one : fixed) {
            Vector3 own = byState[one.state()];
            Vector3 joint = bySatellite.getOrDefault(one.satellite(), own);
            shifts.add(joint.dot(joint) < own.dot(own) ? joint : own);
            // The search's odds leave out the wrong integers that move the position only a little.
            shifts.add(own.times(IntegerSearch.FAR_M / max(own.norm(), IntegerSearch.FAR_M)));
        }
        Vector3 widest =
                Collections.max(shifts, Comparator.comparingDouble(shift -> square(shift.x()) + square(shift.y())));
        return new Vector3(
                widest.x(),
                widest.y(),
                shifts.stream().mapToDouble(shift -> abs(shift.z())).max().orElseThrow());
    }

    void restsOn(Evidence earlier) {
        evidence = earlier;
    }

    /** Whether most of the other's integers are these too. Those of a wrong position nearly all differ. */
    boolean agreesWith(IntegerFix other) {
        int same = 0;
        for (Ambiguity one : other.fixed()) {
            int pivot = other.pivot(one).state();
            same += one.state() != pivot && cycles[one.state()] - cycles[pivot] == other.cycles[one.state()] ? 1 : 0;
        }
        return 3 * same >= 2 * other.differences;
    }

    void confirmedBy(IntegerFix other) {
        evidence = other.wrongProbability() < wrongProbability() ? other.evidence : evidence;
    }

    int differences() {
        return differences;
    }

    /**
     * The share of fixed ambiguities among those that were pinned down well enough to be. Three differences fit any
     * position, and do not count. Of the rest, a wrong position fits under half.
     */
    double agreement() {
        int checks = max(0, differences - 3);
        return refused == 0 ? 1 : checks / (double) (checks + refused);
    }

    /** Whether several of the last update's integers had to be let go. */
    boolean isShaken() {
        return released > 1;
    }

    /** How many directions the fixed phases measure: their satellites, less a pivot for each constellation. */
    int directions() {
        return directions(fixed());
    }

    static int directions(List<Ambiguity> some) {
        BitSet satellites = new BitSet(Satellite.COUNT);
        BitSet constellations = new BitSet();
        for (Ambiguity one : some) {
            satellites.set(one.satellite().index());
            constellations.set(one.satellite().constellation().id());
        }
        return satellites.cardinality() - constellations.cardinality();
    }

    /** Takes up the last update's integers, as far as the floats still agree with them. */
    void hold() {
        for (Ambiguity one : all) {
            Ambiguity pivot = Double.isNaN(one.heldCycles()) ? null : pivots.putIfAbsent(one.group(), one);
            if (pivot != null) {
                Difference difference = new Difference(one, pivot);
                double whole = one.heldCycles() - pivot.heldCycles();
                if (square(difference.cycles(x) - whole) <= square(tuning.holdSigmas()) * difference.variance(x)) {
                    fix(difference, whole);
                } else {
                    released++;
                }
            }
        }
        pivots.values().removeIf(pivot -> !isFixed(pivot));
    }

    /** Rounds the ambiguities that the fixed ones have pinned down. */
    void extend() {
        refused = 0;
        for (Ambiguity one : all) {
            Ambiguity pivot = isFixed(one) ? null : pivots.putIfAbsent(one.group(), one);
            if (pivot == null) {
                continue;
            }
            Difference difference = new Difference(one, pivot);
            double sigma = sqrt(difference.variance(x));
            double floating = difference.cycles(x);
            if (sigma > tuning.roundingSigmaCycles()) {
                continue;
            }
            evidence = evidence.withTest(one.key(), pivot.key(), floating - rint(floating), sigma);
            if (abs(floating - rint(floating)) <= min(tuning.roundingCycles(), tuning.roundingSigmas() * sigma)) {
                fix(difference, rint(floating));
            } else {
                refused++;
            }
        }
        pivots.values().removeIf(pivot -> !isFixed(pivot));
    }

    /** Searches for the integers of those of these ambiguities that have none, and fixes them if they pass the test. */
    boolean search(List<Ambiguity> some, Acceptance acceptance) {
        List<Difference> open = open(some);
        if (open.isEmpty()) {
            return false;
        }
        IntegerSearch search = searchOf(open, acceptance);
        boolean whole = some.size() == all.size();
        double probability = search.wrongProbability(whole);
        if (Double.isNaN(probability)) {
            failed = whole ? search : failed;
            return false;
        }
        evidence = evidence.withSearch(probability, some.stream().mapToInt(Ambiguity::key));
        for (int i = 0; i < open.size(); i++) {
            pivots.put(open.get(i).pivot().group(), open.get(i).pivot());
            fix(open.get(i), search.cycles()[i]);
        }
        return true;
    }

    /** How far the position moves if the ambiguities that have no integer take the mean of their likely ones. */
    Vector3 shiftByLikelyIntegers(Acceptance acceptance) {
        List<Difference> open = open(all);
        return open.isEmpty() ? Vector3.ZERO : (failed != null ? failed : searchOf(open, acceptance)).likelyShiftNedM();
    }

    private IntegerSearch searchOf(List<Difference> open, Acceptance acceptance) {
        return new IntegerSearch(
                x,
                open.stream().map(Difference::row).toList(),
                open.stream().mapToDouble(difference -> difference.cycles(x)).toArray(),
                acceptance);
    }

    /** Those that have no integer. */
    private List<Difference> open(List<Ambiguity> some) {
        Map<Integer, Ambiguity> references = new HashMap<>(pivots);
        List<Difference> open = new ArrayList<>();
        for (Ambiguity one : some) {
            Ambiguity pivot = isFixed(one) ? null : references.putIfAbsent(one.group(), one);
            if (pivot != null) {
                open.add(new Difference(one, pivot));
            }
        }
        return open;
    }

    private Ambiguity pivot(Ambiguity one) {
        return requireNonNull(pivots.get(one.group()));
    }

    private boolean isFixed(Ambiguity one) {
        return !Double.isNaN(cycles[one.state()]);
    }

    private void fix(Difference difference, double whole) {
        Row row = difference.row();
        row.update(x, row.mean(x) + whole - difference.cycles(x), EXACT_CYCLES2);
        cycles[difference.pivot().state()] = 0;
        cycles[difference.one().state()] = whole;
        differences++;
        failed = null;
    }
}
