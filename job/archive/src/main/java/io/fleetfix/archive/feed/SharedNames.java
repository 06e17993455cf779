package io.fleetfix.archive.feed;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Files with one name are one vehicle's logs. This notices when they hardly can be. */
final class SharedNames {
    private static final long LONG_PAUSE_NS = 3600 * NS_PER_S;

    /** A header's position may be that of any moment of its drive. */
    private static final double DRIVE_SIZE_M = 50_000;

    private final Map<String, FileEpoch> lastByVehicle = new HashMap<>();
    private final Map<String, String> warningByVehicle = new LinkedHashMap<>();
    private @Nullable String twoReceivers;

    /** Call with the epochs of all files, in order of time. */
    void check(String vehicle, FileEpoch now) {
        FileEpoch last = lastByVehicle.put(vehicle, now);
        if (last == null || last.file().equals(now.file())) {
            return;
        }
        String both = last.file().path() + " and " + now.file().path();
        String apart = "";
        long pauseNs = now.epoch().gpsNs() - last.epoch().gpsNs();
        if (now.contradicts(last)) {
            twoReceivers = twoReceivers == null ? both : twoReceivers;
            apart = "two receivers recorded them at the same time";
        } else if (now.file().name() == null && now.statedGapM(last) > DRIVE_SIZE_M) {
            apart = "they are " + Text.fixed(now.statedGapM(last) / 1000, 0) + " km apart";
        } else if (now.file().name() == null && pauseNs > LONG_PAUSE_NS) {
            double hours = GpsTime.seconds(pauseNs) / 3600;
            apart = "they are " + (hours < 48 ? Text.fixed(hours, 1) + " hours" : Text.fixed(hours / 24, 0) + " days")
                    + " apart";
        }
        if (!apart.isEmpty()) {
            warningByVehicle.putIfAbsent(
                    vehicle,
                    both + " are taken as one vehicle, '" + vehicle + "', but " + apart
                            + "; name each with --obs VEHICLE=FILE, or use --drives");
        }
    }

    List<String> warnings() {
        return List.copyOf(warningByVehicle.values());
    }

    /** The first two files that gave one vehicle different measurements at one time; null if none did. */
    @Nullable
    String twoReceivers() {
        return twoReceivers;
    }
}
