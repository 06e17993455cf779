package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static java.lang.Math.sqrt;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.integer.Acceptance;
import io.fleetfix.positioning.estimation.integer.IntegerLeastSquares;
import io.fleetfix.positioning.estimation.state.Gaussian;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A copy of the float states, conditioned on some integers. The float filter itself never sees an integer, so a wrong
 * one cannot live on in it. The first phase that is fixed in each group is that group's pivot.
 */
public final class IntegerFix {
    /** An integer from the last epoch is let go when the float is this many sigmas from it. */
    private static final double HOLD_SIGMAS = 3.5;

    /** A new one is simply rounded once the others have pinned it down this well, if it is this near. */
    private static final double ROUNDING_SIGMA_CYCLES = 0.12;

    private static final double ROUNDING_CYCLES = 0.2;
    private static final double ROUNDING_SIGMAS = 2.5;

    /** Keeps the covariance positive definite. */
    private static final double EXACT_M2 = 1e-10;

    private static final double[] DIFFERENCE = {1, -1};

    private final Gaussian x;
    private final List<Ambiguity> all;
    private final double[] cycles;
    private final Map<Integer, Ambiguity> pivots = new HashMap<>();
    private int differences;
    private int refused;
    private double wrongProbability;

    /** The ambiguities come with the most trustworthy first. */
    IntegerFix(Gaussian floats, List<Ambiguity> all) {
        this.all = all;
        x = floats.copy();
        cycles = new double[x.size()];
        Arrays.fill(cycles, Double.NaN);
        all.forEach(one -> x.addVariance(one.state(), one.noiseM2()));
    }

    /** The conditioned states. */
    public Gaussian states() {
        return x;
    }

    /** The integer of the ambiguity with this state index, up to a constant for its group; NaN if it is not fixed. */
    public double cycles(int state) {
        return cycles[state];
    }

    /** The ambiguities that are fixed against at least one other. */
    public List<Ambiguity> fixed() {
        return all.stream().filter(this::isFixed).toList();
    }

    /** The probability that the search which these integers go back to was wrong. */
    public double wrongProbability() {
        return wrongProbability;
    }

    void restsOn(double probability) {
        wrongProbability = max(wrongProbability, probability);
    }

    int differences() {
        return differences;
    }

    /** The share of fixed ambiguities among those that were pinned down well enough to be. A wrong position fits under half. */
    double agreement() {
        return differences / (double) max(1, differences + refused);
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

    /** Takes up the last epoch's integers, as far as the floats still agree with them. */
    void hold() {
        for (Ambiguity one : all) {
            Ambiguity pivot = Double.isNaN(one.heldCycles()) ? null : pivots.putIfAbsent(one.group(), one);
            if (pivot != null) {
                double whole = one.heldCycles() - pivot.heldCycles();
                double off = floatCycles(one, pivot) - whole;
                if (off * off <= HOLD_SIGMAS * HOLD_SIGMAS * covariance(one, pivot, one, pivot)) {
                    fix(one, pivot, whole);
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
            double sigma = pivot == null ? Double.NaN : sqrt(covariance(one, pivot, one, pivot));
            if (pivot != null && sigma <= ROUNDING_SIGMA_CYCLES) {
                double floating = floatCycles(one, pivot);
                if (abs(floating - rint(floating)) <= min(ROUNDING_CYCLES, ROUNDING_SIGMAS * sigma)) {
                    fix(one, pivot, rint(floating));
                } else {
                    refused++;
                }
            }
        }
        pivots.values().removeIf(pivot -> !isFixed(pivot));
    }

    /** Searches for the integers of those of these ambiguities that have none, and fixes them if they pass the test. */
    boolean search(List<Ambiguity> some, Acceptance acceptance) {
        Map<Integer, Ambiguity> references = new HashMap<>(pivots);
        List<Ambiguity> open = new ArrayList<>();
        for (Ambiguity one : some) {
            if (!isFixed(one) && references.putIfAbsent(one.group(), one) != null) {
                open.add(one);
            }
        }
        List<Ambiguity> against = open.stream()
                .map(one -> requireNonNull(references.get(one.group())))
                .toList();
        double[] floats = new double[open.size()];
        double[][] covariance = new double[open.size()][open.size()];
        for (int i = 0; i < floats.length; i++) {
            floats[i] = floatCycles(open.get(i), against.get(i));
            for (int j = 0; j <= i; j++) {
                covariance[i][j] = covariance(open.get(i), against.get(i), open.get(j), against.get(j));
                covariance[j][i] = covariance[i][j];
            }
        }
        IntegerLeastSquares.Candidate best =
                open.isEmpty() ? null : IntegerLeastSquares.solve(floats, covariance, acceptance.budget(floats.length));
        if (best == null || !acceptance.accepts(best)) {
            return false;
        }
        restsOn(acceptance.wrongProbability(best));
        for (int i = 0; i < floats.length; i++) {
            pivots.put(against.get(i).group(), against.get(i));
            fix(open.get(i), against.get(i), best.cycles()[i]);
        }
        return true;
    }

    private boolean isFixed(Ambiguity one) {
        return !Double.isNaN(cycles[one.state()]);
    }

    private void fix(Ambiguity one, Ambiguity pivot, double whole) {
        x.update(new int[] {one.state(), pivot.state()}, DIFFERENCE, whole * one.wavelengthM(), EXACT_M2);
        cycles[pivot.state()] = 0;
        cycles[one.state()] = whole;
        differences++;
    }

    private double floatCycles(Ambiguity one, Ambiguity pivot) {
        return (x.mean(one.state()) - x.mean(pivot.state())) / one.wavelengthM();
    }

    /** Of the double differences a − b and c − d, in cycles. */
    private double covariance(Ambiguity a, Ambiguity b, Ambiguity c, Ambiguity d) {
        return (x.covariance(a.state(), c.state())
                        - x.covariance(a.state(), d.state())
                        - x.covariance(b.state(), c.state())
                        + x.covariance(b.state(), d.state()))
                / (a.wavelengthM() * c.wavelengthM());
    }
}
