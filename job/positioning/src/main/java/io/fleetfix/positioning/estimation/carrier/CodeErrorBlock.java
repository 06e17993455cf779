package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Constellation;

/**
 * The codes' errors that last, so that they do not average out. Under a local provider only their joint effect on the
 * position matters, which is three states. Under a global one each satellite has its own. All are in their own sigmas.
 */
record CodeErrorBlock(CarrierEpoch epoch) implements StateBlock {
    /** The first of the three; the key is also the state's index. */
    static final int JOINT = 8;

    private static final int FAMILY = StateLayout.family(2);

    /**
     * How a satellite's lasting code errors divide. The part along (μ₁, μ₂), its signals' ionospheric delays, cannot be
     * told from the ionosphere and lives in that state. The ionosphere-free combination of the rest is a state of its own.
     *
     * @param shares what a metre of that state adds to each code
     */
    record Parts(double passingForIonosphereM2, double freeM2, double[] shares) {}

    static int state(Gaussian x, SatelliteTrack track) {
        return x.indexOf(FAMILY | track.satellite.index());
    }

    static Parts of(SatelliteTrack track, CarrierEpoch epoch) {
        double sharedM2 = track.seen().errors().codeM2();
        CarrierRange.Signal first = track.signals.get(0);
        double firstM2 = sharedM2 + biasM2(track, 0, epoch);
        if (track.signals.size() == 1) {
            return new Parts(
                    (firstM2 + multipathM2(track, 0, epoch)) / square(first.ionosphereScale()), 0, new double[1]);
        }
        double secondM2 = sharedM2 + biasM2(track, 1, epoch);
        double spacing = track.signals.get(1).ionosphereScale() - first.ionosphereScale();
        double firstWeight = track.signals.get(1).ionosphereScale() / spacing;
        double secondWeight = 1 - firstWeight;
        // With the errors' covariance Σ and the ionosphere-free weights w, the shares are Σw / wᵀΣw. They leave out
        // what
        // follows the signals' strength: shares that flicker would make the state seem observable.
        double upperM2 = firstM2 * firstWeight + sharedM2 * secondWeight;
        double lowerM2 = sharedM2 * firstWeight + secondM2 * secondWeight;
        double freeM2 = upperM2 * firstWeight + lowerM2 * secondWeight;
        return new Parts(
                (firstM2 * secondM2 - square(sharedM2)) / (freeM2 * square(spacing)),
                freeM2
                        + square(firstWeight) * multipathM2(track, 0, epoch)
                        + square(secondWeight) * multipathM2(track, 1, epoch),
                new double[] {upperM2 / freeM2, lowerM2 / freeM2});
    }

    private static double biasM2(SatelliteTrack track, int index, CarrierEpoch epoch) {
        double statedM2 = track.signals.get(index).codeBiasM2();
        Tuning.CodeBiases biases = epoch.tuning().codeBiases();
        return track.satellite.constellation() == Constellation.GALILEO && statedM2 < 1
                ? square(biases.galileoM())
                : square(biases.receiverM()) + statedM2;
    }

    /** The multipath that lasts, as large as this receiver's has proved to be. */
    private static double multipathM2(SatelliteTrack track, int index, CarrierEpoch epoch) {
        return epoch.codeFactor()
                * epoch.tuning().codeBiases().multipathShare()
                * track.use(index).error().multipathM2();
    }

    @Override
    public void declare(StateLayout layout) {
        if (epoch.isLocal()) {
            layout.need(JOINT, 3);
            return;
        }
        epoch.tracks().stream()
                .filter(SatelliteTrack::hasTwoCodes)
                .forEach(track -> layout.need(FAMILY | track.satellite.index(), 1));
    }

    @Override
    public void predict(Gaussian x) {
        if (epoch.isLocal()) {
            double kept = epoch.isNewProvider()
                    ? 0
                    : exp(-epoch.stepS() / epoch.tuning().codeBiases().correlationS());
            for (int axis = 0; axis < 3; axis++) {
                x.decay(JOINT + axis, kept, 1);
            }
            return;
        }
        for (SatelliteTrack track : epoch.tracks()) {
            if (track.hasTwoCodes() && (track.range != null || x.isNew(state(x, track)))) {
                x.decay(
                        state(x, track),
                        epoch.isNewProvider()
                                ? 0
                                : exp(-track.elapsedS / epoch.tuning().drifts().codeBiasS()),
                        of(track, epoch).freeM2());
            }
        }
    }
}
