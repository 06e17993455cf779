package io.fleetfix.positioning.gnss.codec.spartn;

import static java.lang.Math.toRadians;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One satellite's block of an OCB message. SPARTN's clocks and biases have the opposite of RTCM's sign.
 *
 * @param usable false if the provider says "do not use"
 * @param continuityS how long its corrections have at least been continuous
 * @param yawRad 0 unless the provider states one
 */
record SpartnSatellite(
        Satellite satellite,
        boolean usable,
        int continuityS,
        @Nullable SsrOrbit orbit,
        double yawRad,
        @Nullable Clock clock,
        @Nullable Biases biases) {
    private static final int ORBIT_INTERVAL_S = 30;
    private static final int CLOCK_INTERVAL_S = 5;
    private static final double UNIT_M = 0.002;
    private static final int NO_YAW = 63;

    /** By SF024. Zero is for unknown, and the last for anything over a metre. */
    private static final double[] RANGE_ERROR_M = {0, 0.01, 0.02, 0.05, 0.1, 0.3, 1, 3};

    /** @param issueContinuityS how long the satellite's ephemeris has at least been the same */
    record Clock(SsrClock correction, int issueContinuityS, double sigmaM) {}

    record Phase(String signal, boolean integer, int continuityS, double valueM) {}

    record Biases(List<Phase> phases, List<CodeBiases.Bias> codes) {}

    static SsrHeader slowHeader(long gpsNs, int solution) {
        return new SsrHeader(gpsNs, ORBIT_INTERVAL_S, solution);
    }

    static List<SpartnSatellite> readAll(Bits b, SpartnSystem system, long gpsNs, int solution) {
        boolean hasYaw = b.skip(2).flag(); // SF008
        boolean usualEphemeris = system.readEphemerisType(b.skip(1));
        List<SpartnSatellite> satellites = new ArrayList<>();
        for (Satellite satellite : system.readSatellites(b)) {
            satellites.add(
                    b.flag() // SF013
                            ? new SpartnSatellite(satellite, false, 0, null, 0, null, null)
                            : read(b, system, satellite, slowHeader(gpsNs, solution), hasYaw));
        }
        return usualEphemeris ? satellites : List.of();
    }

    private static SpartnSatellite read(
            Bits b, SpartnSystem system, Satellite satellite, SsrHeader header, boolean hasYaw) {
        boolean hasOrbit = b.flag(); // SF014
        boolean hasClock = b.flag();
        boolean hasBiases = b.flag();
        int continuityS = continuityS(b);
        boolean usable = true;
        SsrOrbit orbit = null;
        double yawRad = 0;
        if (hasOrbit) {
            int issue = system.readIssue(b);
            Vector3 offsetM = new Vector3(metres(b), metres(b), metres(b));
            int yaw = hasYaw ? b.count(6) : NO_YAW; // SF021
            yawRad = yaw == NO_YAW ? 0 : toRadians(6 * yaw);
            usable = !Double.isNaN(offsetM.norm());
            orbit = usable ? new SsrOrbit(satellite, header, issue, offsetM, Vector3.ZERO) : null;
        }
        Clock clock = null;
        if (hasClock) {
            int issueContinuityS = continuityS(b);
            double offsetM = -metres(b);
            double sigmaM = RANGE_ERROR_M[b.count(3)];
            SsrHeader quick = new SsrHeader(header.gpsNs(), CLOCK_INTERVAL_S, header.iodSsr());
            usable &= !Double.isNaN(offsetM);
            clock = usable ? new Clock(new SsrClock(satellite, quick, offsetM, 0, 0), issueContinuityS, sigmaM) : null;
        }
        return new SpartnSatellite(
                satellite, usable, continuityS, orbit, yawRad, clock, hasBiases ? biases(b, system) : null);
    }

    private static Biases biases(Bits b, SpartnSystem system) {
        List<Phase> phases = new ArrayList<>();
        for (String signal : system.readSignals(b)) {
            Phase phase = new Phase(signal, b.flag(), continuityS(b), -metres(b)); // SF023
            if (!signal.isEmpty() && !Double.isNaN(phase.valueM())) {
                phases.add(phase);
            }
        }
        List<CodeBiases.Bias> codes = new ArrayList<>();
        for (String signal : system.readSignals(b)) {
            double valueM = -SpartnMessage.value(b, 11, 0.02); // SF029
            if (!signal.isEmpty() && !Double.isNaN(valueM)) {
                codes.add(new CodeBiases.Bias(signal, valueM));
            }
        }
        return new Biases(phases, codes);
    }

    private static double metres(Bits b) {
        return SpartnMessage.value(b, 14, UNIT_M); // SF020
    }

    private static int continuityS(Bits b) {
        return SpartnMessage.CONTINUITY_S.get(b.count(3)); // SF015, SF022
    }
}
