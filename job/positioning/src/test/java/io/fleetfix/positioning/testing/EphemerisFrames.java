package io.fleetfix.positioning.testing;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.BitString;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;

/** A recording's ephemerides as RTCM 3, for the ways in that take no RINEX. */
public final class EphemerisFrames {
    private final BitString bits = new BitString();

    private EphemerisFrames() {}

    /** Message 1019 or 1046. Any other than GPS's or Galileo's I/NAV gives no bytes. */
    public static byte[] rtcm(KeplerEphemeris ephemeris) {
        return switch (ephemeris.satellite().constellation()) {
            case GPS -> Frames.rtcm(new EphemerisFrames().gps(ephemeris));
            case GALILEO -> ephemeris.fnav() ? new byte[0] : Frames.rtcm(new EphemerisFrames().galileo(ephemeris));
            default -> new byte[0];
        };
    }

    private BitString gps(KeplerEphemeris ephemeris) {
        ClockPolynomial clock = ephemeris.clock();
        bits.put(1019, 12).put(ephemeris.satellite().number(), 6);
        bits.put(GpsTime.week(ephemeris.gpsNs()), 10).put(0, 6);
        angle(ephemeris.elements().iDotRadPerS(), 14, -43);
        bits.put(ephemeris.issueOfData(), 8);
        put(GpsTime.secondsOfWeek(clock.gpsNs()), 16, 4);
        put(clock.driftRateSPerS2(), 8, -55).put(clock.driftSPerS(), 16, -43).put(clock.biasS(), 22, -31);
        bits.put(ephemeris.issueOfData(), 10);
        orbit(ephemeris, 16, 16).put(ephemeris.groupDelay1S(), 8, -31);
        return bits.put(ephemeris.healthy() ? 0 : 63, 6).put(0, 2);
    }

    private BitString galileo(KeplerEphemeris ephemeris) {
        ClockPolynomial clock = ephemeris.clock();
        bits.put(1046, 12).put(ephemeris.satellite().number(), 6);
        bits.put(GpsTime.week(ephemeris.gpsNs()) - 1024, 12);
        bits.put(ephemeris.issueOfData(), 10).put(107, 8);
        angle(ephemeris.elements().iDotRadPerS(), 14, -43).put(GpsTime.secondsOfWeek(clock.gpsNs()) / 60, 14, 0);
        put(clock.driftRateSPerS2(), 6, -59).put(clock.driftSPerS(), 21, -46).put(clock.biasS(), 31, -34);
        orbit(ephemeris, 14, 60).put(ephemeris.groupDelay1S(), 10, -32).put(ephemeris.groupDelay2S(), 10, -32);
        return bits.put(ephemeris.healthy() ? 0 : 63, 6).put(0, 2);
    }

    private EphemerisFrames orbit(KeplerEphemeris ephemeris, int timeBits, int timeUnitS) {
        KeplerElements e = ephemeris.elements();
        put(e.crsM(), 16, -5).angle(e.deltaNRadPerS(), 16, -43).angle(e.m0Rad(), 32, -31);
        put(e.cucRad(), 16, -29).put(e.eccentricity(), 32, -33).put(e.cusRad(), 16, -29);
        put(e.sqrtA(), 32, -19).put(GpsTime.secondsOfWeek(ephemeris.gpsNs()) / timeUnitS, timeBits, 0);
        put(e.cicRad(), 16, -29).angle(e.omega0Rad(), 32, -31).put(e.cisRad(), 16, -29);
        angle(e.i0Rad(), 32, -31).put(e.crcM(), 16, -5).angle(e.perigeeRad(), 32, -31);
        return angle(e.omegaDotRadPerS(), 24, -43);
    }

    private EphemerisFrames angle(double valueRad, int width, int exponent) {
        return put(valueRad / Math.PI, width, exponent);
    }

    private EphemerisFrames put(double value, int width, int exponent) {
        bits.put(Math.round(Math.scalb(value, -exponent)), width);
        return this;
    }
}
