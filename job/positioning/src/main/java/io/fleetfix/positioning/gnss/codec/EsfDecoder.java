package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static java.lang.Math.round;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sensor messages of u-blox's dead-reckoning receivers. ESF-RAW has every inertial sample. ESF-MEAS has
 * averages, which are used only where there is no ESF-RAW. It also has the wheels.
 */
public final class EsfDecoder {
    static final int ESF_MEAS = 0x1002;
    static final int ESF_RAW = 0x1003;

    /** The data types, for x, y and z. */
    private static final List<Integer> FORCE_TYPES = List.of(16, 17, 18);

    private static final List<Integer> RATE_TYPES = List.of(14, 13, 5);

    private static final double FORCE_UNIT_M_PER_S2 = 0x1p-10;
    private static final double RATE_UNIT_RAD_PER_S = Math.toRadians(0x1p-12);

    /** ESF-RAW's sensor tags count at 25.6 kHz, and only their low 24 bits are sure to be used. */
    private static final double NS_PER_SENSOR_TICK = 39_062.5;

    /** ESF-MEAS takes over when ESF-RAW has paused for this long. */
    private static final long HOLD_NS = 500 * NS_PER_MS;

    /** Forces and rates that are further apart than this are not one sample. */
    private static final long TOGETHER_NS = 25 * NS_PER_MS;

    /** ESF-RAW's last first word is kept among the readings, beyond the wheels' sums, with how often it was repeated. */
    private static final int FIRST_WORD = 128;

    /** A frame that comes twice is no fault of the firmware. */
    private static final int MAX_REPEATS = 3;

    private SensorClock clock;
    private long rawLocalNs;
    private final Map<Integer, Reading> readings = new TreeMap<>();

    /**
     * The latest value of one data type of ESF-MEAS.
     *
     * @param data the field as it was sent
     */
    public record Reading(int type, long localNs, int data) {}

    /**
     * The decoder between two messages.
     *
     * @param rawLocalNs the time of the latest ESF-RAW; 0 if there was none
     */
    public record SensorState(SensorClock clock, long rawLocalNs, List<Reading> readings) {
        static final SensorState NEW = new SensorState(SensorClock.NEW, 0, List.of());
    }

    /** What one ESF-MEAS gave. */
    record Measured(List<SensorSample> samples, @Nullable WheelSample wheel) {}

    EsfDecoder(SensorState state) {
        clock = state.clock();
        rawLocalNs = state.rawLocalNs();
        state.readings().forEach(reading -> readings.put(reading.type(), reading));
    }

    SensorState state() {
        return new SensorState(clock, rawLocalNs, List.copyOf(readings.values()));
    }

    /** Told of each message that states the GPS time that it is for. */
    void mark(long gpsNs) {
        clock = clock.marked(gpsNs);
    }

    /** The first word is the receiver's time of the first sample, in milliseconds. Each value then has a sensor tag. */
    List<SensorSample> raw(ByteBuffer payload) {
        Require.that(payload.limit() % 8 == 4, "its length is not that of whole measurements");
        long startNs = Integer.toUnsignedLong(payload.getInt(0)) * NS_PER_MS;
        if (!isTime(startNs)) {
            return List.of();
        }
        NavigableMap<Long, Map<Integer, Integer>> byTime = new TreeMap<>();
        for (int at = 4; at < payload.limit(); at += 8) {
            // A gyro's tag may lie just before the first accelerometer's.
            int ticks = signed(payload.getInt(at + 4) - payload.getInt(8));
            long localNs = startNs + round(ticks * NS_PER_SENSOR_TICK);
            Require.that(abs(localNs - startNs) <= NS_PER_S, "its sensor tags are over a second apart");
            int type = payload.getInt(at) >>> 24;
            if (byTime.isEmpty() || byTime.lastEntry().getValue().containsKey(type)) {
                byTime.put(localNs, new HashMap<>());
            }
            byTime.lastEntry().getValue().put(type, payload.getInt(at));
        }
        List<SensorSample> samples = new ArrayList<>();
        if (!byTime.isEmpty()) {
            rawLocalNs = byTime.lastKey();
            clock = clock.ticked(rawLocalNs);
            byTime.forEach((localNs, values) -> addSample(localNs, values, samples));
        }
        return samples;
    }

