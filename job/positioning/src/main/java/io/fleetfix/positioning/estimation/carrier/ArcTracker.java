package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.code.weighting.GraduatedFit;
import io.fleetfix.positioning.estimation.code.weighting.Problem;
import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.estimation.tuning.Slips;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;

/**
 * Follows the phases from the last update to this epoch. All sound ones have changed by one displacement and their
 * clocks. A robust fit finds those, and whatever does not follow them has slipped. Not thread-safe.
 */
final class ArcTracker {
    /** Fewer sound satellites cannot check each other. */
    static final int SOUND_SATELLITES = 6;

    private static final int CHECKING_PHASES = 4;

    /** A line of sight turns this fast, so an error of the position looks like a drift of the range. */
    private static final double SIGHT_RAD_PER_S = 1.5e-4;

    private final Rows rows = new Rows();
    private final Problem problem = new Problem(rows);

    /**
     * What the phases say of the way since the last update.
     *
     * @param way as they measured it
     * @param slips how many have slipped with no flag
     * @param squares the sum of the others' squared residuals, in their sigmas
     * @param freedom how many of those are spare
     */
    record Result(DeadReckoning way, int soundSatellites, int slips, double squares, int freedom) {}

    /** Marks the phases that have slipped as suspects. */
    Result track(CarrierEpoch epoch, CarrierState last) {
        Vector3 offsetNedM = epoch.frame().offsetNedM(last.estimate().positionEcefM());
        Slips tuning = epoch.tuning().slips();
        SlantDelayBlock.forecast(epoch);
        if (!epoch.isLocal() && !epoch.isNewProvider()) {
            screenByIonosphere(epoch.tracks(), offsetNedM, tuning);
        }
        List<Phase> phases = new ArrayList<>(epoch.phases());
        phases.removeIf(phase -> !phase.isSound());
        if (phases.isEmpty()) {
            return new Result(last.way(), 0, 0, 0, 0);
        }
        pose(epoch, last, phases, offsetNedM);
        double[] weights = problem.allWeights();
        double[] change = problem.solve(weights);
        if (isAnyOver(problem.costs(change), square(tuning.sigmas() / 2))) {
            GraduatedFit.Fit fit = GraduatedFit.of(problem);
            weights = fit.weights();
            change = fit.change();
        }
        double[] leftM = problem.residualsAfter(change);
        double kept = exp(-min(epoch.stepS(), tuning.misfitS() / 2) / tuning.misfitS());
        int slips = 0;
        double squares = 0;
        for (int i = 0; i < phases.size(); i++) {
            Phase phase = phases.get(i);
            Arc arc = requireNonNull(phase.arc);
            double sigmas2 = square(leftM[i]) * rows.precision(i);
            phase.suspect = sigmas2 > square(tuning.sigmas()) && abs(leftM[i]) > tuning.leastM();
            phase.misfit = phase.suspect ? arc.misfit() + Phase.NEW_MISFIT : kept * arc.misfit() + (1 - kept) * sigmas2;
            phase.residualM = arc.residualM() + leftM[i];
            slips += phase.suspect ? 1 : 0;
            squares += phase.suspect ? 0 : min(sigmas2, square(tuning.sigmas()));
        }
        int freedom = phases.size() - slips - problem.states();
        // A few phases fit any displacement, slips and all. Then only the dead reckoning can tell.
        if (slips > tuning.maxShare() * phases.size()
                || (freedom < CHECKING_PHASES && problem.priorCost(change) > square(tuning.sigmas()))) {
            phases.forEach(phase -> phase.suspect = true);
            return new Result(last.way(), 0, slips, 0, 0);
        }
        DMatrixRMaj after = problem.covarianceAfter(weights);
        return new Result(
                last.way()
                        .measured(
                                epoch.frame().toEcef(new Vector3(change[0], change[1], change[2])),
                                new Matrix3(row(after, 0), row(after, 1), row(after, 2))),
                soundSatellites(phases),
                slips,
                squares,
                freedom);
    }

    private static boolean isAnyOver(double[] costs, double limit) {
        boolean any = false;
        for (double cost : costs) {
            any |= cost > limit;
        }
        return any;
    }

    /** A satellite's phases lie together. */
    private static int soundSatellites(List<Phase> phases) {
        int count = 0;
        int last = -1;
        for (Phase phase : phases) {
            if (phase.isSound() && phase.track.satellite.index() != last) {
                last = phase.track.satellite.index();
                count++;
            }
        }
        return count;
    }

