package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import java.util.List;

/**
 * Takes the states from one provider to the next. The phases go on, so the position stays. Each ambiguity takes up
 * what the old provider left of the atmosphere, and gives up what the new one leaves. It must be the first block.
 */
record ProviderChange(CarrierEpoch epoch, CarrierState last) implements StateBlock {

    /** Each provider has datums of its own in each band. */
    private static final double DATUM_M = 30;

    static boolean keepsFrame(CarrierEpoch epoch) {
        return !epoch.isNewProvider()
                || (epoch.framed() && requireNonNull(epoch.last()).update().framed());
    }

    @Override
    public void declare(StateLayout layout) {
        // It changes the states of other blocks, and has none of its own.
    }

    @Override
    public void predict(Gaussian x) {
        moveAtmosphere(x, 1);
        if (epoch.isNewTroposphere()) {
            x.restart(PositionBlock.WET_DELAY, 0, 0);
        }
        // A slant delay holds a part of the provider's code errors, so it never carries over.
        epoch.tracks().forEach(track -> x.restart(SlantDelayBlock.state(x, track), 0, 0));
    }

    @Override
    public void align(Gaussian x) {
        moveAtmosphere(x, -1);
        // The code filter has already followed a base that is far from its stated position.
        double frameM2 = keepsFrame(epoch)
                ? square(epoch.tuning().motion().sameFrameM())
                : square(epoch.tuning().motion().otherFrameM())
                        + square(x.vector(PositionBlock.POSITION).norm());
        List<Phase> carried =
                epoch.phases().stream().filter(phase -> phase.arc != null).toList();
        for (int axis = 0; axis < 3; axis++) {
            // A shift of the frame moves the position, and the ambiguities so that no phase shows it.
            Row shift = Row.of(PositionBlock.POSITION + axis, 1).plus(Row.of(PositionBlock.LAST_FIX + axis, 1), 1);
            for (Phase phase : carried) {
                shift = shift.plus(
                        AmbiguityBlock.row(x, phase),
                        -PositionBlock.geometry(phase.track.seen()).values()[axis]);
            }
            x.addCommonVariance(shift, frameM2);
        }
        AmbiguityBlock.addToEachBand(x, carried, square(DATUM_M));
    }

    private void moveAtmosphere(Gaussian x, double sign) {
        for (Phase phase : epoch.phases()) {
            if (phase.arc != null) {
                int ambiguity = AmbiguityBlock.state(x, phase);
                x.accumulate(
                        ambiguity,
                        PositionBlock.WET_DELAY,
                        sign * phase.track.seen().wetMapping());
                x.accumulate(ambiguity, SlantDelayBlock.state(x, phase.track), -sign * phase.signal.ionosphereScale());
            }
        }
    }
}
