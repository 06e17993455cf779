package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.StrictMath.exp;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.PackedGaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;

/**
 * Each satellite's ionospheric delay on L1. A local provider leaves a small part of it, which is a Gauss-Markov process
 * of the size that the vehicle has learnt. A global one leaves all, and then only its own measurements move it.
 */
record SlantDelayBlock(CarrierEpoch epoch) implements StateBlock {
    private static final int FAMILY = StateLayout.family(1);

    /** Near the equator, a model of the vertical delay can be off by this in the afternoon. */
    static final double START_M = 5;

    static int state(Gaussian x, SatelliteTrack track) {
        return x.indexOf(FAMILY | track.satellite.index());
    }

    /** Tells each track how its delay is expected to have changed since it was last measured. */
    static void forecast(CarrierEpoch epoch) {
        PackedGaussian stored = epoch.stored();
        for (SatelliteTrack track : epoch.tracks()) {
            if (track.before == null || track.range == null) {
                continue;
            }
            if (epoch.isLocal() && !epoch.isNewProvider()) {
                track.forecastM2 = (1 - square(correlation(epoch, track))) * square(sigmaM(epoch, track));
            } else {
                IonosphereTrend trend = track.before.trend();
                double delayM = stored.mean()[stored.indexOf(FAMILY | track.satellite.index())];
                track.forecastM = trend.changeM(delayM, track.elapsedS, track.slant());
                track.forecastM2 =
                        trend.varianceM2(track.elapsedS, epoch.tuning().slips());
            }
        }
    }

    @Override
    public void declare(StateLayout layout) {
        epoch.tracks().forEach(track -> layout.need(FAMILY | track.satellite.index(), 1));
    }

    @Override
    public void predict(Gaussian x) {
        for (SatelliteTrack track : epoch.tracks()) {
            int state = state(x, track);
            if (track.range == null) {
                continue;
            }
            if (epoch.isLocal()) {
                track.ionosphereSigmaM = sigmaM(epoch, track);
                // A level that has risen says that the delay was never known as well as it seemed.
                double risenM2 = x.isNew(state)
                        ? 0
                        : max(
                                0,
                                square(track.ionosphereSigmaM)
                                        - square(requireNonNull(track.before).ionosphereSigmaM()));
                x.decay(state, correlation(epoch, track), square(track.ionosphereSigmaM));
                x.addVariance(state, risenM2);
            } else if (x.isNew(state)) {
                x.restart(state, IonosphereModel.delay(epoch, track).l1M(), square(START_M * track.slant()));
            } else {
                // While the phases go on they measure the delay, and it is left loose. Across a slip the trend has to
                // hold it.
                boolean held = track.isInterrupted()
                        && requireNonNull(track.before).trend().learntS() > 0;
                x.set(state, x.mean(state) + track.forecastM);
                x.addVariance(
                        state,
                        track.forecastM2
                                + (held
                                        ? 0
                                        : square(epoch.tuning().ionosphere().walkMPerRootS() * track.slant())
                                                * track.elapsedS));
            }
        }
    }

    private static double sigmaM(CarrierEpoch epoch, SatelliteTrack track) {
        return epoch.noise().ionosphereScale(epoch.tuning().learning())
                * track.seen().ionosphereSigmaM();
    }

    private static double correlation(CarrierEpoch epoch, SatelliteTrack track) {
        boolean renewed = track.before != null
                && track.before.ionosphereGpsNs() != track.seen().ionosphereGpsNs();
        return (renewed ? epoch.tuning().drifts().renewalShare() : 1)
                * exp(-track.elapsedS / epoch.terms().ionosphereS());
    }
}
