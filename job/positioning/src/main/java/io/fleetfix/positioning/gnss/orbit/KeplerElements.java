package io.fleetfix.positioning.gnss.orbit;

import io.fleetfix.positioning.gnss.Require;

/** The orbit parameters that GPS, QZSS, Galileo and BeiDou broadcast, named as in IS-GPS-200, table 20-II. */
public record KeplerElements(
        double sqrtA,
        double eccentricity,
        double m0Rad,
        double deltaNRadPerS,
        double omega0Rad,
        double omegaDotRadPerS,
        double i0Rad,
        double iDotRadPerS,
        double perigeeRad,
        double cucRad,
        double cusRad,
        double crcM,
        double crsM,
        double cicRad,
        double cisRad) {

    public KeplerElements {
        Require.that(sqrtA > 4000 && sqrtA < 7000, "the orbit's semi-major axis is out of range");
        Require.that(eccentricity >= 0 && eccentricity < 0.5, "the orbit's eccentricity is out of range");
        Require.within(7, "an orbit angle", m0Rad, omega0Rad, i0Rad, perigeeRad);
        Require.within(1e-4, "an orbit rate", deltaNRadPerS, omegaDotRadPerS, iDotRadPerS);
        Require.within(1e-3, "an orbit's angular harmonic", cucRad, cusRad, cicRad, cisRad);
        Require.within(1e4, "an orbit's radial harmonic", crcM, crsM);
    }
}
