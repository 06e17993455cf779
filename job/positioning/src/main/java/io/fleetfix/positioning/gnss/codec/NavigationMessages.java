package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The layouts of the satellites' own messages. Each decoder answers null if its pages are not of one issue. */
final class NavigationMessages {
    static final int GALILEO_NO_ACCURACY = 255;
    static final int GPS_NO_ACCURACY = 15;

    /** The ephemeris bits of D2's pages 3 to 10: how many to skip, and how many to take. */
    private static final int[][] D2_SLICES = {{38, 28}, {0, 64}, {0, 64}, {0, 64}, {0, 64}, {0, 66}, {0, 64}, {0, 19}};

    private NavigationMessages() {}

    /** IS-GPS-200, figure 20-1: words 3 to 10 of subframes 1 to 3. */
    static @Nullable Ephemeris gps(Satellite satellite, List<Bits> subframes, long nowGpsNs) {
        EphemerisFields f = new EphemerisFields();
        Bits b = subframes.get(0);
        boolean accurate = b.skip(12).count(4) != GPS_NO_ACCURACY;
        f.healthy = KeplerEphemeris.isHealthy(satellite, b.count(6)) && accurate;
        f.groupDelay1 = b.skip(90).signed(8, -31);
        f.issue = b.count(8);
        gpsClock(b, f);
        int secondIssue = subframes.get(1).count(8);
        gpsSecondSubframe(subframes.get(1), f);
        gpsThirdSubframe(subframes.get(2), f);
        int thirdIssue = subframes.get(2).count(8);
        f.iDot = subframes.get(2).angle(14, -43);
        return f.issue == secondIssue && f.issue == thirdIssue ? f.build(satellite, nowGpsNs) : null;
    }

    /** RTCM repeats this group of fields, and the next four, in the same order. */
    static void gpsClock(Bits b, EphemerisFields f) {
        f.tocS = b.unsigned(16, 4);
        f.af2 = b.signed(8, -55);
        f.af1 = b.signed(16, -43);
        f.af0 = b.signed(22, -31);
    }

    static void orbitShape(Bits b, EphemerisFields f) {
        f.crs = b.signed(16, -5);
        shape(b, f, 16, -29);
    }

    static void beidouShape(Bits b, EphemerisFields f) {
        shape(b, f, 18, -31);
    }

    static void gpsSecondSubframe(Bits b, EphemerisFields f) {
        orbitShape(b, f);
        f.toeS = b.unsigned(16, 4);
    }

    static void gpsThirdSubframe(Bits b, EphemerisFields f) {
        f.cic = b.signed(16, -29);
        f.omega0 = b.angle(32, -31);
        f.cis = b.signed(16, -29);
        f.i0 = b.angle(32, -31);
        f.crc = b.signed(16, -5);
        f.perigee = b.angle(32, -31);
        f.omegaDot = b.angle(24, -43);
    }

    /** IS-GPS-200, table 20-X. */
    static Klobuchar klobuchar(Bits b, long nowGpsNs) {
        return new Klobuchar(
                nowGpsNs,
                new double[] {b.signed(8, -30), b.signed(8, -27), b.signed(8, -24), b.signed(8, -24)},
                new double[] {b.signed(8, 11), b.signed(8, 14), b.signed(8, 16), b.signed(8, 16)});
    }

    /** Galileo OS SIS ICD, section 4.3.5: I/NAV words 1 to 5, after their type. */
    static @Nullable Ephemeris galileo(Satellite satellite, List<Bits> words, long nowGpsNs) {
        EphemerisFields f = new EphemerisFields();
        f.issue = words.get(0).count(10);
        if (words.subList(1, 4).stream().anyMatch(word -> word.count(10) != f.issue)) {
            return null;
        }
        Bits b = words.get(0);
        f.toeS = 60.0 * b.count(14);
        f.m0 = b.angle(32, -31);
        f.e = b.unsigned(32, -33);
        f.sqrtA = b.unsigned(32, -19);
        b = words.get(1);
        f.omega0 = b.angle(32, -31);
        f.i0 = b.angle(32, -31);
        f.perigee = b.angle(32, -31);
        f.iDot = b.angle(14, -43);
        b = words.get(2);
        f.omegaDot = b.angle(24, -43);
        f.deltaN = b.angle(16, -43);
        f.cuc = b.signed(16, -29);
        f.cus = b.signed(16, -29);
        f.crc = b.signed(16, -5);
        f.crs = b.signed(16, -5);
        boolean accurate = b.count(8) != GALILEO_NO_ACCURACY;
        b = words.get(3).skip(6);
        f.cic = b.signed(16, -29);
        f.cis = b.signed(16, -29);
        f.tocS = 60.0 * b.count(14);
        f.af0 = b.signed(31, -34);
        f.af1 = b.signed(21, -46);
        f.af2 = b.signed(6, -59);
        b = words.get(4).skip(41);
        f.groupDelay1 = b.signed(10, -32);
        f.groupDelay2 = b.signed(10, -32);
        f.healthy = b.count(6) == 0 && accurate;
        return f.build(satellite, nowGpsNs);
    }

