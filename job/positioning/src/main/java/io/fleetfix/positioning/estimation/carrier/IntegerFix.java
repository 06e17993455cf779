package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static java.lang.Math.sqrt;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.carrier.integer.Acceptance;
import io.fleetfix.positioning.estimation.carrier.integer.IntegerLeastSquares;
import io.fleetfix.positioning.estimation.carrier.integer.IntegerMean;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * A copy of the float states, conditioned on some integers. The float filter itself never sees an integer, so a wrong
 * one cannot live on in it. The first phase that is fixed in each group is that group's pivot. Its state then
 * stands for the group's common fraction of a cycle, and each other phase measures that with its own noise.
 */
public final class IntegerFix {
    /** An integer from the last epoch is let go when the float is this many sigmas from it. */
    private static final double HOLD_SIGMAS = 4;

    /** A new one is simply rounded once the others have pinned it down this well, if it is this near. */
    private static final double ROUNDING_SIGMA_CYCLES = 0.12;

    private static final double ROUNDING_CYCLES = 0.2;
    private static final double ROUNDING_SIGMAS = 3;

    private static final double[] DIFFERENCE = {1, -1};

    private final Gaussian x;
    private final List<Ambiguity> all;
    private final double[] cycles;
    private final Map<Integer, Ambiguity> pivots = new HashMap<>();
    private @Nullable List<Ambiguity> fixed;
    private int differences;
    private int refused;
    private int released;
    private double wrongProbability;

    /** Double differences, in cycles. */
    private record Differences(
            List<Ambiguity> phases, List<Ambiguity> against, double[] floats, double[][] covariance) {}

    /** The ambiguities come with the most trustworthy first. */
    IntegerFix(Gaussian floats, List<Ambiguity> all) {
        this.all = all;
        x = floats.copy();
        cycles = new double[x.size()];
        Arrays.fill(cycles, Double.NaN);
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
        if (fixed == null) {
            fixed = all.stream().filter(this::isFixed).toList();
        }
        return fixed;
    }

    /** The probability that the search which these integers go back to was wrong. */
    public double wrongProbability() {
        return wrongProbability;
    }

    /** How far a fixed phase's float is from its integer. That is its multipath. */
    public double misclosureM(Ambiguity one) {
        return x.mean(one.state())
                - x.mean(requireNonNull(pivots.get(one.group())).state())
                - cycles[one.state()] * one.wavelengthM();
    }

    /** For each fixed phase, how far the three states from this one on would move if its integer were off by one. */
    public List<Vector3> shiftsByOneCycle(int state) {
        List<Vector3> shifts = new ArrayList<>();
        Map<Integer, Vector3> byPivot = new TreeMap<>();
        for (Ambiguity one : fixed()) {
            Ambiguity pivot = requireNonNull(pivots.get(one.group()));
            // The Kalman gain is the posterior covariance with the measurement, over the measurement's variance.
            Vector3 shift = covarianceWith(state, one)
                    .minus(covarianceWith(state, pivot))
                    .times(one.wavelengthM() / one.noiseM2());
            shifts.add(shift);
            byPivot.merge(one.group(), shift, Vector3::plus);
        }
        shifts.addAll(byPivot.values());
        return shifts;
    }

    private Vector3 covarianceWith(int state, Ambiguity one) {
        return new Vector3(
                x.covariance(state, one.state()),
                x.covariance(state + 1, one.state()),
                x.covariance(state + 2, one.state()));
    }

    void restsOn(double probability) {
        wrongProbability = max(wrongProbability, probability);
    }

    /** Whether most of the other's integers are these too. Those of a wrong position nearly all differ. */
    boolean agreesWith(IntegerFix other) {
        int same = 0;
        for (Ambiguity one : other.fixed()) {
            int pivot = requireNonNull(other.pivots.get(one.group())).state();
            same += one.state() != pivot && cycles[one.state()] - cycles[pivot] == other.cycles[one.state()] ? 1 : 0;
        }
        return 3 * same >= 2 * other.differences;
    }

