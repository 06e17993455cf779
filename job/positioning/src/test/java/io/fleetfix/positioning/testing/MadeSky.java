package io.fleetfix.positioning.testing;

import static io.fleetfix.positioning.gnss.Physics.EARTH_RATE_RAD_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** GPS and Galileo on circular orbits, and what a receiver at rest measures of them on two bands. */
public final class MadeSky {
    public static final Vector3 HERE_ECEF_M = Geodetic.ofDegrees(48, 11, 500).ecefM();

    public static final List<Ephemeris> EPHEMERIDES = Stream.of(Constellation.GPS, Constellation.GALILEO)
            .flatMap(system -> IntStream.rangeClosed(1, 30)
                    .<Ephemeris>mapToObj(
                            number -> ephemeris(new Satellite(system, number), Collected.START_GPS_NS, true)))
            .toList();

    private static final double CLOCK_M = 3000;
    private static final double DRIFT_M_PER_S = 0.7;
    private static final double ZENITH_IONOSPHERE_M = 2;

    private MadeSky() {}

    /** Six planes of five. */
    public static KeplerEphemeris ephemeris(Satellite satellite, long gpsNs, boolean healthy) {
        boolean gps = satellite.constellation() == Constellation.GPS;
        int k = satellite.number();
        return new KeplerEphemeris(
                satellite,
                gpsNs,
                1,
                healthy,
                false,
                new KeplerElements(
                        gps ? 5153.6 : 5440.6,
                        0,
                        (k * 1.2566 + (gps ? 0 : 0.5)) % 6.28 - 3.14,
                        0,
                        k % 6 - 2.5,
                        0,
                        0.96,
                        0,
                        0,
                        0,
                        0,
                        0,
                        0,
                        0,
                        0),
                new ClockPolynomial(gpsNs, 1e-6 * k, 0, 0),
                0,
                0);
    }

    /** With no noise, a drifting clock, an ambiguity on each phase, and no lock times, as RINEX has it. */
    public static Epoch observe(Vector3 antennaEcefM, double second) {
        long tagGpsNs = Collected.gpsNs(second);
        double clockM = CLOCK_M + DRIFT_M_PER_S * second;
        LocalFrame frame = LocalFrame.at(antennaEcefM);
        List<Observation> all = new ArrayList<>();
        for (Ephemeris ephemeris : EPHEMERIDES) {
            Vector3 pathM = Vector3.ZERO;
            double satelliteClockM = 0;
            for (int round = 0; round < 4; round++) {
                double flightS = pathM.norm() / SPEED_OF_LIGHT_M_PER_S;
                Ephemeris.Sample sent =
                        ephemeris.at(tagGpsNs - GpsTime.nanos(flightS + clockM / SPEED_OF_LIGHT_M_PER_S));
                pathM = sent.positionEcefM()
                        .turnedAboutZ(-EARTH_RATE_RAD_PER_S * flightS)
                        .minus(antennaEcefM);
                satelliteClockM = sent.clockM();
            }
            double sinElevation = -frame.down().dot(pathM.unit());
            if (sinElevation > 0.12) {
                double rangeM = pathM.norm()
                        + clockM
                        - satelliteClockM
                        + Troposphere.zenithDelayM(frame.place(), tagGpsNs) * Troposphere.slant(sinElevation);
                double l1M = ZENITH_IONOSPHERE_M / sqrt(1 - 0.9 * (1 - sinElevation * sinElevation));
                boolean gps = ephemeris.satellite().constellation() == Constellation.GPS;
                all.add(signal(ephemeris, "1C", rangeM, l1M));
                all.add(signal(ephemeris, gps ? "2L" : "7Q", rangeM, l1M));
            }
        }
        return new Epoch(tagGpsNs, all);
    }

    /** The epoch with each of one satellite's signals changed. A change to null drops the signal. */
    public static Epoch changed(Epoch epoch, Satellite satellite, UnaryOperator<Observation> change) {
        return new Epoch(
                epoch.gpsNs(),
                epoch.observations().stream()
                        .map(one -> one.satellite().equals(satellite) ? change.apply(one) : one)
                        .filter(Objects::nonNull)
                        .toList());
    }

    public static Observation plus(Observation one, double codeM, double cycles, double lockTimeS) {
        return new Observation(
                one.satellite(),
                one.signal(),
                one.codeM() + codeM,
                one.phaseCycles() + cycles,
                one.dopplerHz(),
                one.cn0DbHz(),
                lockTimeS,
                one.halfCycle());
    }

    private static Observation signal(Ephemeris ephemeris, String signal, double rangeM, double l1M) {
        double frequencyHz = ephemeris.frequencyHz(Signals.band(signal));
        double delayM = l1M * Signals.ionosphereScale(frequencyHz);
        double cycles = (rangeM - delayM) * frequencyHz / SPEED_OF_LIGHT_M_PER_S
                + 7 * ephemeris.satellite().number();
        return new Observation(
                ephemeris.satellite(), signal, rangeM + delayM, cycles, Double.NaN, 45, Double.NaN, false);
    }
}
