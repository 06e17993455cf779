package io.fleetfix.positioning.gnss.orbit;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;

/**
 * A GLONASS state vector in PZ-90.11, which agrees with the other systems' frames to centimetres.
 *
 * @param channel the frequency channel, from -7 to 13
 * @param accelerationMPerS2 the pull of the Sun and Moon
 * @param clock bias −τn and drift +γn; these include the relativistic term
 */
public record GlonassEphemeris(
        Satellite satellite,
        long gpsNs,
        int channel,
        boolean healthy,
        Vector3 positionM,
        Vector3 velocityMPerS,
        Vector3 accelerationMPerS2,
        ClockPolynomial clock)
        implements Ephemeris {

    /** GLONASS counts its day in Moscow time, this far ahead of UTC. */
    private static final long MOSCOW_NS = 3 * 3600 * NS_PER_S;

    private static final long VALID_NS = 1830 * NS_PER_S;
    private static final double GM_M3_PER_S2 = 3.986004418e14;
    private static final double RADIUS_M = 6_378_136.0;
    private static final double J2 = 1.08262575e-3;
    private static final double RATE_RAD_PER_S = 7.292115e-5;
    private static final double STEP_S = 90;

    public GlonassEphemeris {
        Require.time(gpsNs);
        Require.that(satellite.constellation() == Constellation.GLONASS, "a state vector is for GLONASS only");
        Require.that(channel >= -7 && channel <= 13, "the GLONASS channel is out of range");
        Require.within(3e6, "the GLONASS orbit's radius, less its nominal value,", positionM.norm() - 25.5e6);
        Require.within(6000, "the GLONASS velocity", velocityMPerS.norm());
        Require.within(1e-3, "the GLONASS acceleration", accelerationMPerS2.norm());
    }

    /** From position, velocity and acceleration on each of x, y and z, in kilometres, as they are broadcast. */
    public static GlonassEphemeris ofKilometres(
            Satellite satellite, int channel, boolean healthy, double[][] axes, ClockPolynomial clock) {
        Vector3[] metres = new Vector3[3];
        Arrays.setAll(metres, k -> new Vector3(axes[0][k], axes[1][k], axes[2][k]).times(1000));
        return new GlonassEphemeris(satellite, clock.gpsNs(), channel, healthy, metres[0], metres[1], metres[2], clock);
    }

    /** The GPS time nearest to the reference at which it is this time of day in Moscow. */
    public static long ofMoscowTime(long timeOfDayNs, long referenceGpsNs) {
        return GpsTime.ofUtc(GpsTime.nearest(timeOfDayNs - MOSCOW_NS, DAY_NS, GpsTime.toUtc(referenceGpsNs)));
    }

    @Override
    public long validFromGpsNs() {
        return gpsNs - VALID_NS;
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + VALID_NS;
    }

    @Override
    public int size() {
        return 16;
    }

    /** The issue is tb, the number of quarter hours since midnight in Moscow. */
    @Override
    public boolean hasIssue(int issue) {
        return issue == Math.round(GpsTime.secondsOfDay(GpsTime.toUtc(gpsNs) + MOSCOW_NS) / 900);
    }

    @Override
    public double frequencyHz(int band) {
        return Signals.frequencyHz(Constellation.GLONASS, band, channel);
    }

    @Override
    public double groupDelayM(int band) {
        return band == 1 ? 0 : Double.NaN;
    }

    /** Fourth-order Runge-Kutta on the equations of the GLONASS ICD 5.1, A.3.1.2. */
    @Override
    public Sample at(long atGpsNs) {
        Vector3 r = positionM;
        Vector3 v = velocityMPerS;
        double leftS = GpsTime.seconds(atGpsNs - gpsNs);
        while (leftS != 0) {
            double h = Math.copySign(min(STEP_S, abs(leftS)), leftS);
            Vector3 a1 = acceleration(r, v);
            Vector3 v2 = v.plus(a1.times(h / 2));
            Vector3 a2 = acceleration(r.plus(v.times(h / 2)), v2);
            Vector3 v3 = v.plus(a2.times(h / 2));
            Vector3 a3 = acceleration(r.plus(v2.times(h / 2)), v3);
            Vector3 v4 = v.plus(a3.times(h));
            Vector3 a4 = acceleration(r.plus(v3.times(h)), v4);
            r = r.plus(v.plus(v2.plus(v3).times(2)).plus(v4).times(h / 6));
            v = v.plus(a1.plus(a2.plus(a3).times(2)).plus(a4).times(h / 6));
            leftS -= h;
        }
        return new Sample(r, clock.offsetS(atGpsNs) * SPEED_OF_LIGHT_M_PER_S);
    }

    private Vector3 acceleration(Vector3 r, Vector3 v) {
        double r2 = r.dot(r);
        double central = GM_M3_PER_S2 / (r2 * sqrt(r2));
        double oblate = 1.5 * J2 * central * RADIUS_M * RADIUS_M / r2;
        double inward = -central - oblate * (1 - 5 * r.z() * r.z() / r2);
        double spin = RATE_RAD_PER_S * RATE_RAD_PER_S;
        return accelerationMPerS2.plus(new Vector3(
                (inward + spin) * r.x() + 2 * RATE_RAD_PER_S * v.y(),
                (inward + spin) * r.y() - 2 * RATE_RAD_PER_S * v.x(),
                (inward - 2 * oblate) * r.z()));
    }
}
