package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Median;
import java.util.stream.Collectors;

/**
 * A phase measures the position, the atmosphere, its ambiguity and a clock. The clocks are new at every update. Against a
 * base one serves all signals, because what a receiver adds to each band is steady, and goes into the ambiguities.
 */
final class PhaseRows implements StateBlock {
    private static final int FAMILY = StateLayout.family(5);
    private static final double CLOCK_M = 30;

    /** At this speed an antenna passes through the pattern of its reflections within a second. */
    private static final double MOVING_M_PER_S = 0.3;

    /** A slant delay that is less sure than this takes up most of what changes slowly. */
    private static final double ABSORBING_M = 0.015;

    /** A row that nothing else checks says nothing about itself. */
    private static final double LEAST_REDUNDANCY = 0.02;

    /** How many residuals a satellite's noise factor remembers. A global provider's updates come more seldom. */
    private static final double LOCAL_MEMORY = 20;

    private static final double GLOBAL_MEMORY = 8;

    /** A float solution may find its phases quieter than modelled. Where integers rest on them, the model is the least. */
    private static final double LEAST_GLOBAL_FACTOR = 0.2;

    /** Under a local provider the ambiguities follow the multipath instead, because it must not enter their integers. */
    private static final double INDEPENDENT_S = 20;

    private static final double MAX_FACTOR = 1e4;

    private final CarrierEpoch epoch;
    private final double standing;
    private final double lastingShare;
    private final double wanderShare;

    /** Updates that follow each other within the multipath's correlation time share it, and each counts that much less. */
    private final double repeats;

    PhaseRows(CarrierEpoch epoch) {
        this.epoch = epoch;
        Tuning.Phases tuning = epoch.tuning().phases();
        standing = 1 / (1 + square(epoch.input().code().velocityNedMPerS().norm() / MOVING_M_PER_S));
        lastingShare = tuning.lastingShare() + tuning.standingShare() * standing;
        wanderShare = epoch.stepS() * (1 / tuning.lastingS() + standing / tuning.standingS());
        repeats = epoch.isLocal() || epoch.stepS() == 0 ? 1 : max(1, INDEPENDENT_S / epoch.stepS());
    }

    static int clockState(Gaussian x, Phase phase) {
        return x.indexOf(FAMILY | phase.clock());
    }

    /**
     * How far the odds of a search can be believed. At rest, reflections stay as they are, so search after search meets the
     * same errors until some integers fit them. The more they outweigh the model, the less that says.
     */
    double trust() {
        return 1 / (1 + standing * StrictMath.log10(epoch.noise().phaseFactor()));
    }

    /** The part of a phase's noise that its float ambiguity soaks up. */
    double lastingM2(Phase phase) {
        return lastingShare * phase.noiseM2 / min(1, phase.track.noiseFactor);
    }

    /** How much that part has changed since the last update. */
    double wanderM2(Phase phase) {
        return epoch.isLocal()
                ? wanderShare
                        * phase.noiseM2
                        / (1 + square(phase.track.seen().ionosphereSigmaM() / phase.track.slant() / ABSORBING_M))
                : 0;
    }

    /** The ionosphere advances a phase. */
    Row row(Gaussian x, Phase phase) {
        return PositionBlock.geometry(phase.track.seen())
                .plus(
                        new Row(
                                new int[] {
                                    SlantDelayBlock.state(x, phase.track),
                                    AmbiguityBlock.state(x, phase),
                                    clockState(x, phase)
                                },
                                new double[] {-phase.signal.ionosphereScale(), 1, 1}),
                        1);
    }

    double residualM(Gaussian x, Phase phase) {
        return phase.signal.phaseM() - row(x, phase).mean(x);
    }

    @Override
    public void declare(StateLayout layout) {
        epoch.phases().forEach(phase -> layout.needOnce(FAMILY | phase.clock(), 1));
    }

    @Override
    public void predict(Gaussian x) {
        // A clock has no past. Its phases place it.
    }

    @Override
    public void align(Gaussian x) {
        epoch.phases().stream()
                .collect(Collectors.groupingBy(phase -> clockState(x, phase)))
                .forEach((clock, phases) -> {
                    double clockM = Median.ofKnown(phases.stream()
                            .filter(Phase::isSound)
                            .mapToDouble(phase -> residualM(x, phase))
                            .toArray());
                    x.restart(clock, Double.isNaN(clockM) ? 0 : clockM, square(CLOCK_M));
                });
    }

    void update(Gaussian x) {
        Row shared = Row.of(PositionBlock.SPARE, 1);
        for (SatelliteTrack track : epoch.tracks()) {
            if (!track.phases.isEmpty()) {
                x.restart(PositionBlock.SPARE, 0, repeats * sharedM2(track));
                track.phases.forEach(phase ->
                        row(x, phase).plus(shared, 1).update(x, phase.signal.phaseM(), repeats * whiteM2(phase)));
            }
        }
    }

    /**
     * After the update. A satellite's phases should misfit by one sigma in the mean, and its noise factor follows them
     * there. So one with a drifting correction or a reflected signal loses its say.
     */
    void learn(Gaussian x) {
        for (Phase phase : epoch.phases()) {
            phase.residualM = residualM(x, phase);
            Row row = row(x, phase);
            double varianceM2 = whiteM2(phase) + sharedM2(phase.track);
            double leftM2 = varianceM2 - row.covariance(row, x) / repeats;
            if (leftM2 > LEAST_REDUNDANCY * varianceM2) {
                double followed = phase.track.noiseFactor
                        * (1
                                + (square(phase.residualM) / leftM2 - 1)
                                        / (epoch.isLocal() ? LOCAL_MEMORY : GLOBAL_MEMORY));
                phase.track.noiseFactor = max(epoch.isLocal() ? 1 : LEAST_GLOBAL_FACTOR, min(MAX_FACTOR, followed));
            }
        }
    }

    private double whiteM2(Phase phase) {
        return (1 - lastingShare) * phase.noiseM2;
    }

    private static double sharedM2(SatelliteTrack track) {
        return track.noiseFactor * track.seen().errors().whiteM2();
    }
}
