package io.fleetfix.archive.write;

import static java.lang.Math.toDegrees;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Solution;

/** Where a vehicle was at a time that a format can write. At 30 m/s, rounding to NMEA's 10 ms is worth up to 15 cm. */
record TrackPoint(long gpsNs, double latDeg, double lonDeg, double heightM) {

    /** Rounds the solution's true time, and moves its position with it. */
    static TrackPoint of(Solution s, long resolutionNs) {
        long trueGpsNs = s.trueGpsNs();
        long gpsNs = (trueGpsNs + resolutionNs / 2) / resolutionNs * resolutionNs;
        Vector3 moveNedM = new Vector3(s.vnMps(), s.veMps(), s.vdMps()).times(GpsTime.seconds(gpsNs - trueGpsNs));
        if (moveNedM.norm() > 0) {
            Vector3 ecefM =
                    Geodetic.ofDegrees(s.latDeg(), s.lonDeg(), s.heightM()).ecefM();
            Geodetic moved = Geodetic.of(LocalFrame.at(ecefM).positionEcefM(moveNedM));
            return new TrackPoint(gpsNs, toDegrees(moved.latRad()), toDegrees(moved.lonRad()), moved.heightM());
        }
        return new TrackPoint(gpsNs, s.latDeg(), s.lonDeg(), s.heightM());
    }

    double aboveSeaLevelM() {
        return heightM - Geoid.heightM(latDeg, lonDeg);
    }
}