    /** BeiDou B1I ICD, figures 5-8 to 5-10. */
    static @Nullable Ephemeris beidouD1(Satellite satellite, List<Bits> subframes, long nowGpsNs) {
        if (!consecutive(subframes, 6)) {
            return null;
        }
        EphemerisFields f = new EphemerisFields();
        Bits b = subframes.get(0);
        beidouStatus(b, f);
        f.af2 = b.skip(64).signed(11, -66);
        f.af0 = b.signed(24, -33);
        f.af1 = b.signed(22, -50);
        f.issue = b.count(5);
        b = new Bits(new BitString()
                .copy(subframes.get(1), 186)
                .copy(subframes.get(2), 186)
                .bytes());
        f.deltaN = b.angle(16, -43);
        f.cuc = b.signed(18, -31);
        f.m0 = b.angle(32, -31);
        f.e = b.unsigned(32, -33);
        f.cus = b.signed(18, -31);
        f.crc = b.signed(18, -6);
        f.crs = b.signed(18, -6);
        f.sqrtA = b.unsigned(32, -19);
        f.toeS = b.unsigned(17, 3);
        f.i0 = b.angle(32, -31);
        f.cic = b.signed(18, -31);
        f.omegaDot = b.angle(24, -43);
        f.cis = b.signed(18, -31);
        f.iDot = b.angle(14, -43);
        f.omega0 = b.angle(32, -31);
        f.perigee = b.angle(32, -31);
        return f.toeS == f.tocS ? f.build(satellite, nowGpsNs) : null;
    }

    /** BeiDou B1I ICD, figure 5-14. Fields run across pages, so the pages are joined first. */
    static @Nullable Ephemeris beidouD2(Satellite satellite, List<Bits> pages, long nowGpsNs) {
        if (!consecutive(pages, 3)) {
            return null;
        }
        EphemerisFields f = new EphemerisFields();
        beidouStatus(pages.get(0).skip(4), f);
        BitString joined = new BitString();
        for (int i = 0; i < D2_SLICES.length; i++) {
            joined.copy(pages.get(i + 2).skip(4 + D2_SLICES[i][0]), D2_SLICES[i][1]);
        }
        Bits b = new Bits(joined.bytes());
        f.af0 = b.signed(24, -33);
        f.af1 = b.signed(22, -50);
        f.af2 = b.signed(11, -66);
        f.issue = b.count(5);
        f.deltaN = b.angle(16, -43);
        f.cuc = b.signed(18, -31);
        f.m0 = b.angle(32, -31);
        f.cus = b.signed(18, -31);
        f.e = b.unsigned(32, -33);
        f.sqrtA = b.unsigned(32, -19);
        f.cic = b.signed(18, -31);
        f.cis = b.signed(18, -31);
        f.toeS = b.unsigned(17, 3);
        f.i0 = b.angle(32, -31);
        f.crc = b.signed(18, -6);
        f.crs = b.signed(18, -6);
        f.omegaDot = b.angle(24, -43);
        f.omega0 = b.angle(32, -31);
        f.perigee = b.angle(32, -31);
        f.iDot = b.angle(14, -43);
        return f.toeS == f.tocS ? f.build(satellite, nowGpsNs) : null;
    }

    /** GLONASS ICD 5.1, table 4.6: strings 1 to 4. The receiver puts the frame's number in the fourth word. */
    static @Nullable Ephemeris glonass(Satellite satellite, int channel, List<Bits> strings, long nowGpsNs) {
        strings.get(0).skip(21);
        boolean healthy = !strings.get(1).skip(5).flag();
        int quarterHours = strings.get(1).skip(3).count(7);
        strings.get(1).skip(5);
        double gamma = strings.get(2).skip(6).signAndSize(11, -40);
        healthy &= !strings.get(2).skip(3).flag();
        double tauS = strings.get(3).skip(5).signAndSize(22, -30);
        double[][] axes = new double[3][];
        Set<Long> frames = new HashSet<>(List.of(strings.get(3).skip(69).unsigned(32)));
        for (int axis = 0; axis < 3; axis++) {
            Bits b = strings.get(axis);
            double velocity = b.signAndSize(24, -20);
            double acceleration = b.signAndSize(5, -30);
            axes[axis] = new double[] {b.signAndSize(27, -11), velocity, acceleration};
            frames.add(b.skip(19).unsigned(32));
        }
        if (frames.size() > 1) {
            return null;
        }
        long gpsNs = GlonassEphemeris.ofMoscowTime(quarterHours * 900L * NS_PER_S, nowGpsNs);
        return GlonassEphemeris.ofKilometres(
                satellite, channel, healthy, axes, new ClockPolynomial(gpsNs, -tauS, gamma, 0));
    }

    private static void shape(Bits b, EphemerisFields f, int harmonicBits, int harmonicExponent) {
        f.deltaN = b.angle(16, -43);
        f.m0 = b.angle(32, -31);
        f.cuc = b.signed(harmonicBits, harmonicExponent);
        f.e = b.unsigned(32, -33);
        f.cus = b.signed(harmonicBits, harmonicExponent);
        f.sqrtA = b.unsigned(32, -19);
    }

    private static void beidouStatus(Bits b, EphemerisFields f) {
        f.healthy = !b.flag();
        f.tocS = b.skip(22).unsigned(17, 3);
        f.groupDelay1 = b.signed(10) * 1e-10;
        f.groupDelay2 = b.signed(10) * 1e-10;
    }

    /** BeiDou's pages carry no issue. They belong together if they were sent one after the other. */
    private static boolean consecutive(List<Bits> pages, int spacingS) {
        int firstS = pages.get(0).count(20);
        return IntStream.range(1, pages.size()).allMatch(i -> pages.get(i).count(20) == firstS + i * spacingS);
    }
}
