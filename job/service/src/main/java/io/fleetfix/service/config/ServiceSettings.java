package io.fleetfix.service.config;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.join.config.ConfigText;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The {@code service.} and {@code caster.} keys of a configuration file. None of them changes a result. */
public final class ServiceSettings {
    public static final Setting<Double> MAX_CONNECTIONS =
            Setting.number("service.max_connections", "4096", 1, 1e6, "Open connections on the NTRIP port");
    public static final Setting<Double> IDLE = Setting.number(
            "service.idle_s", "60", 1, 3600, "Silence after which an upload, a caster or a web connection is closed");
    public static final Setting<Double> UPLOAD_RATE =
            Setting.number("service.upload_kb_per_s", "256", 1, 512, "The most that one vehicle's upload is read at");
    public static final Setting<Boolean> OPEN_CASTER = Setting.flag(
            "service.open_caster", false, "Serve `VNDGNSS` and `NEAREST` without a token beyond loopback too");
    public static final Setting<String> TLS_CERTIFICATE = Setting.text(
            "service.tls_certificate", ".*", "a file", "A PEM certificate chain. With it, both ports speak only TLS");
    public static final Setting<String> TLS_KEY =
            Setting.text("service.tls_key", ".*", "a file", "Its private key, as PKCS #8 PEM");
    public static final Setting<Boolean> CLEAR_TEXT =
            Setting.flag("service.clear_text", false, "Listen beyond loopback without TLS, as behind a VPN or a proxy");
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
    public static final Setting<List<String>> WEBHOOK = urls("service.webhook", "URLs that get each page as JSON");
    public static final Setting<List<String>> ALERTMANAGER =
            urls("service.alertmanager", "The URL of each Prometheus Alertmanager");
    public static final Setting<String> PUBLIC_URL =
            url("service.public_url", "The dashboard's address in a page's link; its own if empty");
    public static final Setting<AlertKind.Severity> PAGE_SEVERITY = new Setting<>(
            "service.page_severity",
            "critical",
            "The least severity that pages: `critical` or `warning`",
            text -> choice(AlertKind.Severity.class, text));
    public static final Setting<List<AlertKind>> PAGE_KINDS =
            kinds("service.page_kinds", "If set, only alerts of these kinds page");
    public static final Setting<List<AlertKind>> PAGE_ALSO =
            kinds("service.page_also", "Kinds that page whatever their severity");

    public static final List<Setting<?>> ALL = List.of(
            MAX_CONNECTIONS,
            IDLE,
            UPLOAD_RATE,
            OPEN_CASTER,
            TLS_CERTIFICATE,
            TLS_KEY,
            CLEAR_TEXT,
            PRODUCTS,
            MAP_TILES,
            MAP_CREDIT,
            HISTORY_DAYS,
            WEBHOOK,
            ALERTMANAGER,
            PUBLIC_URL,
            PAGE_SEVERITY,
            PAGE_KINDS,
            PAGE_ALSO);
    public static final ServiceSettings DEFAULT = parse("");

    private final Map<String, String> values;
    private final List<Caster> casters;

    private ServiceSettings(Map<String, String> values) {
        this.values = values;
        casters = Caster.all(values);
        Require.that(
                get(TLS_CERTIFICATE).isEmpty() == get(TLS_KEY).isEmpty(),
                TLS_CERTIFICATE.key() + " and " + TLS_KEY.key() + " go together");
        for (AlertKind kind : get(PAGE_KINDS)) {
            Require.that(
                    kind.severity().compareTo(get(PAGE_SEVERITY)) >= 0,
                    PAGE_KINDS.key() + " names " + Text.word(kind)
                            + ", which is only a warning and would never page; set " + PAGE_SEVERITY.key()
                            + " = warning, or move it to " + PAGE_ALSO.key());
        }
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

    /** Whether an alert passes the filters for paging. */
    public boolean pages(Alert alert) {
        List<AlertKind> only = get(PAGE_KINDS);
        return get(PAGE_ALSO).contains(alert.kind())
                || (alert.severity().compareTo(get(PAGE_SEVERITY)) >= 0
                        && (only.isEmpty() || only.contains(alert.kind())));
    }

    public List<Caster> casters() {
        return casters;
    }

    /** Whether both give a caster the same keys and values. */
    public boolean agreesOn(String caster, ServiceSettings other) {
        return Stream.concat(values.keySet().stream(), other.values.keySet().stream())
                .filter(key -> key.startsWith("caster." + caster + "."))
                .allMatch(key -> Objects.equals(values.get(key), other.values.get(key)));
    }

    private static Setting<String> url(String key, String description) {
        return new Setting<>(key, "", description, text -> {
            Require.that(text.isEmpty() || isWebAddress(text), "an http:// or https:// URL");
            return text;
        });
    }

    /** A comma inside a URL does not part it. */
    private static Setting<List<String>> urls(String key, String description) {
        return new Setting<>(key, "", description, text -> Pattern.compile(",?\\s+|,(?=https?://)")
                .splitAsStream(text)
                .filter(one -> !one.isEmpty())
                .map(url(key, description).parser())
                .toList());
    }

    private static boolean isWebAddress(String text) {
        try {
            return text.matches("https?://.+") && new URI(text).getHost() != null;
        } catch (java.net.URISyntaxException malformed) {
            return false;
        }
    }

    private static Setting<List<AlertKind>> kinds(String key, String description) {
        return new Setting<>(key, "", description, text -> Pattern.compile("[, ]+")
                .splitAsStream(text)
                .filter(word -> !word.isEmpty())
                .map(word -> choice(AlertKind.class, word))
                .toList());
    }

    private static <E extends Enum<E>> E choice(Class<E> type, String word) {
        List<E> all = List.of(type.getEnumConstants());
        return all.stream()
                .filter(one -> one.name().equalsIgnoreCase(word))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "among " + all.stream().map(Text::word).collect(Collectors.joining(", "))));
    }
}
