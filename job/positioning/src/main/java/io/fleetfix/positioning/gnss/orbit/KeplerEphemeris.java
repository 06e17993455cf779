package io.fleetfix.positioning.gnss.orbit;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.EARTH_RATE_RAD_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.sqrt;
import static java.lang.Math.toRadians;
import static java.lang.StrictMath.atan2;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * The ephemeris of a GPS, QZSS, Galileo or BeiDou satellite. Its times are GPS time for all of them.
 *
 * @param fnav a Galileo F/NAV record, whose clock is for E1 with E5a and to which no SSR correction refers
 * @param groupDelay1S TGD; for Galileo BGD(E1, E5a); for BeiDou TGD1
 * @param groupDelay2S for Galileo BGD(E1, E5b); for BeiDou TGD2
 */
public record KeplerEphemeris(
        Satellite satellite,
        long gpsNs,
        int issueOfData,
        boolean healthy,
        boolean fnav,
        KeplerElements elements,
        ClockPolynomial clock,
        double groupDelay1S,
        double groupDelay2S)
        implements Ephemeris {

    private static final long HOUR_NS = 3600 * NS_PER_S;
    private static final double GPS_GM_M3_PER_S2 = 3.986005e14;
    private static final double GM_M3_PER_S2 = 3.986004418e14;
    private static final double BEIDOU_EARTH_RATE_RAD_PER_S = 7.292115e-5;
    private static final double BEIDOU_GEO_TILT_RAD = toRadians(5);

    public KeplerEphemeris {
        Require.time(gpsNs);
        Require.within(1e-6, "a group delay", groupDelay1S, groupDelay2S);
        Require.that(
                switch (satellite.constellation()) {
                    case GPS, QZSS, GALILEO, BEIDOU -> true;
                    case GLONASS, SBAS, NAVIC -> false;
                },
                "Kepler ephemerides are for GPS, QZSS, Galileo and BeiDou");
        // Some encoders leave Galileo's second group delay out. The two differ by decimetres; each reaches metres.
        if (satellite.constellation() == Constellation.GALILEO && !fnav && groupDelay2S == 0) {
            groupDelay2S = groupDelay1S;
        }
    }

    /** Reads a health word. A QZSS satellite sends L1 C/A or L1 C/B, and flags the one that it does not send. */
    public static boolean isHealthy(Satellite satellite, int health) {
        return health == 0
                || (satellite.constellation() == Constellation.QZSS && (health == 0b010000 || health == 0b000001));
    }

    /** GPS and QZSS fit their orbits around the time of ephemeris; Galileo and BeiDou fit them forwards from it. */
    public boolean fitsForwards() {
        return satellite.constellation() == Constellation.GALILEO || satellite.constellation() == Constellation.BEIDOU;
    }

    @Override
    public long validFromGpsNs() {
        return gpsNs - (fitsForwards() ? HOUR_NS : 2 * HOUR_NS + HOUR_NS / 60);
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + (satellite.constellation() == Constellation.GALILEO ? 4 * HOUR_NS : 5 * HOUR_NS / 2);
    }

    @Override
    public int size() {
        return 24;
    }

    /** BeiDou broadcasts no usable issue; providers derive one from the time of ephemeris, in two ways. */
    @Override
    public boolean hasIssue(int issue) {
        if (satellite.constellation() == Constellation.BEIDOU) {
            return issue >= 0 && issue < 240 && issue % 120 == (int) (ownSecondsOfWeek() / 720) % 120;
        }
        // IGS SSR sends only the low eight bits of Galileo's ten.
        return !fnav && (issue == issueOfData || issue == (issueOfData & 0xFF));
    }

    @Override
    public double frequencyHz(int band) {
        return Signals.frequencyHz(satellite.constellation(), band, 0);
    }

    /**
     * IS-GPS-200, 20.3.3.3.3.2; Galileo OS SIS ICD, 5.1.5; BeiDou B1I ICD, 5.2.4.10. These messages say nothing of the
     * newer signals, whose delays are inferred. L5 has L1's, as in IS-GPS-705 without the inter-signal correction. B1C
     * follows its neighbour B1I, and B2a and B2b follow B3I. BeiDou-3 sends no B2I, and repeats TGD1 as TGD2.
     */
    @Override
    public double groupDelayM(int band) {
        double scale = Signals.ionosphereScale(frequencyHz(band));
        double e1DelayS = fnav ? groupDelay1S : groupDelay2S;
        double delayS =
                switch (satellite.constellation()) {
                    case GALILEO ->
                        switch (band) {
                            case 1 -> e1DelayS;
                            case 5 -> e1DelayS + (scale - 1) * groupDelay1S;
                            case 7, 8 -> scale * e1DelayS;
                            default -> Double.NaN;
                        };
                    case BEIDOU ->
                        switch (band) {
                            case 1, 2 -> groupDelay1S;
                            case 7 -> groupDelay2S == groupDelay1S ? 0 : groupDelay2S;
                            case 5, 6, 8 -> 0;
                            default -> Double.NaN;
                        };
                    default -> band <= 2 ? scale * groupDelay1S : band == 5 ? groupDelay1S : Double.NaN;
                };
        return delayS * SPEED_OF_LIGHT_M_PER_S;
    }

    /**
     * What to add to the group delays when the clock is a final product's. Those are for Galileo's E1 with E5a and for
     * BeiDou's B1I with B3I, where the broadcast clocks are for E1 with E5b and for B3I alone.
     */
    public double preciseClockDelayM() {
        return SPEED_OF_LIGHT_M_PER_S
                * switch (satellite.constellation()) {
                    case GALILEO -> fnav ? 0 : groupDelay1S - groupDelay2S;
                    case BEIDOU ->
                        -groupDelay1S
                                / (1
                                        - Signals.ionosphereScale(frequencyHz(2))
                                                / Signals.ionosphereScale(frequencyHz(6)));
                    default -> 0;
                };
    }

    /** IS-GPS-200, table 20-IV; for geostationary BeiDou, the B1I ICD, table 5-11. */
    @Override
    public Sample at(long atGpsNs) {
        KeplerElements k = elements;
        boolean beidou = satellite.constellation() == Constellation.BEIDOU;
        double gm = fitsForwards() ? GM_M3_PER_S2 : GPS_GM_M3_PER_S2;
        double earthRate = beidou ? BEIDOU_EARTH_RATE_RAD_PER_S : EARTH_RATE_RAD_PER_S;
        double ageS = GpsTime.seconds(atGpsNs - gpsNs);
        double axisM = k.sqrtA() * k.sqrtA();
        double e = k.eccentricity();

        double anomaly =
                eccentricAnomalyRad(k.m0Rad() + (sqrt(gm / (axisM * axisM * axisM)) + k.deltaNRadPerS()) * ageS, e);
        double sinE = sin(anomaly);
        double cosE = cos(anomaly);
        double argument = atan2(sqrt(1 - e * e) * sinE, cosE - e) + k.perigeeRad();
        double sin2 = sin(2 * argument);
        double cos2 = cos(2 * argument);
        double radiusM = axisM * (1 - e * cosE) + k.crsM() * sin2 + k.crcM() * cos2;
        double inclination = k.i0Rad() + k.iDotRadPerS() * ageS + k.cisRad() * sin2 + k.cicRad() * cos2;
        Vector3 inPlaneM = new Vector3(radiusM, 0, 0).turnedAboutZ(argument + k.cusRad() * sin2 + k.cucRad() * cos2);

        double node = k.omega0Rad() + k.omegaDotRadPerS() * ageS - earthRate * ownSecondsOfWeek();
        Vector3 inertialM = turnedAboutX(inPlaneM, inclination).turnedAboutZ(node);
        if (satellite.isBeidouGeo()) {
            inertialM = turnedAboutX(inertialM, BEIDOU_GEO_TILT_RAD);
        }
        double relativityM = -2 * sqrt(gm) * k.sqrtA() * e * sinE / SPEED_OF_LIGHT_M_PER_S;
        return new Sample(inertialM.turnedAboutZ(-earthRate * ageS), polynomialClockM(atGpsNs) + relativityM);
    }

    /** The clock without its periodic relativistic term. */
    public double polynomialClockM(long atGpsNs) {
        return clock.offsetS(atGpsNs) * SPEED_OF_LIGHT_M_PER_S;
    }

    private double ownSecondsOfWeek() {
        return GpsTime.secondsOfWeek(gpsNs - satellite.constellation().weekLagNs());
    }

    private static double eccentricAnomalyRad(double meanRad, double eccentricity) {
        double anomaly = meanRad;
        double step = 1;
        for (int round = 0; round < 12 && abs(step) > 1e-13; round++) {
            step = (anomaly - eccentricity * sin(anomaly) - meanRad) / (1 - eccentricity * cos(anomaly));
            anomaly -= step;
        }
        return anomaly;
    }

    private static Vector3 turnedAboutX(Vector3 v, double angleRad) {
        double c = cos(angleRad);
        double s = sin(angleRad);
        return new Vector3(v.x(), c * v.y() - s * v.z(), s * v.y() + c * v.z());
    }
}
