package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.carrier.integer.Acceptance;
import io.fleetfix.positioning.estimation.carrier.integer.Decorrelation;
import io.fleetfix.positioning.estimation.carrier.integer.IntegerLeastSquares;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds the slips of suspect phases as whole numbers of cycles, so that ambiguities which took minutes to learn live on. */
final class SlipRepair {
    private static final double[] SHARES = {1, 0.75, 0.5};
    private static final Acceptance ACCEPTANCE = new Acceptance(1e-3, SHARES.length + 1, Acceptance.SPOILT, 1);

    private static final Comparator<Phase> BEST_FIRST = Comparator.comparing(SlipRepair::isHalf)
            .thenComparingInt(phase -> -phase.track.phases.size())
            .thenComparingDouble(phase -> phase.track.phases.get(0).noiseM2);

    private final List<Phase> suspects = new ArrayList<>();

    /** The clocks whose slips are counted from one that may be half a cycle. */
    private final Set<Integer> halved = new HashSet<>();

    private final Set<Satellite> repaired = new HashSet<>();

    /**
     * Call it before the prediction. Where every phase of a clock is suspect, the clock takes up the slip of the best one.
     * The others' slips are then counted from that, and are still whole. GLONASS's are not, since its satellites differ in
     * wavelength. Phases that are not worth a repair start anew.
     */
    SlipRepair(CarrierEpoch epoch) {
        if (epoch.tracks().stream().noneMatch(SatelliteTrack::isInterrupted)) {
            return;
        }
        List<Phase> phases = epoch.phases().stream()
                .filter(phase -> phase.arc != null && (phase.suspect || !epoch.isLocal()))
                .sorted(BEST_FIRST)
                .toList();
        Set<Integer> placed =
                phases.stream().filter(Phase::isSound).map(Phase::clock).collect(Collectors.toCollection(HashSet::new));
        for (Phase phase : phases) {
            if (!phase.suspect) {
                continue;
            }
            if (epoch.isLocal()
                    || epoch.isNewProvider()
                    || phase.track.satellite.constellation() == Constellation.GLONASS) {
                phase.arc = null;
                phase.suspect = false;
            } else if (placed.add(phase.clock())) {
                phase.suspect = false;
                phase.track.pivot = true;
                if (isHalf(phase)) {
                    halved.add(phase.clock());
                }
            } else {
                suspects.add(phase);
            }
        }
    }

    /** The satellites whose phases are tied to the last update again. */
    int repaired() {
        return repaired.size();
    }

    /** Tries all slips, then the wide lanes alone, which hold the position if the ionosphere is held, then the best. */
    void run(Gaussian x) {
        if (suspects.isEmpty() || fix(x, suspects)) {
            return;
        }
        List<Phase> lower = suspects.stream()
                .filter(phase -> phase.track.phases.indexOf(phase) == 1 && phase.track.phases.get(0).suspect)
                .toList();
        List<Row> wideLanes = lower.stream()
                .map(phase -> slip(x, phase.track.phases.get(0)).plus(slip(x, phase), -1))
                .toList();
        // With a satellite's wide lane fixed, one of its slips stands for both.
        if (!wideLanes.isEmpty() && fixRows(x, wideLanes)) {
            lower.forEach(phase -> repaired.add(phase.track.satellite));
            suspects.removeAll(lower);
        }
        for (double share : SHARES) {
            if (fix(x, suspects.subList(0, (int) Math.ceil(share * suspects.size())))) {
                return;
            }
        }
    }

    private Row slip(Gaussian x, Phase phase) {
        double unitsPerCycle = isHalf(phase) || halved.contains(phase.clock()) ? 2 : 1;
        return Row.of(AmbiguityBlock.slipState(x, phase), unitsPerCycle / phase.signal.wavelengthM());
    }

    private static boolean isHalf(Phase phase) {
        return phase.isHalfCycle() || requireNonNull(phase.arc).halfCycle();
    }

    private boolean fix(Gaussian x, List<Phase> phases) {
        boolean fixed = fixRows(x, phases.stream().map(phase -> slip(x, phase)).toList());
        if (fixed) {
            phases.forEach(phase -> repaired.add(phase.track.satellite));
        }
        return fixed;
    }

    private static boolean fixRows(Gaussian x, List<Row> rows) {
        // One slip alone may well be three sigmas off, so a few count as three.
        IntegerLeastSquares.Candidate best = IntegerLeastSquares.solve(
                new Decorrelation(rows.stream().mapToDouble(row -> row.mean(x)).toArray(), Row.covariance(rows, x)),
                ACCEPTANCE.budget(max(3, rows.size())));
        if (best == null || !ACCEPTANCE.accepts(best)) {
            return false;
        }
        for (int i = 0; i < rows.size(); i++) {
            rows.get(i).update(x, best.cycles()[i], IntegerFix.EXACT_CYCLES2);
        }
        return true;
    }
}
