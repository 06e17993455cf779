package io.fleetfix.positioning.join.config;

import static java.lang.Math.toRadians;

import io.fleetfix.positioning.estimation.inertial.ImuOptions;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code imu.} keys. Followed by a dot and a vehicle's name, each is for that vehicle alone. */
public final class ImuSettings {
    private static final Setting<Vector3> LEVER_ARM =
            Setting.triple("imu.lever_arm_m", "0 0 0", -30, 30, "From the IMU to the antenna: forward, right, down");
    private static final Setting<Vector3> MOUNTING = Setting.triple(
            "imu.mounting_deg",
            "0 0 0",
            -360,
            360,
            "The IMU's roll, pitch and heading within the vehicle, to about 30 degrees");
    private static final Setting<Vector3> ACCELEROMETER = Setting.triple(
            "imu.accelerometer",
            "0.03 0.3 0.002",
            1e-9,
            10,
            "Noise per √Hz with vibration, bias at the start, and its walk per √s; in m/s²");
    private static final Setting<Vector3> GYRO =
            Setting.triple("imu.gyro", "0.0006 0.01 0.00003", 1e-12, 1, "The same in rad/s");
    private static final Setting<Double> MAX_OUTAGE =
            Setting.number("imu.max_outage_s", "120", 10, 3600, "How long positions go on by the IMU alone");

    static final List<Setting<?>> ALL = List.of(LEVER_ARM, MOUNTING, ACCELEROMETER, GYRO, MAX_OUTAGE);

    private final ImuOptions common;
    private final Map<String, ImuOptions> byVehicle = new HashMap<>();

    public ImuSettings(Map<String, String> values) {
        common = options(values, "");
        for (String key : values.keySet()) {
            Setting<?> setting = overriddenBy(key);
            if (setting != null) {
                String suffix = key.substring(setting.key().length());
                byVehicle.put(suffix.substring(1), options(values, suffix));
            }
        }
    }

    /** The setting that this key gives for one vehicle, if it does. */
    static @Nullable Setting<?> overriddenBy(String key) {
        return ALL.stream()
                .filter(setting -> key.startsWith(setting.key() + "."))
                .findFirst()
                .orElse(null);
    }

    public ImuOptions of(String vehicle) {
        return byVehicle.getOrDefault(vehicle, common);
    }

    private static ImuOptions options(Map<String, String> values, String suffix) {
        Map<String, String> own = new HashMap<>();
        ALL.forEach(one -> own.put(
                one.key(), values.getOrDefault(one.key() + suffix, values.getOrDefault(one.key(), one.defaultText()))));
        return new ImuOptions(
                Matrix3.ofAngles(MOUNTING.in(own).times(toRadians(1))),
                LEVER_ARM.in(own),
                errors(ACCELEROMETER.in(own)),
                errors(GYRO.in(own)),
                MAX_OUTAGE.in(own));
    }

    private static ImuOptions.Errors errors(Vector3 three) {
        return new ImuOptions.Errors(three.x(), three.y(), three.z());
    }
}
