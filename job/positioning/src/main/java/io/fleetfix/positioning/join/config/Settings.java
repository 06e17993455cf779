package io.fleetfix.positioning.join.config;

import io.fleetfix.positioning.estimation.code.Estimator;
import io.fleetfix.positioning.estimation.code.Profile;
import io.fleetfix.positioning.gnss.geo.Helmert;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The configuration that decides what the output is. With the same settings, a replay gives the live answer. */
public record Settings(Map<String, String> values) implements Serializable {
    public static final Setting<Estimator> ESTIMATOR =
            Setting.choice("estimator", Estimator.DIAGRAPS, "One of the [estimators](method.md#estimators)");
    public static final Setting<Profile> PROFILE =
            Setting.choice("profile", Profile.DEFAULT, "`default`, or `paper` for the published settings");
    public static final Setting<CarrierUse> CARRIER = Setting.choice(
            "carrier",
            CarrierUse.AUTO,
            "`auto` uses carrier phase where the corrections allow; `off` gives code positions");
    public static final Setting<Boolean> EXPLAIN =
            Setting.flag("explain", false, "Add every signal's residual, weight or reason to each solution");

    public static final Setting<Boolean> MULTIPATH =
            Setting.flag("multipath_states", false, "Estimate each code's multipath as a state");
    public static final Setting<Boolean> DIFFERENCES =
            Setting.flag("double_differences", false, "Take codes and Dopplers against the highest satellite's");

    public static final Setting<Double> NP_THRESHOLD = Setting.number(
            "np.threshold_sigmas", "5", 0.1, 1000, "The innovation beyond which `np` drops a measurement");
    public static final Setting<Double> NODE_BUDGET = Setting.number(
            "global.node_budget", "100000", 0, 1e9, "Nodes after which `diagraps-global` stops and reports its gap");
    public static final Setting<Double> SKY_EVERY = Setting.number(
            "explain_every_s",
            "10",
            0,
            3600,
            "Add them to one solution in this time in any case, for the sky plot; 0 for never");
    public static final Setting<Double> SPEC_HORIZONTAL =
            Setting.number("specification.horizontal_m", "1.5", 0.01, 1000, "Horizontal accuracy asked for, at 68 %");
    public static final Setting<Double> SPEC_VERTICAL =
            Setting.number("specification.vertical_m", "3", 0.01, 1000, "Vertical accuracy asked for, at 68 %");
    public static final Setting<Double> RISK = Setting.number(
            "integrity.risk", "0.001", 1e-9, 0.1, "Probability per epoch that an error exceeds its protection level");
    public static final Setting<Double> HORIZONTAL_LIMIT = Setting.number(
            "integrity.horizontal_alert_limit_m",
            "10",
            0.1,
            1e5,
            "Horizontal protection level above which an alert is raised");
    public static final Setting<Double> VERTICAL_LIMIT = Setting.number(
            "integrity.vertical_alert_limit_m",
            "25",
            0.1,
            1e5,
            "Vertical protection level above which an alert is raised");
    public static final Setting<Double> ALONG_TRACK_LIMIT = Setting.number(
            "integrity.along_track_alert_limit_m",
            "100000",
            0.1,
            1e5,
            "The same for the level along the direction of travel");
    public static final Setting<Double> CROSS_TRACK_LIMIT = Setting.number(
            "integrity.cross_track_alert_limit_m", "100000", 0.1, 1e5, "The same for the level across it");
    public static final Setting<Double> FLEET_PLACES = Setting.number(
            "integrity.fleet_places", "2", 2, 100, "Places, 1 km apart, that must agree on a fault for a fleet alert");
    public static final Setting<Double> LAG =
            Setting.number("join.lag_s", "2", 0, 600, "An epoch sees the corrections received this long before it");
    public static final Setting<Double> SILENCE = Setting.number(
            "vehicle.silent_after_s", "60", 1, 3600, "Time without an epoch after which a vehicle is silent");
    public static final Setting<Double> STATE_EVERY = Setting.number(
            "state_every_s",
            "3600",
            1,
            3600,
            "How often the job publishes each vehicle's state, from which an export starts");
    public static final Setting<Double> STALE = Setting.number(
            "corrections.stale_after_s", "60", 5, 3600, "Age at which a source's clock or base corrections are stale");
    public static final Setting<Double> BASE_RANGE = Setting.number(
            "corrections.base_range_km", "50", 0.01, 1000, "Distance within which a base station serves");
    public static final Setting<List<String>> PREFER =
            Setting.names("corrections.prefer", "Sources in order of preference; the rest follow by name");
    public static final Setting<List<String>> SURVEYED = Setting.names(
            "corrections.surveyed",
            "Bases or casters whose [stated positions](bases.md#a-bases-position) you vouch for, or `*`");
    public static final Setting<List<String>> REVERSE_BIASES =
            Setting.names("corrections.reverse_biases", "Sources whose code biases have the opposite sign");