    private static Vector3 row(DMatrixRMaj matrix, int i) {
        return new Vector3(matrix.get(i, 0), matrix.get(i, 1), matrix.get(i, 2));
    }

    /** The unknowns are the error of the dead reckoning, and a clock for each set of phases that shared one both times. */
    private void pose(CarrierEpoch epoch, CarrierState last, List<Phase> phases, Vector3 offsetNedM) {
        List<Integer> clocks = new ArrayList<>();
        int[] clockOf = new int[phases.size()];
        double[] changesM = new double[phases.size()];
        for (int i = 0; i < changesM.length; i++) {
            Phase phase = phases.get(i);
            int clock = epoch.isNewProvider()
                    ? Signals.clockGroup(
                            phase.track.satellite, phase.signal.observation().band())
                    : phase.clock();
            if (!clocks.contains(clock)) {
                clocks.add(clock);
            }
            clockOf[i] = clocks.indexOf(clock);
            // The ionosphere advances a phase.
            changesM[i] = phase.changeM(offsetNedM) + phase.signal.ionosphereScale() * phase.track.forecastM;
        }
        Matrix3 reckonedM2 = last.way().covarianceNedM2();
        DMatrixRMaj prior = new DMatrixRMaj(3 + clocks.size(), 3 + clocks.size());
        for (int i = 0; i < 9; i++) {
            prior.set(i / 3, i % 3, reckonedM2.row(i / 3).component(i % 3));
        }
        double[] mediansM = new double[clocks.size()];
        for (int clock = 0; clock < mediansM.length; clock++) {
            double[] ownM = changesM.clone();
            for (int i = 0; i < ownM.length; i++) {
                ownM[i] = clockOf[i] == clock ? ownM[i] : Double.NaN;
            }
            mediansM[clock] = Median.ofKnown(ownM);
            // The median is the clock only as far as the displacement is known.
            prior.set(3 + clock, 3 + clock, 2 * reckonedM2.trace());
        }
        double turnM2 = square(SIGHT_RAD_PER_S * epoch.stepS())
                * last.update().estimate().covarianceNedM2().trace();
        rows.truncate(0);
        for (int i = 0; i < changesM.length; i++) {
            Phase phase = phases.get(i);
            Vector3 sight = phase.track.seen().sightNed();
            rows.add(
                    new int[] {0, 1, 2, 3 + clockOf[i]},
                    new double[] {-sight.x(), -sight.y(), -sight.z(), 1},
                    changesM[i] - mediansM[clockOf[i]],
                    turnM2 + changeM2(phase, epoch.tuning().slips()),
                    1);
        }
        problem.pose(prior);
    }

    private static double changeM2(Phase phase, Slips tuning) {
        CarrierRange.Errors errors = phase.track.seen().errors();
        return phase.noiseM2
                + errors.whiteM2()
                + requireNonNull(phase.arc).varianceM2()
                + errors.walkM2PerS() * phase.track.elapsedS
                + square(phase.signal.ionosphereScale()) * phase.track.forecastM2
                + (phase.isReissued() ? tuning.reissueM2PerS() * phase.track.elapsedS : 0);
    }

    /** Suspects the satellites whose two phases have parted from the ionosphere's trend. */
    private static void screenByIonosphere(List<SatelliteTrack> tracks, Vector3 offsetNedM, Slips tuning) {
        for (SatelliteTrack track : tracks) {
            if (track.phases.size() == 2 && track.phases.stream().allMatch(Phase::isSound)) {
                Phase upper = track.phases.get(0);
                Phase lower = track.phases.get(1);
                track.surpriseM = (upper.changeM(offsetNedM) - lower.changeM(offsetNedM))
                                / (lower.signal.ionosphereScale() - upper.signal.ionosphereScale())
                        - track.forecastM;
            }
        }
        // A vehicle that turns winds all phases up alike.
        double commonM = Median.ofKnown(
                tracks.stream().mapToDouble(track -> track.surpriseM).toArray());
        for (SatelliteTrack track : tracks) {
            track.surpriseM -= commonM;
            if (abs(track.surpriseM) > max(tuning.leastM(), tuning.sigmas() * sqrt(track.forecastM2))) {
                track.suspectAll();
            }
        }
    }
}