    /** Some firmware leaves ESF-RAW's first word constant. Such frames are passed over, so that ESF-MEAS serves. */
    private boolean isTime(long startNs) {
        Reading last = readings.get(FIRST_WORD);
        int repeats = last != null && last.localNs() == startNs ? min(last.data(), MAX_REPEATS) + 1 : 0;
        readings.put(FIRST_WORD, new Reading(FIRST_WORD, startNs, repeats));
        Require.that(
                repeats != MAX_REPEATS,
                "it does not give the receiver's time, so it is not used; enable ESF-MEAS in its place");
        boolean foreign = last == null && clock.localNs() != 0 && abs(startNs - clock.localNs()) > NS_PER_S;
        return startNs != 0 && repeats == 0 && !foreign;
    }

    Measured measured(ByteBuffer payload) {
        int flags = payload.limit() < 8 ? 0 : payload.getShort(4) & 0xFFFF;
        boolean calibrated = (flags & 8) != 0;
        // Old firmware leaves the number of measurements at 0, so it is taken from the length.
        int end = payload.limit() - (calibrated ? 4 : 0);
        Require.that(end >= 8 && end % 4 == 0, "its length is not that of whole measurements");
        // The calibrated tag is on the receiver's clock. The other is the sender's, which for wheels may be the
        // vehicle.
        long localNs = Integer.toUnsignedLong(payload.getInt(calibrated ? end : 0)) * NS_PER_MS;
        boolean inertial = false;
        boolean wheels = false;
        for (int at = 8; at < end; at += 4) {
            int type = payload.getInt(at) >>> 24 & 63;
            boolean ofImu = FORCE_TYPES.contains(type) || RATE_TYPES.contains(type);
            if (ofImu || EsfWheels.handles(type)) {
                inertial |= ofImu;
                wheels |= !ofImu;
                readings.put(type, new Reading(type, localNs, payload.getInt(at)));
            }
        }
        List<SensorSample> samples = new ArrayList<>(1);
        if (inertial && (rawLocalNs == 0 || abs(localNs - rawLocalNs) > HOLD_NS)) {
            clock = clock.ticked(localNs);
            List<Reading> together = Stream.concat(FORCE_TYPES.stream(), RATE_TYPES.stream())
                    .map(readings::get)
                    .filter(one -> one != null && abs(one.localNs() - localNs) <= TOGETHER_NS)
                    .toList();
            if (together.size() == 6) {
                addSample(
                        together.stream().mapToLong(Reading::localNs).sum() / 6,
                        together.stream().collect(Collectors.toMap(Reading::type, Reading::data)),
                        samples);
                together.forEach(used -> readings.remove(used.type()));
            }
        }
        return new Measured(samples, wheels ? wheel(localNs) : null);
    }

    /** A tag that is not on the receiver's clock gives way to that of the inertial sample before it. */
    private @Nullable WheelSample wheel(long localNs) {
        EsfWheels.Speed speed = EsfWheels.after(localNs, readings);
        if (speed == null) {
            return null;
        }
        long atLocalNs = abs(localNs - clock.localNs()) <= HOLD_NS ? localNs : clock.localNs();
        long gpsNs = clock.gpsNs(atLocalNs - speed.ageNs());
        return GpsTime.isPlausible(gpsNs) ? new WheelSample(gpsNs, speed.value()) : null;
    }

    private void addSample(long localNs, Map<Integer, Integer> values, List<SensorSample> samples) {
        Vector3 force = vector(FORCE_TYPES, values, FORCE_UNIT_M_PER_S2);
        Vector3 rate = vector(RATE_TYPES, values, RATE_UNIT_RAD_PER_S);
        long gpsNs = clock.gpsNs(localNs);
        if (force != null && rate != null && GpsTime.isPlausible(gpsNs)) {
            samples.add(new SensorSample(gpsNs, force, rate));
        }
    }

    /** The receiver's axes are forward, left and up. Null unless all three were measured. */
    private static @Nullable Vector3 vector(List<Integer> types, Map<Integer, Integer> values, double unit) {
        Integer x = values.get(types.get(0));
        Integer y = values.get(types.get(1));
        Integer z = values.get(types.get(2));
        return x == null || y == null || z == null ? null : new Vector3(signed(x), -signed(y), -signed(z)).times(unit);
    }

    /** A word's low 24 bits, in two's complement. */
    static int signed(int word) {
        return word << 8 >> 8;
    }
}