    public static final List<Setting<?>> ALL = Stream.<Setting<?>>concat(
                    Stream.of(
                            ESTIMATOR,
                            PROFILE,
                            CARRIER,
                            EXPLAIN,
                            SKY_EVERY,
                            MULTIPATH,
                            DIFFERENCES,
                            NP_THRESHOLD,
                            NODE_BUDGET,
                            SPEC_HORIZONTAL,
                            SPEC_VERTICAL,
                            RISK,
                            HORIZONTAL_LIMIT,
                            VERTICAL_LIMIT,
                            ALONG_TRACK_LIMIT,
                            CROSS_TRACK_LIMIT,
                            FLEET_PLACES,
                            LAG,
                            SILENCE,
                            STATE_EVERY,
                            STALE,
                            BASE_RANGE,
                            PREFER,
                            SURVEYED,
                            REVERSE_BIASES),
                    ImuSettings.ALL.stream())
            .toList();

    /** Followed by a source's name: the way from its reference frame into that of the output. */
    private static final String FRAME = "frame.";

    public static final Settings DEFAULT = new Settings(Map.of());

    /** The values of {@link #CARRIER}. */
    public enum CarrierUse {
        AUTO,
        OFF
    }

    /** @throws IllegalArgumentException for an unknown key or a bad value, with a message that names it */
    public Settings {
        values = Map.copyOf(values);
        new TreeMap<>(values).forEach(Settings::check);
    }

    /** Reads a configuration file's text. The live service's keys are passed over. */
    public static Settings parse(String text) {
        return new Settings(ConfigText.parse(text, key -> !ConfigText.isForService(key), Settings::check));
    }

    public <T> T get(Setting<T> setting) {
        return setting.in(values);
    }

    /** Whether ambiguities are estimated. The paper's profile stays as published, without them. */
    public boolean usesCarrier() {
        return get(CARRIER) == CarrierUse.AUTO && get(PROFILE) != Profile.PAPER;
    }

    public Settings with(String key, String value) {
        Map<String, String> changed = new HashMap<>(values);
        changed.put(key, value);
        return new Settings(changed);
    }

    /** By source: the way from its reference frame into that of the output. */
    public Map<String, Helmert> frames() {
        Map<String, Helmert> frames = new HashMap<>();
        values.keySet().stream()
                .filter(key -> key.startsWith(FRAME))
                .forEach(key -> frames.put(key.substring(FRAME.length()), get(Setting.frame(key))));
        return new SourceFrames(frames);
    }

    /** The vehicles whose names end a key, as in {@code imu.lever_arm_m.van-1}. */
    public SortedSet<String> namedVehicles() {
        SortedSet<String> names = new TreeSet<>();
        for (String key : values.keySet()) {
            Setting<?> setting = ImuSettings.overriddenBy(key);
            if (setting != null) {
                names.add(key.substring(setting.key().length() + 1));
            }
        }
        return names;
    }

    public long millis(Setting<Double> seconds) {
        return Math.round(1000 * get(seconds));
    }

    private static void check(String key, String text) {
        Setting<?> imu = ImuSettings.overriddenBy(key);
        ConfigText.check(
                key.startsWith(FRAME) ? List.of(Setting.frame(key)) : imu != null ? List.of(imu.as(key)) : ALL,
                key,
                text);
    }
}
