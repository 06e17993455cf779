package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import org.jspecify.annotations.Nullable;

/** RTCM 3 ephemerides: messages 1019, 1020, 1042, 1044, 1045 and 1046. */
final class RtcmEphemerides {
    /** The 1024 weeks from August 2012, in which a short week is placed when nothing else dates the stream. */
    private static final int FIRST_SHORT_WEEK = 1700;

    private static final int GALILEO_FIRST_WEEK = 1024;

    private RtcmEphemerides() {}

    static boolean handles(int type) {
        return type == 1019 || type == 1020 || type == 1042 || (type >= 1044 && type <= 1046);
    }

    /** With the stream's time known, the week fields are ignored: real streams have been seen with wrong ones. */
    static @Nullable Ephemeris decode(int type, Bits b, long nowGpsNs) {
        return switch (type) {
            case 1019 -> gps(b, nowGpsNs);
            case 1020 -> nowGpsNs == 0 ? null : glonass(b, nowGpsNs);
            case 1042 -> beidou(b, nowGpsNs);
            case 1044 -> nowGpsNs == 0 ? null : qzss(b, nowGpsNs);
            default -> galileo(b, type == 1045, nowGpsNs);
        };
    }

    private static Ephemeris gps(Bits b, long nowGpsNs) {
        Satellite satellite = new Satellite(Constellation.GPS, b.count(6)); // DF009
        int week = FIRST_SHORT_WEEK + Math.floorMod(b.count(10) - FIRST_SHORT_WEEK, 1024); // DF076
        EphemerisFields f = new EphemerisFields();
        boolean accurate = b.count(4) != NavigationMessages.GPS_NO_ACCURACY; // DF077
        f.iDot = b.skip(2).angle(14, -43); // DF079
        f.issue = b.count(8); // DF071
        NavigationMessages.gpsClock(b, f); // DF081 to DF084
        NavigationMessages.gpsSecondSubframe(b.skip(10), f); // DF086 to DF093
        NavigationMessages.gpsThirdSubframe(b, f); // DF094 to DF100
        f.groupDelay1 = b.signed(8, -31); // DF101
        f.healthy = b.count(6) == 0 && accurate; // DF102
        return f.build(satellite, orMidweek(nowGpsNs, week));
    }

    private static Ephemeris qzss(Bits b, long nowGpsNs) {
        Satellite satellite = new Satellite(Constellation.QZSS, b.count(4)); // DF429
        EphemerisFields f = new EphemerisFields();
        NavigationMessages.gpsClock(b, f); // DF430 to DF433
        f.issue = b.count(8); // DF434
        NavigationMessages.gpsSecondSubframe(b, f); // DF435 to DF442
        NavigationMessages.gpsThirdSubframe(b, f); // DF443 to DF449
        f.iDot = b.angle(14, -43); // DF450
        boolean accurate = b.skip(12).count(4) != NavigationMessages.GPS_NO_ACCURACY; // DF453
        f.healthy = KeplerEphemeris.isHealthy(satellite, b.count(6)) && accurate; // DF454
        f.groupDelay1 = b.signed(8, -31); // DF455
        return f.build(satellite, nowGpsNs);
    }

    private static Ephemeris galileo(Bits b, boolean fnav, long nowGpsNs) {
        Satellite satellite = new Satellite(Constellation.GALILEO, b.count(6)); // DF252
        int week = GALILEO_FIRST_WEEK + b.count(12); // DF289
        EphemerisFields f = new EphemerisFields();
        f.fnav = fnav;
        f.issue = b.count(10); // DF290
        boolean accurate = b.count(8) != NavigationMessages.GALILEO_NO_ACCURACY; // DF291, DF286
        f.iDot = b.angle(14, -43); // DF292
        f.tocS = 60.0 * b.count(14); // DF293
        f.af2 = b.signed(6, -59);
        f.af1 = b.signed(21, -46);
        f.af0 = b.signed(31, -34);
        NavigationMessages.orbitShape(b, f); // DF297 to DF303
        f.toeS = 60.0 * b.count(14); // DF304
        NavigationMessages.gpsThirdSubframe(b, f); // DF305 to DF311
        f.groupDelay1 = b.signed(10, -32); // DF312
        f.groupDelay2 = fnav ? 0 : b.signed(10, -32); // DF313
        f.healthy = b.count(fnav ? 3 : 6) == 0 && accurate;
        return f.build(satellite, orMidweek(nowGpsNs, week));
    }

    private static Ephemeris beidou(Bits b, long nowGpsNs) {
        Satellite satellite = new Satellite(Constellation.BEIDOU, b.count(6)); // DF488
        int week = GpsTime.BEIDOU_FIRST_WEEK + b.count(13); // DF489
        EphemerisFields f = new EphemerisFields();
        f.iDot = b.skip(4).angle(14, -43); // DF491
        f.issue = b.count(5); // DF492
        f.tocS = b.unsigned(17, 3); // DF493
        f.af2 = b.signed(11, -66);
        f.af1 = b.signed(22, -50);
        f.af0 = b.signed(24, -33);
        f.crs = b.skip(5).signed(18, -6); // DF498
        NavigationMessages.beidouShape(b, f); // DF499 to DF504
        f.toeS = b.unsigned(17, 3); // DF505
        f.cic = b.signed(18, -31);
        f.omega0 = b.angle(32, -31);
        f.cis = b.signed(18, -31);
        f.i0 = b.angle(32, -31);
        f.crc = b.signed(18, -6);
        f.perigee = b.angle(32, -31);
        f.omegaDot = b.angle(24, -43);
        f.groupDelay1 = b.signed(10) * 1e-10; // DF513
        f.groupDelay2 = b.signed(10) * 1e-10; // DF514
        f.healthy = !b.flag(); // DF515
        return f.build(satellite, orMidweek(nowGpsNs, week));
    }

    private static Ephemeris glonass(Bits b, long nowGpsNs) {
        Satellite satellite = new Satellite(Constellation.GLONASS, b.count(6)); // DF038
        int channel = b.count(5) - 7; // DF040
        boolean healthy = !b.skip(16).flag(); // DF108
        long gpsNs = GlonassEphemeris.ofMoscowTime(b.skip(1).count(7) * 900L * NS_PER_S, nowGpsNs); // DF110
        double[][] axes = new double[3][];
        for (int axis = 0; axis < 3; axis++) {
            double velocity = b.signAndSize(24, -20); // DF111 to DF119
            axes[axis] = new double[] {b.signAndSize(27, -11), velocity, b.signAndSize(5, -30)};
        }
        double gamma = b.skip(1).signAndSize(11, -40); // DF121
        healthy &= !b.skip(2).flag(); // DF123: ln
        double tauS = b.signAndSize(22, -30); // DF124
        return GlonassEphemeris.ofKilometres(
                satellite, channel, healthy, axes, new ClockPolynomial(gpsNs, -tauS, gamma, 0));
    }

    private static long orMidweek(long nowGpsNs, int week) {
        return nowGpsNs != 0 ? nowGpsNs : week * WEEK_NS + WEEK_NS / 2;
    }
}
