package io.fleetfix.service.testing;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.stream.Stream;

/** Places around one town, and the RTCM of a base that sees the same few satellites anywhere. */
public final class BaseFrames {
    public static final long GPS_NS = GpsTime.ofWeek(2400, 100);
    private static final LocalFrame TOWN =
            LocalFrame.at(Geodetic.ofDegrees(48.13, 11.57, 520).ecefM());
    private static final double CODE_M = 2.2e7;

    private BaseFrames() {}

    public static Geodetic place(double northKm, double eastKm) {
        Geodetic place = Geodetic.of(TOWN.positionEcefM(new Vector3(1000 * northKm, 1000 * eastKm, 0)));
        return new Geodetic(place.latRad(), place.lonRad(), TOWN.place().heightM());
    }

    /** The station's position, and then one epoch of G01 to G05 on L1. */
    public static byte[] frames(int stationId, Geodetic place, int second) {
        List<Observation> signals = Stream.of("G01", "G02", "G03", "G04", "G05")
                .map(name -> new Observation(
                        Satellite.parse(name), "1C", CODE_M, CODE_M / 0.190293673, Double.NaN, 45, 100, false))
                .toList();
        return RtcmWriter.frames(stationId, place.ecefM(), new Epoch(GPS_NS + GpsTime.nanos(second), signals));
    }
}
