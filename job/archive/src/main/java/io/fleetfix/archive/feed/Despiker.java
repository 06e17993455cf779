package io.fleetfix.archive.feed;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.gnss.GpsTime;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Passes a file's records on, less those whose time lies far ahead of their successors'. An archive's times of
 * arrival are made from its GNSS times, so one such tag would otherwise delay all that follows it.
 */
final class Despiker {
    private static final int LOOK_AHEAD = 16;

    /** The messages of a correction stream are not quite in order. */
    private static final long CORRECTION_SLACK_NS = 600 * NS_PER_S;

    private final Recording recording;
    private final List<Item> ahead = new ArrayList<>();
    private long lastGpsNs;

    Despiker(Recording recording) {
        this.recording = recording;
    }

    @Nullable
    Item next() {
        while (true) {
            for (Item item; ahead.size() <= LOOK_AHEAD && (item = recording.next()) != null; ) {
                ahead.add(item);
            }
            if (ahead.isEmpty()) {
                return null;
            }
            Item item = ahead.remove(0);
            if (!isSpike(item)) {
                lastGpsNs = max(lastGpsNs, item.gpsNs());
                return item;
            }
            recording.faults().add(GpsTime.text(item.gpsNs()), "the time is later than that of the records after it");
        }
    }

    /** At least two of the next records, and more than carry on from it, fall back to between the last time and it. */
    private boolean isSpike(Item item) {
        long limitGpsNs = item.gpsNs() - (item.epoch() == null && item.row().length == 0 ? CORRECTION_SLACK_NS : 0);
        int between = 0;
        int beyond = 0;
        for (Item later : ahead) {
            if (later.gpsNs() > item.gpsNs()) {
                beyond++;
            } else if (later.gpsNs() < limitGpsNs && later.gpsNs() > lastGpsNs) {
                between++;
            }
        }
        return between >= min(2, max(1, ahead.size())) && between > beyond;
    }
}
