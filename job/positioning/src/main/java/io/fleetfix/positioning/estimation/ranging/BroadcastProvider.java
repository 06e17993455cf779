package io.fleetfix.positioning.estimation.ranging;

import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.result.Mode;

/** Ranges from the satellites' own messages. */
final class BroadcastProvider implements Provider {
    static final BroadcastProvider INSTANCE = new BroadcastProvider();

    private static final double UNKNOWN_DELAY_SIGMA_M = 3;

    private BroadcastProvider() {}

    @Override
    public Mode mode() {
        return Mode.BROADCAST;
    }

    @Override
    public String source() {
        return "";
    }

    @Override
    public Modelled model(Sightline sight, Observation observation) {
        // The signal-in-space range error, with the code biases that the group delays leave out.
        double sigmaM =
                switch (sight.satellite().constellation()) {
                    case GALILEO -> 0.525;
                    case GLONASS -> 3.75;
                    case BEIDOU -> sight.satellite().number() <= 18 ? 1.8 : 1.05;
                    default -> 1.05;
                };
        double delayM = sight.ephemeris().groupDelayM(observation.band());
        return Double.isNaN(delayM)
                ? new Modelled(sight.rangeM(), sigmaM + UNKNOWN_DELAY_SIGMA_M)
                : new Modelled(sight.rangeM() + delayM, sigmaM);
    }
}
