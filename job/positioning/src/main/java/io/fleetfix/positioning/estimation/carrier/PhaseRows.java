package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.gnss.Median;
import java.util.stream.Collectors;

/**
 * A phase measures the position, the atmosphere, its ambiguity and a clock. The clocks are new at every update. Against a
 * base one serves all signals, because what a receiver adds to each band is steady, and goes into the ambiguities.
 */
final class PhaseRows implements StateBlock {
    private static final int FAMILY = StateLayout.family(5);
    private static final double CLOCK_M = 30;

    /** A row that nothing else checks says nothing about itself. */
    private static final double LEAST_REDUNDANCY = 0.02;

    private static final double MAX_FACTOR = 1e4;

    private final CarrierEpoch epoch;
    private final PhaseMultipathBlock multipath;

    /** Updates that follow each other within the multipath's correlation time share it, and each counts that much less. */
    private final double repeats;

    PhaseRows(CarrierEpoch epoch, PhaseMultipathBlock multipath) {
        this.epoch = epoch;
        this.multipath = multipath;
        repeats = epoch.isLocal() || epoch.stepS() == 0
                ? 1
                : max(1, epoch.tuning().drifts().independentPhasesS() / epoch.stepS());
    }

    static int clockState(Gaussian x, Phase phase) {
        return x.indexOf(FAMILY | phase.clock());
    }

    /** All but the multipath. The ionosphere advances a phase. */
    private Row row(Gaussian x, Phase phase) {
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
                track.phases.forEach(phase -> withMultipath(x, phase)
                        .plus(shared, 1)
                        .update(x, phase.signal.phaseM(), repeats * multipath.whiteM2(phase)));
            }
        }
    }

    /**
     * After the update. A satellite's phases should misfit by one sigma in the mean, and its noise factor follows them
     * there. So one with a drifting correction or a reflected signal loses its say.
     */
    void learn(Gaussian x) {
        for (Phase phase : epoch.phases()) {
            Row row = withMultipath(x, phase);
            phase.residualM = phase.signal.phaseM() - row.mean(x);
            double varianceM2 = multipath.whiteM2(phase) + sharedM2(phase.track);
            double leftM2 = varianceM2 - row.covariance(row, x) / repeats;
            if (leftM2 > LEAST_REDUNDANCY * varianceM2) {
                double followed = phase.track.noiseFactor
                        * (1
                                + (square(phase.residualM) / leftM2 - 1)
                                        / (epoch.isLocal()
                                                ? epoch.tuning().drifts().localNoiseMemory()
                                                : epoch.tuning().drifts().globalNoiseMemory()));
                phase.track.noiseFactor = max(
                        epoch.isLocal() ? 1 : epoch.tuning().drifts().leastGlobalNoiseShare(),
                        min(MAX_FACTOR, followed));
            }
        }
    }

    private Row withMultipath(Gaussian x, Phase phase) {
        return phase.hasMultipathState ? row(x, phase).plus(PhaseMultipathBlock.row(x, phase), 1) : row(x, phase);
    }

    private static double sharedM2(SatelliteTrack track) {
        return track.noiseFactor * track.seen().errors().whiteM2();
    }
}
