package io.fleetfix.simulation;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.EARTH_RATE_RAD_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.PI;
import static java.lang.Math.sqrt;
import static java.lang.Math.toRadians;
import static java.lang.StrictMath.pow;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * A satellite whose broadcast orbit and clock are off by known amounts, which its SSR corrections give.
 *
 * @param anomalyRad its mean anomaly at the start
 * @param nodeRad the longitude of its ascending node at the start
 */
record SimulatedSatellite(
        Satellite satellite,
        Shell shell,
        long startGpsNs,
        double anomalyRad,
        double nodeRad,
        double clockS,
        Vector3 orbitErrorM,
        double clockErrorM) {
    static final int SSR_INTERVAL_S = 5;
    private static final long EPHEMERIS_EVERY_NS = 3600 * NS_PER_S;
    private static final double NODE_RATE_RAD_PER_S = -8e-9;

    /** One constellation's orbits, with the constants of its own interface document, and its two signals. */
    record Shell(
            Constellation system,
            int firstNumber,
            int count,
            int planes,
            double sqrtA,
            double gmM3PerS2,
            double earthRadPerS,
            List<String> signals) {}

    private static final List<Shell> SHELLS = List.of(
            new Shell(Constellation.GPS, 1, 32, 6, 5153.7, 3.986005e14, EARTH_RATE_RAD_PER_S, List.of("1C", "2L")),
            new Shell(
                    Constellation.GALILEO, 1, 36, 3, 5440.6, 3.986004418e14, EARTH_RATE_RAD_PER_S, List.of("1C", "7Q")),
            new Shell(Constellation.BEIDOU, 6, 42, 3, 5282.6, 3.986004418e14, 7.292115e-5, List.of("2I", "7I")));

    static List<SimulatedSatellite> constellations(long startGpsNs, RandomGenerator random) {
        List<SimulatedSatellite> all = new ArrayList<>();
        for (Shell shell : SHELLS) {
            for (int i = 0; i < shell.count(); i++) {
                all.add(new SimulatedSatellite(
                        new Satellite(shell.system(), shell.firstNumber() + i),
                        shell,
                        startGpsNs,
                        2 * PI * i / shell.count(),
                        2 * PI * (i % shell.planes()) / shell.planes()
                                + 0.4 * shell.system().id(),
                        2e-4 * random.nextGaussian(),
                        new Vector3(
                                0.4 * random.nextGaussian(), 1.2 * random.nextGaussian(), 0.6 * random.nextGaussian()),
                        0.7 * random.nextGaussian()));
            }
        }
        return all;
    }

    /** The ephemeris of this hour. Each describes the same orbit from a later time. */
    KeplerEphemeris broadcast(long gpsNs) {
        long hourGpsNs = gpsNs - gpsNs % EPHEMERIS_EVERY_NS;
        // BeiDou's message counts the time of ephemeris in steps of 8 s, on a clock that runs 14 s behind.
        long toeGpsNs = hourGpsNs - (hourGpsNs - shell.system().weekLagNs()) % (8 * NS_PER_S);
        double ageS = GpsTime.seconds(toeGpsNs - startGpsNs);
        double ownSecondsOfWeek =
                GpsTime.secondsOfWeek(toeGpsNs - shell.system().weekLagNs());
        double anomaly = anomalyRad + ageS * sqrt(shell.gmM3PerS2()) / pow(shell.sqrtA(), 3);
        double node = nodeRad + NODE_RATE_RAD_PER_S * ageS + shell.earthRadPerS() * (ownSecondsOfWeek - ageS);
        KeplerElements elements = new KeplerElements(
                shell.sqrtA(),
                0.004,
                anomaly % (2 * PI),
                0,
                node % (2 * PI),
                NODE_RATE_RAD_PER_S,
                toRadians(55),
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                0);
        int issue = (int) (ownSecondsOfWeek / 720) % 240;
        return new KeplerEphemeris(
                satellite, toeGpsNs, issue, true, false, elements, new ClockPolynomial(toeGpsNs, clockS, 0, 0), 0, 0);
    }

    SsrOrbit orbit(long gpsNs) {
        return new SsrOrbit(satellite, header(gpsNs), broadcast(gpsNs).issueOfData(), orbitErrorM, Vector3.ZERO);
    }

    SsrClock clock(long gpsNs) {
        return new SsrClock(satellite, header(gpsNs), clockErrorM, 0, 0);
    }

    /** Its own delay of a signal's phase. All receivers see the same, so it cancels against a base but not in PPP. */
    double phaseBiasCycles(String signal) {
        return new SplittableRandom(16L * satellite.index() + Signals.band(signal)).nextDouble();
    }

    /** What undoes those delays, so that ambiguities are whole without a base. */
    PhaseBiases phaseBiases(long gpsNs) {
        List<PhaseBiases.PhaseBias> biases = new ArrayList<>();
        for (String signal : shell.signals()) {
            double wavelengthM = SPEED_OF_LIGHT_M_PER_S / Signals.frequencyHz(shell.system(), Signals.band(signal), 0);
            biases.add(new PhaseBiases.PhaseBias(signal, -phaseBiasCycles(signal) * wavelengthM, true, 0));
        }
        return PhaseBiases.streamed(satellite, header(gpsNs), 0, 0, biases);
    }

    /** Where the signal that reaches this place at this time left from, in the Earth-fixed frame of its arrival. */
    Emission emission(OrbitCache orbits, Vector3 placeEcefM, long gpsNs) {
        KeplerEphemeris broadcast = broadcast(gpsNs);
        SsrOrbit correction = orbit(gpsNs);
        Emission emission = new Emission(Vector3.ZERO, Vector3.ZERO, 2.2e7, 0);
        for (int round = 0; round < 3; round++) {
            double flightS = emission.distanceM() / SPEED_OF_LIGHT_M_PER_S;
            OrbitState state = orbits.state(broadcast, gpsNs - GpsTime.nanos(flightS));
            Vector3 thenM = correction.correctedPositionM(state, gpsNs).turnedAboutZ(-EARTH_RATE_RAD_PER_S * flightS);
            emission = new Emission(
                    thenM,
                    state.velocityMPerS().plus(new Vector3(0, 0, EARTH_RATE_RAD_PER_S).cross(thenM)),
                    thenM.minus(placeEcefM).norm(),
                    state.clockM() + clockErrorM);
        }
        return emission;
    }

    private static SsrHeader header(long gpsNs) {
        return new SsrHeader(gpsNs, SSR_INTERVAL_S, 0);
    }

    /** Worked out once for the town, and carried over to each vehicle in it. */
    record Emission(Vector3 positionEcefM, Vector3 inertialMPerS, double distanceM, double clockM) {

        /** A longer path left the satellite earlier. */
        double rangeM(Vector3 receiverEcefM) {
            Vector3 pathM = positionEcefM.minus(receiverEcefM);
            double lengthM = pathM.norm();
            double earlierS = (lengthM - distanceM) / SPEED_OF_LIGHT_M_PER_S;
            return lengthM - earlierS * pathM.dot(inertialMPerS) / lengthM - clockM;
        }
    }
}