    void confirmedBy(IntegerFix other) {
        wrongProbability = min(wrongProbability, other.wrongProbability);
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

    /** Whether several of the last epoch's integers had to be let go. */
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

    /** Takes up the last epoch's integers, as far as the floats still agree with them. */
    void hold() {
        for (Ambiguity one : all) {
            Ambiguity pivot = Double.isNaN(one.heldCycles()) ? null : pivots.putIfAbsent(one.group(), one);
            if (pivot != null) {
                double whole = one.heldCycles() - pivot.heldCycles();
                double off = floatCycles(one, pivot) - whole;
                if (off * off <= HOLD_SIGMAS * HOLD_SIGMAS * covariance(one, pivot, one, pivot)) {
                    fix(one, pivot, whole);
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
        Differences open = differences(some);
        double[] floats = open.floats();
        double[][] covariance = open.covariance();
        IntegerLeastSquares.Candidate best = floats.length == 0
                ? null
                : IntegerLeastSquares.solve(floats, covariance, acceptance.budget(floats.length));
        if (best == null || !acceptance.accepts(best)) {
            return false;
        }
        restsOn(acceptance.wrongProbability(best));
        for (int i = 0; i < floats.length; i++) {
            Ambiguity pivot = open.against().get(i);
            pivots.put(pivot.group(), pivot);
            fix(open.phases().get(i), pivot, best.cycles()[i]);
        }
        return true;
    }

    /**
     * How far the position moves if the ambiguities that have no integer take the mean of their likely ones. That is
     * Q_pa·Q_aa⁻¹·(mean − floats). Zero if too many are likely, or none is.
     */
    Vector3 shiftByLikelyIntegers(Acceptance acceptance) {
        Differences open = differences(all);
        int count = open.floats().length;
        double[] mean = count == 0 ? null : IntegerMean.of(open.floats(), open.covariance(), acceptance.budget(count));
        if (mean == null) {
            return Vector3.ZERO;
        }
        DMatrixRMaj change = new DMatrixRMaj(count, 1);
        Arrays.setAll(change.data, i -> mean[i] - open.floats()[i]);
        DMatrixRMaj weighed = new DMatrixRMaj(count, 1);
        if (!CommonOps_DDRM.solveSPD(new DMatrixRMaj(open.covariance()), change, weighed)) {
            return Vector3.ZERO;
        }
        Vector3 shiftM = Vector3.ZERO;
        for (int i = 0; i < count; i++) {
            Ambiguity one = open.phases().get(i);
            shiftM = shiftM.plus(covarianceWith(0, one)
                    .minus(covarianceWith(0, open.against().get(i)))
                    .times(weighed.get(i) / one.wavelengthM()));
        }
        return shiftM;
    }

    /** Of those that have no integer, each against its group's pivot or first phase. */
    private Differences differences(List<Ambiguity> some) {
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
        return new Differences(open, against, floats, covariance);
    }

    /** What of a phase's noise is not in its state's variance. */
    private double ownNoiseM2(Ambiguity one) {
        return isFixed(one) ? 0 : one.noiseM2();
    }

    private boolean isFixed(Ambiguity one) {
        return !Double.isNaN(cycles[one.state()]);
    }

    private void fix(Ambiguity one, Ambiguity pivot, double whole) {
        x.addVariance(pivot.state(), ownNoiseM2(pivot));
        x.update(new int[] {one.state(), pivot.state()}, DIFFERENCE, whole * one.wavelengthM(), one.noiseM2());
        cycles[pivot.state()] = 0;
        cycles[one.state()] = whole;
        differences++;
        fixed = null;
    }

    private double floatCycles(Ambiguity one, Ambiguity pivot) {
        return (x.mean(one.state()) - x.mean(pivot.state())) / one.wavelengthM();
    }

    /** Of the double differences a − b and c − d, in cycles. */
    private double covariance(Ambiguity a, Ambiguity b, Ambiguity c, Ambiguity d) {
        return (x.covariance(a.state(), c.state())
                        - x.covariance(a.state(), d.state())
                        - x.covariance(b.state(), c.state())
                        + x.covariance(b.state(), d.state())
                        + (a.state() == c.state() ? ownNoiseM2(a) : 0)
                        + (b.state() == d.state() ? ownNoiseM2(b) : 0))
                / (a.wavelengthM() * c.wavelengthM());
    }
}
