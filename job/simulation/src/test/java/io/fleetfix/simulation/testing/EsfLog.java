package io.fleetfix.simulation.testing;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.round;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.simulation.Simulation;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A simulated car as an F9R would log it: epochs, navigation pages, ESF-RAW, and wheel ticks in ESF-MEAS. */
public final class EsfLog {
    public static final int SECONDS = 130;
    public static final int ENTRY_S = 80;
    public static final int EXIT_S = 110;

    private static final long UPTIME_MS = 61_003;
    private static final Vector3 MOUNTING_RAD = new Vector3(0, 0, Math.toRadians(15));

    public final Simulation simulation = new Simulation(1, SECONDS, 1, 1)
            .withImus(number -> true)
            .withWheels()
            .withTraffic()
            .withNavigationPages();

    /** By the time at which they are sent. */
    public final NavigableMap<Long, byte[]> frames = new TreeMap<>();

    /** A receiver in a tunnel sends empty epochs, or none. */
    public EsfLog(boolean emptyEpochs) {
        long ticks = (1 << 23) - 20_000;
        for (int second = 0; second < SECONDS; second++) {
            long gpsNs = Simulation.START_GPS_NS + second * NS_PER_S;
            for (Input input : simulation.at(second)) {
                if (input.payload() instanceof Payload.Imu batch) {
                    batch.samples()
                            .forEach(one ->
                                    add(one.gpsNs(), raw(localMs(one.gpsNs()), Changes.turned(one, MOUNTING_RAD))));
                    for (WheelSample wheel : batch.wheels()) {
                        ticks += round(wheel.speed() / 10);
                        long countedGpsNs = wheel.gpsNs() + 50 * NS_PER_MS;
                        add(countedGpsNs, ticks(localMs(countedGpsNs), ticks));
                    }
                } else if (input.payload() instanceof Payload.Bytes bytes) {
                    // A receiver needs a moment to put out an epoch.
                    if (second < ENTRY_S || second >= EXIT_S) {
                        add(gpsNs + 30 * NS_PER_MS, bytes.bytes());
                    } else if (emptyEpochs) {
                        add(gpsNs + 30 * NS_PER_MS, Frames.rawx(new Epoch(gpsNs, List.of())));
                    }
                }
            }
        }
    }

    public byte[] bytes() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        frames.values().forEach(bytes::writeBytes);
        return bytes.toByteArray();
    }

    /** The receiver's axes are forward, left and up. Its units are 2^-10 m/s² and 2^-12 degrees a second. */
    public static byte[] raw(long localMs, ImuSample sample) {
        ByteBuffer payload = Frames.payload(4 + 8 * 6).putInt((int) localMs);
        int[] types = {16, 17, 18, 14, 13, 5};
        for (int i = 0; i < types.length; i++) {
            double value = i < 3
                    ? sample.forceMPerS2().component(i) * 1024
                    : Math.toDegrees(sample.rateRadPerS().component(i - 3)) * 4096;
            payload.putInt(types[i] << 24 | ((int) round(i % 3 == 0 ? value : -value) & 0xFFFFFF))
                    .putInt(0);
        }
        return Frames.ubx(0x1003, payload);
    }

    private static byte[] ticks(long localMs, long count) {
        return Frames.ubx(
                0x1002,
                Frames.payload(16)
                        .putInt((int) localMs - 6905) // the vehicle's own tag
                        .putInt(1 << 11 | 8) // one value, and the receiver's tag follows
                        .putInt(10 << 24 | (int) (count % (1 << 23)))
                        .putInt((int) localMs));
    }

    private static long localMs(long gpsNs) {
        return UPTIME_MS + (gpsNs - Simulation.START_GPS_NS) / NS_PER_MS;
    }

    private void add(long gpsNs, byte[] frame) {
        frames.put(frames.containsKey(gpsNs) ? gpsNs + 1 : gpsNs, frame);
    }
}
