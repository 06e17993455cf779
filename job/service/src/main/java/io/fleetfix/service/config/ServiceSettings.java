package io.fleetfix.service.config;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.join.config.ConfigText;
import io.fleetfix.positioning.join.config.Setting;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The {@code service.} and {@code caster.} keys of a configuration file. None of them changes a result. */
public final class ServiceSettings {
    public static final Setting<Double> MAX_CONNECTIONS =
            Setting.number("service.max_connections", "4096", 1, 1e6, "Open connections on the NTRIP port");
    public static final Setting<Double> IDLE = Setting.number(
            "service.idle_s", "60", 1, 3600, "Silence after which an upload, a caster or a web connection is closed");
    public static final Setting<Double> UPLOAD_RATE =
            Setting.number("service.upload_kb_per_s", "256", 1, 512, "The most that one vehicle's upload is read at");
    public static final Setting<Boolean> OPEN_CASTER =
            Setting.flag("service.open_caster", false, "Serve `VNDGNSS` without a token beyond loopback too");
    public static final Setting<String> TLS_CERTIFICATE = Setting.text(
            "service.tls_certificate", ".*", "a file", "A PEM certificate chain. With it, both ports speak only TLS");
    public static final Setting<String> TLS_KEY =
            Setting.text("service.tls_key", ".*", "a file", "Its private key, as PKCS #8 PEM");
    public static final Setting<String> PRODUCTS = Setting.text(
            "service.products",
            ".*",
            "a folder",
            "The folder that is watched for bias and ionosphere files; `products` in the data folder if empty");
    public static final Setting<String> MAP_TILES = Setting.text(
            "service.map_tiles",
            "|https?://[\\w.-]+(:\\d+)?/.*\\{z}.*",
            "a URL with {z}, {x} and {y} in its path",
            "Map tiles, as a URL with `{z}`, `{x}` and `{y}`. Without them the map is a grid");
    public static final Setting<String> MAP_CREDIT =
            Setting.text("service.map_credit", ".*", "text", "The credit that the tiles' provider asks for");

    public static final Setting<Double> HISTORY_DAYS = Setting.number(
            "service.history_days", "30", 0, 36_500, "How long history keeps a row after storing it; 0 for no history");
    public static final Setting<String> HISTORY = Setting.text(
            "service.history", ".*", "a folder", "The folder of the history; `history` in the data folder if empty");

    public static final List<Setting<?>> ALL = List.of(
            MAX_CONNECTIONS,
            IDLE,
            UPLOAD_RATE,
            OPEN_CASTER,
            TLS_CERTIFICATE,
            TLS_KEY,
            PRODUCTS,
            MAP_TILES,
            MAP_CREDIT,
            HISTORY_DAYS,
            HISTORY);
    public static final ServiceSettings DEFAULT = parse("");

    private final Map<String, String> values;
    private final List<Caster> casters;

    private ServiceSettings(Map<String, String> values) {
        this.values = values;
        casters = Caster.all(values);
        Require.that(
                get(TLS_CERTIFICATE).isEmpty() == get(TLS_KEY).isEmpty(),
                TLS_CERTIFICATE.key() + " and " + TLS_KEY.key() + " go together");
    }

    /** A mistake gives an {@link IllegalArgumentException} that names it. */
    public static ServiceSettings parse(String text) {
        return new ServiceSettings(ConfigText.parse(
                text,
                ConfigText::isForService,
                (key, value) ->
                        ConfigText.check(key.startsWith("caster.") ? Caster.settingsFor(key) : ALL, key, value)));
    }

    public <T> T get(Setting<T> setting) {
        return setting.in(values);
    }

    public Duration idle() {
        return Duration.ofMillis(Math.round(1000 * get(IDLE)));
    }

    /** Zero if no history is kept. */
    public Duration historyRetention() {
        return Duration.ofMillis(Math.round(86_400_000 * get(HISTORY_DAYS)));
    }

    public List<Caster> casters() {
        return casters;
    }
}
