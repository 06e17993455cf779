package io.fleetfix.positioning.join.config;

import io.fleetfix.positioning.gnss.Require;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The settings that can be changed for one vehicle while it runs. */
public final class VehicleOverrides {
    public static final List<Setting<?>> ALL = Stream.<Setting<?>>concat(
                    Stream.of(
                            Settings.CARRIER,
                            Settings.SPEC_HORIZONTAL,
                            Settings.SPEC_VERTICAL,
                            Settings.RISK,
                            Settings.HORIZONTAL_LIMIT,
                            Settings.VERTICAL_LIMIT,
                            Settings.ALONG_TRACK_LIMIT,
                            Settings.CROSS_TRACK_LIMIT),
                    ImuSettings.ALL.stream())
            .toList();

    /** They stay in state for good. */
    private static final int MAX_CHARS = 4096;

    private VehicleOverrides() {}

    /** A key that one vehicle cannot have, or a bad value, gives an {@link IllegalArgumentException} with its line. */
    public static Map<String, String> parse(String text) {
        Require.that(text.length() <= MAX_CHARS, "a vehicle's settings are longer than " + MAX_CHARS + " characters");
        return ConfigText.parse(text, key -> true, (key, value) -> {
            Require.that(
                    has(ALL, key) || !has(Settings.ALL, key),
                    key + " is for the whole fleet, and cannot be set for one vehicle");
            ConfigText.check(ALL, key, value);
        });
    }

    /** The fleet's settings as they are for one vehicle. Its own come before the file's keys that end in its name. */
    public static Settings applied(Settings fleet, String vehicle, String text) {
        Map<String, String> values = new HashMap<>(fleet.values());
        values.keySet().removeIf(key -> ImuSettings.overriddenBy(key) != null);
        for (Setting<?> setting : ImuSettings.ALL) {
            String named = fleet.values().get(setting.key() + "." + vehicle);
            if (named != null) {
                values.put(setting.key(), named);
            }
        }
        values.putAll(parse(text));
        return new Settings(values);
    }

    /** What a positioner is built from. The IMU's settings reach it with each step. */
    public static Settings withoutImu(Settings settings) {
        Map<String, String> values = new HashMap<>(settings.values());
        values.keySet().removeIf(key -> has(ImuSettings.ALL, key));
        return new Settings(values);
    }

    private static boolean has(List<Setting<?>> settings, String key) {
        return settings.stream().anyMatch(setting -> setting.key().equals(key));
    }
}
