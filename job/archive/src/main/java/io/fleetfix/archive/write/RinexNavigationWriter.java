package io.fleetfix.archive.write;

import static io.fleetfix.archive.write.RinexText.format;
import static io.fleetfix.archive.write.RinexText.headerLine;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.time.format.DateTimeFormatter;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;

/** Writes ephemerides as a RINEX 3.04 navigation file, so that other programs can be run on simulated data. */
public final class RinexNavigationWriter {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(" uuuu MM dd HH mm ss", Locale.ROOT);

    /** The format needs an accuracy, which an ephemeris does not keep. These are the values most often sent. */
    private static final double ACCURACY_M = 2;

    private static final double GALILEO_ACCURACY_M = 3.12;

    /** Galileo's "data sources": the message that the record came in, and the pair of signals that its clock is for. */
    private static final int INAV_SOURCES = 0b10_0000_0101;

    private static final int FNAV_SOURCES = 0b01_0000_0010;

    /** A health word that every constellation reads as unusable. */
    private static final int UNHEALTHY = 0b111111;

    private RinexNavigationWriter() {}

    /** The whole file: each ephemeris once, and the first Klobuchar model. Other kinds of correction are left out. */
    public static String text(Collection<? extends Correction> corrections) {
        String ionosphere = "";
        Set<String> records = new LinkedHashSet<>();
        for (Correction correction : corrections) {
            if (correction instanceof KeplerEphemeris kepler) {
                records.add(kepler(kepler));
            } else if (correction instanceof GlonassEphemeris glonass) {
                records.add(glonass(glonass));
            } else if (correction instanceof Klobuchar model && ionosphere.isEmpty()) {
                ionosphere = coefficients("GPSA", model.alpha()) + coefficients("GPSB", model.beta());
            }
        }
        return RinexText.opening("NAVIGATION DATA") + ionosphere + RinexText.END_OF_HEADER + String.join("", records);
    }

    private static String coefficients(String name, double[] c) {
        return headerLine(format("%s %12.4E%12.4E%12.4E%12.4E", name, c[0], c[1], c[2], c[3]), "IONOSPHERIC CORR");
    }

    private static String kepler(KeplerEphemeris ephemeris) {
        Constellation system = ephemeris.satellite().constellation();
        boolean galileo = system == Constellation.GALILEO;
        boolean beidou = system == Constellation.BEIDOU;
        KeplerElements k = ephemeris.elements();
        ClockPolynomial clock = ephemeris.clock();
        long toeNs = ephemeris.gpsNs() - system.weekLagNs();
        double toeS = GpsTime.secondsOfWeek(toeNs);
        int week = GpsTime.week(toeNs) - (beidou ? GpsTime.BEIDOU_FIRST_WEEK : 0);
        int sources = !galileo ? 0 : ephemeris.fnav() ? FNAV_SOURCES : INAV_SOURCES;
        double sentS = toeS - GpsTime.seconds(ephemeris.gpsNs() - ephemeris.validFromGpsNs());
        return firstLine(
                        ephemeris.satellite(),
                        clock.gpsNs() - system.weekLagNs(),
                        clock.biasS(),
                        clock.driftSPerS(),
                        clock.driftRateSPerS2())
                + line(ephemeris.issueOfData(), k.crsM(), k.deltaNRadPerS(), k.m0Rad())
                + line(k.cucRad(), k.eccentricity(), k.cusRad(), k.sqrtA())
                + line(toeS, k.cicRad(), k.omega0Rad(), k.cisRad())
                + line(k.i0Rad(), k.crcM(), k.perigeeRad(), k.omegaDotRadPerS())
                + line(k.iDotRadPerS(), sources, week, 0)
                + line(
                        galileo ? GALILEO_ACCURACY_M : ACCURACY_M,
                        ephemeris.healthy() ? 0 : UNHEALTHY,
                        ephemeris.groupDelay1S(),
                        galileo || beidou ? ephemeris.groupDelay2S() : ephemeris.issueOfData())
                + line(sentS, 0);
    }

    private static String glonass(GlonassEphemeris ephemeris) {
        long utcNs = GpsTime.toUtc(ephemeris.gpsNs());
        ClockPolynomial clock = ephemeris.clock();
        Vector3 km = ephemeris.positionM().times(1e-3);
        Vector3 kmPerS = ephemeris.velocityMPerS().times(1e-3);
        Vector3 kmPerS2 = ephemeris.accelerationMPerS2().times(1e-3);
        return firstLine(ephemeris.satellite(), utcNs, clock.biasS(), clock.driftSPerS(), GpsTime.secondsOfWeek(utcNs))
                + line(km.x(), kmPerS.x(), kmPerS2.x(), ephemeris.healthy() ? 0 : 1)
                + line(km.y(), kmPerS.y(), kmPerS2.y(), ephemeris.channel())
                + line(km.z(), kmPerS.z(), kmPerS2.z(), 0);
    }

    private static String firstLine(Satellite satellite, long calendarNs, double... values) {
        return satellite + TIME.format(GpsTime.calendar(calendarNs)) + fields(values);
    }

    private static String line(double... values) {
        return "    " + fields(values);
    }

    private static String fields(double... values) {
        StringBuilder fields = new StringBuilder();
        for (double value : values) {
            fields.append(format("%19.12E", value));
        }
        return fields.append('\n').toString();
    }
}
