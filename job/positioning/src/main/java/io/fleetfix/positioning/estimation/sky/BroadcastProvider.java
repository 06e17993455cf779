package io.fleetfix.positioning.estimation.sky;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.result.Mode;
import java.time.LocalDateTime;

/** Ranges from the satellites' own messages. */
final class BroadcastProvider implements Provider {
    static final BroadcastProvider INSTANCE = new BroadcastProvider();

    private static final double UNKNOWN_DELAY_SIGMA_M = 3;
    private static final long BEIDOU_RENUMBERED_GPS_NS = GpsTime.ofCalendar(LocalDateTime.of(2026, 4, 1, 0, 0));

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
                    case BEIDOU -> isBeidou2(sight, observation) ? 1.8 : 1.05;
                    default -> 1.05;
                };
        double delayM = sight.ephemeris().groupDelayM(observation.band());
        if (Double.isNaN(delayM)) {
            return new Modelled(sight.rangeM(), sigmaM + UNKNOWN_DELAY_SIGMA_M);
        }
        double inferredM = inferredDelaySigmaM(sight.satellite(), observation.signal());
        return new Modelled(
                sight.rangeM() + delayM, inferredM == 0 ? sigmaM : sqrt(sigmaM * sigmaM + inferredM * inferredM));
    }

    @Override
    public CarrierModel carrier(CarrierModel.Site site) {
        return new OrbitCarrierModel(this, BroadcastProvider::path, site);
    }

    /** The broadcast orbit and clock, as a path with a large and slow error. Each new ephemeris gives it another. */
    private static PrecisePath path(Sightline sight) {
        Constellation system = sight.satellite().constellation();
        double sigmaM =
                switch (system) {
                    case GALILEO -> 0.12;
                    case GLONASS -> 2.5;
                    default -> 1.2;
                };
        double walkMPerRootS =
                switch (system) {
                    case GALILEO -> 0.0015;
                    case GLONASS -> 0.015;
                    case BEIDOU -> 0.005;
                    default -> 0.004;
                };
        return new PrecisePath(
                sight.ephemeris(),
                sight.rangeM(),
                sigmaM,
                0,
                walkMPerRootS,
                null,
                null,
                0,
                null,
                Long.hashCode(sight.ephemeris().gpsNs()),
                false);
    }

    /**
     * The error of a group delay that the ephemeris gives only for another signal; 0 where it gives this signal's own.
     * These are the scatters over the satellites against the measured code biases of February 2021.
     */
    static double inferredDelaySigmaM(Satellite satellite, String signal) {
        int band = Signals.band(signal);
        return switch (satellite.constellation()) {
            case GPS -> band == 5 ? 1.15 : 0;
            case QZSS -> band == 5 ? 0.4 : 0;
            case BEIDOU -> band == 1 ? 0.55 : band == 2 || band == 6 || isB2I(signal) ? 0 : 1.6;
            default -> 0;
        };
    }

    /** Only BeiDou-2 sends B2I. Its numbers went to BeiDou-3 satellites in April 2026. */
    private static boolean isBeidou2(Sightline sight, Observation observation) {
        return sight.satellite().number() <= 18
                && (sight.transmitGpsNs() < BEIDOU_RENUMBERED_GPS_NS || isB2I(observation.signal()));
    }

    private static boolean isB2I(String signal) {
        return signal.equals("7I") || signal.equals("7Q") || signal.equals("7X");
    }
}
