package io.fleetfix.archive.feed;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.archive.read.Faults;
import io.fleetfix.archive.read.Item;
import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gathers an IMU log's rows into the batches that a vehicle would have sent. */
final class ImuBatches {
    private static final long BATCH_NS = 500 * NS_PER_MS;

    private final Despiker items;
    private final Faults faults;
    private @Nullable ImuSample ahead;
    private @Nullable WheelSample wheelAhead;
    private long firstGpsNs;
    private long lastGpsNs;
    private boolean broken;

    ImuBatches(Despiker items, Faults faults) {
        this.items = items;
        this.faults = faults;
    }

    /** Null at the end. An empty batch marks a gap or the end, so that no epoch waits for what will not come. */
    Payload.@Nullable Imu next() {
        List<ImuSample> batch = new ArrayList<>();
        if (broken) {
            broken = false;
            return new Payload.Imu(batch);
        }
        List<WheelSample> wheels = new ArrayList<>();
        ImuSample sample = ahead == null ? read() : ahead;
        while (sample != null
                && !broken
                && batch.size() < Payload.Imu.MAX_SAMPLES
                && (batch.isEmpty() || sample.gpsNs() < batch.get(0).gpsNs() + BATCH_NS)) {
            batch.add(sample);
            if (wheelAhead != null) {
                wheels.add(wheelAhead);
            }
            ahead = read();
            broken = ahead == null || ahead.gpsNs() - sample.gpsNs() > ImuSample.MAX_GAP_NS;
            sample = ahead;
        }
        return batch.isEmpty() ? null : new Payload.Imu(batch, wheels);
    }

    /** Joined files repeat rows, which is harmless. */
    private @Nullable ImuSample read() {
        for (Item item; (item = items.next()) != null; ) {
            double[] row = item.row();
            try {
                ImuSample sample = new ImuSample(
                        item.gpsNs(), new Vector3(row[0], row[1], row[2]), new Vector3(row[3], row[4], row[5]));
                if (item.gpsNs() > lastGpsNs) {
                    firstGpsNs = lastGpsNs == 0 ? item.gpsNs() : firstGpsNs;
                    lastGpsNs = item.gpsNs();
                    wheelAhead = wheel(item);
                    return sample;
                }
                Require.that(
                        item.gpsNs() >= firstGpsNs, "the sample is older than the file's first; sort the rows by time");
            } catch (IllegalArgumentException bad) {
                faults.add(GpsTime.text(item.gpsNs()), String.valueOf(bad.getMessage()));
            }
        }
        return null;
    }

    /** Wheels are mostly read less often than an IMU, so a row may have no speed. A bad one does not cost the row. */
    private @Nullable WheelSample wheel(Item item) {
        double[] row = item.row();
        try {
            return row.length <= Item.WHEEL_SPEED || Double.isNaN(row[Item.WHEEL_SPEED])
                    ? null
                    : new WheelSample(item.gpsNs(), row[Item.WHEEL_SPEED]);
        } catch (IllegalArgumentException bad) {
            faults.add(GpsTime.text(item.gpsNs()), String.valueOf(bad.getMessage()));
            return null;
        }
    }
}
