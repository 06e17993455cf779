package io.fleetfix.analysis.report;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.abs;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.result.Solution;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Reference positions in time. */
public record Truth(Path file, NavigableMap<Long, Geodetic> places) {
    /** A receiver's time tag may be tens of milliseconds off the reference's. */
    static final long MATCH_NS = 60 * NS_PER_MS;

    /** A reference is held in memory, at some 200 bytes a position with its scores. */
    private static final int MAX_POSITIONS = 1_000_000;

    /** Damaged rows are told to {@code warnings}. */
    public static Truth read(Path file, Consumer<String> warnings) {
        return read(file, 0, warnings);
    }

    /** The same with the time when the drive began, which dates NMEA that has only GGA sentences. */
    public static Truth read(Path file, long driveGpsNs, Consumer<String> warnings) {
        NavigableMap<Long, Geodetic> places = new TreeMap<>();
        try (Recording recording = Recording.ofPositions(file, driveGpsNs)) {
            if (!recording.format().holdsPositions()) {
                throw new BadInputException(
                        file,
                        "holds " + recording.format().title()
                                + ", not a .pos, NMEA, or a table with gps_week, gps_tow, lat_deg, lon_deg and height_m");
            }
            for (Item item = recording.next(); item != null; item = recording.next()) {
                if (abs(item.row()[0]) > 90 || abs(item.row()[1]) > 360) {
                    throw new BadInputException(
                            file,
                            "the position at " + GpsTime.text(item.gpsNs())
                                    + " is not a latitude and a longitude in degrees");
                }
                places.put(item.gpsNs(), Geodetic.ofDegrees(item.row()[0], item.row()[1], item.row()[2]));
                if (places.size() > MAX_POSITIONS) {
                    throw new BadInputException(
                            file,
                            "holds more than the limit of " + MAX_POSITIONS
                                    + " positions; keep only those at the receiver's epochs");
                }
            }
            String damage = recording.faults().count() == 0
                    ? ""
                    : " (first at " + recording.faults().first().get(0) + ")";
            if (places.isEmpty()) {
                throw new BadInputException(file, "holds no position" + damage);
            }
            recording.faults().notes().forEach(note -> warnings.accept(file + ": " + note));
            if (!damage.isEmpty()) {
                warnings.accept(file + ": " + recording.faults().count() + " damaged rows skipped" + damage);
            }
        }
        return new Truth(file, places);
    }

    public Truth until(long gpsNs) {
        return new Truth(file, places.headMap(gpsNs + MATCH_NS, true));
    }

    public boolean overlaps(List<Solution> track) {
        return track.stream().anyMatch(one -> !places.subMap(one.gpsNs() - MATCH_NS, true, one.gpsNs() + MATCH_NS, true)
                .isEmpty());
    }

    public BadInputException mismatch() {
        return new BadInputException(
                file,
                "is from another time than the drive: " + GpsTime.text(places.firstKey()) + " to "
                        + GpsTime.text(places.lastKey()));
    }
}
