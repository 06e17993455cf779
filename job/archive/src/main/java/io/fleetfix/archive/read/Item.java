package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One record of a file: an epoch, corrections, IMU samples, or a table's row.
 *
 * @param gpsNs when it would have been known live, before any latency
 * @param source the name that the file gives its corrections; empty if none
 * @param antennaEcefM the position that the file states for its receiver
 * @param stationId the number that an RTCM stream gives its station; else 0
 * @param antennaType as the file names it; empty if it does not
 * @param virtual whether the file says that a network computed the epoch
 * @param row a table's values after its time, in the order of its format
 * @param sensors what a receiver's own IMU and its vehicle's wheels measured; null for any other record
 */
public record Item(
        long gpsNs,
        String source,
        @Nullable Epoch epoch,
        @Nullable Vector3 antennaEcefM,
        int stationId,
        String antennaType,
        boolean virtual,
        List<Correction> corrections,
        double[] row,
        Payload.@Nullable Imu sensors) {

    /** Its place in an IMU table's row, after the forces and rates, if the table has that column. NaN for an empty cell. */
    public static final int WHEEL_SPEED = 6;

    /** A signal left its satellite before its epoch, and an epoch sees only what arrived some seconds before it. */
    static final long LEAD_NS = 60 * NS_PER_S;

    private static final double[] NO_ROW = {};

    static Item of(Epoch epoch, Station station) {
        return new Item(
                epoch.gpsNs(),
                "",
                epoch,
                station.ecefM(),
                station.id(),
                station.antennaType(),
                station.virtual(),
                List.of(),
                NO_ROW,
                null);
    }

    Item with(Epoch other) {
        return of(other, new Station(stationId, antennaEcefM, antennaType, virtual));
    }

    static Item ofRow(long gpsNs, double[] row) {
        return new Item(gpsNs, "", null, null, 0, "", false, List.of(), row, null);
    }

    /** A track's row: latitude and longitude in degrees, and height. */
    static Item ofPosition(long gpsNs, Vector3 ecefM) {
        Geodetic place = Geodetic.of(ecefM);
        return ofRow(
                gpsNs, new double[] {Math.toDegrees(place.latRad()), Math.toDegrees(place.lonRad()), place.heightM()});
    }

    static Item ofSensors(long gpsNs, Payload.Imu batch) {
        return new Item(gpsNs, "", null, null, 0, "", false, List.of(), NO_ROW, batch);
    }

    static Item at(long gpsNs, String source, List<? extends Correction> corrections) {
        return new Item(gpsNs, source, null, null, 0, "", false, List.copyOf(corrections), NO_ROW, null);
    }

    /** Corrections that are known from the start of the first one's validity. */
    static Item of(String source, List<? extends Correction> corrections) {
        return at(corrections.get(0).validFromGpsNs(), source, corrections);
    }

    /** Products that are known a little before their validity starts, so that they serve from its first epoch. */
    static Item ahead(String source, List<? extends Correction> corrections) {
        return at(corrections.get(0).validFromGpsNs() - LEAD_NS, source, corrections);
    }
}
