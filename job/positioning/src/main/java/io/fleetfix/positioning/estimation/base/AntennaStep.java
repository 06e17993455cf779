package io.fleetfix.positioning.estimation.base;

import static java.lang.Math.PI;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;

import io.fleetfix.positioning.estimation.integrity.ShiftFit;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How far a base's antenna has moved against its stated position between two epochs. Each phase is taken less the range
 * from the position that was stated at its time. So there is no step where both have moved alike, as with a new virtual
 * base, and there is one where either has moved alone.
 */
public record AntennaStep(List<Change> changes, double elapsedS) {
    public static final AntennaStep UNKNOWN = new AntennaStep(List.of(), 0);

    /** Two more than the step and the clock need. */
    private static final int LEAST_SATELLITES = 6;

    /** A phase's noise, and what the ionosphere and the satellite's clock add in time. */
    private static final double SIGMA_M = 0.004;

    private static final double SIGMA_M_PER_S = 0.002;

    /** Two virtual bases differ by the atmosphere between them. */
    private static final double SIGMA_PER_M = 4e-6;

    private static final double SIGNIFICANT_SIGMAS = 4;

    /** Of the difference of two codes, with their multipath. */
    private static final double CODE_SIGMA_M = 0.7;

    /** In chi-squared: what the ranges must show after a gap, against what the receiver's lock suggests. */
    private static final double CONVINCING = 4;

    /** Random fractions of a cycle come to about 0.4. */
    private static final double COHERENT = 0.9;

    /**
     * One phase less its model, since the last epoch.
     *
     * @param codeChangeM the same of its code
     * @param locked whether the receiver says that its ambiguity is the same
     */
    record Change(
            Satellite satellite,
            String signal,
            Vector3 sightNed,
            double changeM,
            double codeChangeM,
            double wavelengthM,
            boolean locked) {}

    /**
     * Zero if there was none, and null if the phases cannot tell.
     *
     * @param restatedNedM how far the stated position has moved
     */
    public @Nullable Vector3 nedM(Vector3 restatedNedM) {
        if (elapsedS > PhaseTracker.MAX_GAP_S) {
            return null;
        }
        double sigmaM = SIGMA_M + SIGMA_M_PER_S * elapsedS + SIGMA_PER_M * restatedNedM.norm();
        ShiftFit fit = robustFit(sigmaM);
        if (fit != null) {
            double noiseM = SIGNIFICANT_SIGMAS * sqrt(fit.covariance().trace());
            boolean antennaStayed = fit.shift().plus(restatedNedM).norm() <= noiseM;
            if (fit.shift().norm() > noiseM && restsOnNoSingleSatellite(fit.rows())) {
                return antennaStayed ? Vector3.ZERO.minus(restatedNedM) : fit.shift();
            }
            if (!antennaStayed) {
                return Vector3.ZERO;
            }
        }
        return restatedNedM.norm() > 0 && isCoherent() ? Vector3.ZERO : null;
    }

    /**
     * Whether a base that comes back after a gap, and states another position, is another station. The ranges say whether
     * the antenna has moved along. Where they cannot, a receiver that has kept its lock is taken to be the same one.
     */
    public boolean isOtherStation(Vector3 restatedNedM) {
        if (elapsedS <= PhaseTracker.MAX_GAP_S) {
            return false;
        }
        Map<Satellite, Change> bySatellite = new TreeMap<>();
        changes.forEach(one -> bySatellite.putIfAbsent(one.satellite(), one));
        List<Change> all = List.copyOf(bySatellite.values());
        List<Change> locked = all.stream().filter(Change::locked).toList();
        double driftM = SIGMA_M + SIGMA_M_PER_S * elapsedS;
        double forStaying = evidenceOfStaying(locked, Change::changeM, driftM, restatedNedM)
                + evidenceOfStaying(all, Change::codeChangeM, StrictMath.hypot(CODE_SIGMA_M, driftM), restatedNedM);
        return forStaying < (2 * locked.size() > all.size() ? -CONVINCING : CONVINCING);
    }

    /** How much better an antenna that has stayed explains the changes than one that has moved with its stated position. */
    private static double evidenceOfStaying(
            List<Change> rows, ToDoubleFunction<Change> changeM, double sigmaM, Vector3 restatedNedM) {
        double[] ifMovedM = rows.stream().mapToDouble(changeM).toArray();
        double[] ifStayedM = rows.stream()
                .mapToDouble(row -> changeM.applyAsDouble(row) - row.sightNed().dot(restatedNedM))
                .toArray();
        return rows.size() < LEAST_SATELLITES ? 0 : misfit(ifMovedM, sigmaM) - misfit(ifStayedM, sigmaM);
    }

    /** Chi-squared about the clock's change. A slip or an outlier counts as no more than a significant error. */
    private static double misfit(double[] changesM, double sigmaM) {
        double clockM = Median.ofKnown(changesM.clone());
        return Arrays.stream(changesM)
                .filter(Double::isFinite)
                .map(changeM -> min(SIGNIFICANT_SIGMAS, abs(changeM - clockM) / sigmaM))
                .map(sigmas -> sigmas * sigmas)
                .sum();
    }

    /** In a poor geometry, a step can explain one satellite's slip. */
    private static boolean restsOnNoSingleSatellite(List<ShiftFit.Row> rows) {
        return IntStream.range(0, rows.size())
                .mapToObj(left -> ShiftFit.of(ShiftFit.without(rows, left)))
                .allMatch(fit -> fit.shift().norm()
                        > SIGNIFICANT_SIGMAS / 2 * sqrt(fit.covariance().trace()));
    }

    /** Leaves out up to a third of the satellites, for slips that the receiver has not reported. */
    private @Nullable ShiftFit robustFit(double sigmaM) {
        Map<Satellite, ShiftFit.Row> locked = new TreeMap<>();
        for (Change one : changes) {
            if (one.locked()) {
                locked.putIfAbsent(
                        one.satellite(), new ShiftFit.Row(one.satellite(), 0, one.sightNed(), one.changeM(), sigmaM));
            }
        }
        List<ShiftFit.Row> rows = List.copyOf(locked.values());
        while (rows.size() >= max(LEAST_SATELLITES, locked.size() - locked.size() / 3)) {
            ShiftFit fit = ShiftFit.of(rows);
            if (fit.worstSigmas() <= SIGNIFICANT_SIGMAS) {
                return fit;
            }
            rows = ShiftFit.without(rows, fit.worst());
        }
        return null;
    }

    /** The ambiguity function: with no step, phases of one kind change by the same fraction of a cycle, slips or not. */
    private boolean isCoherent() {
        double length = 0;
        int count = 0;
        for (List<Change> kind : changes.stream()
                .collect(Collectors.groupingBy(
                        one -> one.satellite().constellation() + one.signal() + one.wavelengthM(),
                        TreeMap::new,
                        Collectors.toList()))
                .values()) {
            Vector3 sum = Vector3.ZERO;
            for (Change one : kind) {
                double angleRad = 2 * PI * one.changeM() / one.wavelengthM();
                sum = sum.plus(new Vector3(cos(angleRad), sin(angleRad), 0));
            }
            // One phase of each kind only sets the clock.
            length += sum.norm() - 1;
            count += kind.size() - 1;
        }
        return count >= LEAST_SATELLITES && length >= COHERENT * count;
    }
}
