package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;

/** Gathers a Kepler ephemeris's fields, which every format sends in an order of its own. Units are SI and radians. */
final class EphemerisFields {
    int issue;
    boolean healthy;
    boolean fnav;

    /** Seconds of the satellite system's own week. */
    double toeS;

    double tocS;
    double af0;
    double af1;
    double af2;
    double groupDelay1;
    double groupDelay2;
    double sqrtA;
    double e;
    double m0;
    double deltaN;
    double omega0;
    double omegaDot;
    double i0;
    double iDot;
    double perigee;
    double cuc;
    double cus;
    double crc;
    double crs;
    double cic;
    double cis;

    KeplerEphemeris build(Satellite satellite, long nowGpsNs) {
        long lagNs = satellite.constellation().weekLagNs();
        long toeGpsNs = GpsTime.nearest(GpsTime.nanos(toeS) + lagNs, WEEK_NS, nowGpsNs);
        long tocGpsNs = GpsTime.nearest(GpsTime.nanos(tocS) + lagNs, WEEK_NS, toeGpsNs);
        return new KeplerEphemeris(
                satellite,
                toeGpsNs,
                issue,
                healthy,
                fnav,
                new KeplerElements(
                        sqrtA, e, m0, deltaN, omega0, omegaDot, i0, iDot, perigee, cuc, cus, crc, crs, cic, cis),
                new ClockPolynomial(tocGpsNs, af0, af1, af2),
                groupDelay1,
                groupDelay2);
    }
}
