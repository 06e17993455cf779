package io.fleetfix.service.config;

import static java.lang.Math.abs;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.text.TextFiles;
import java.io.IOException;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An NTRIP stream to pull corrections from.
 *
 * @param name its key on the corrections topic
 * @param login {@code user:password}, or empty. It is asked for at each connection, and never printed
 * @param position what to report as GGA, for a caster that asks for it
 * @param trust PEM certificates to trust in place of Java's own; empty for those
 * @param keysFile holds the keys of encrypted SPARTN; empty if there is none
 * @param maxConnections the most that a caster which follows the fleet has open
 */
public record Caster(
        String name,
        String host,
        int port,
        String mountpoint,
        boolean tls,
        int version,
        Supplier<String> login,
        @Nullable Geodetic position,
        String trust,
        String keysFile,
        Kind kind,
        int maxConnections) {

    /** What is pulled from it. */
    public enum Kind {
        /** The one mountpoint. */
        STREAM,
        /** The bases of its source table that the fleet needs. */
        TABLE,
        /** A virtual base for each area that has vehicles. */
        VIRTUAL
    }

    private static final int DEFAULT_CONNECTIONS = 20;

    private static final Pattern KEY = Pattern.compile("caster\\.([\\w-]{1,100})\\.\\w+");
    private static final Pattern URL = Pattern.compile(
            "(ntrip|http)(s?)://(?:(.*)@)?([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?/?((?<=/)[!-~]+)?");
    private static final String NUMBER = "[-+]?\\d{1,5}(\\.\\d+)?";

    static List<Setting<?>> settingsFor(String key) {
        Matcher name = KEY.matcher(key);
        Require.that(
                name.matches(),
                "a caster's key is caster.NAME.SETTING, with only letters, digits, '_' and '-' in NAME");
        String start = "caster." + name.group(1) + ".";
        return List.of(
                Setting.text(
                        start + "url",
                        URL.pattern(),
                        "ntrip://HOST:PORT or ntrip://HOST:PORT/MOUNTPOINT, or ntrips:// for TLS",
                        ""),
                Setting.text(start + "user", "[^:]+", "a name without a colon", ""),
                Setting.text(start + "password_file", ".+", "a file", ""),
                Setting.text(start + "password_env", "\\w+", "the name of an environment variable", ""),
                Setting.text(start + "version", "1|2", "1 or 2", ""),
                Setting.text(
                        start + "position",
                        "fleet|" + NUMBER + "([, ]+" + NUMBER + "){2}",
                        "LAT,LON,HEIGHT or fleet",
                        ""),
                Setting.text(start + "max_connections", "[1-9]\\d{0,2}", "a whole number from 1 to 999", ""),
                Setting.text(start + "trust", ".+", "a file", ""),
                Setting.text(start + "keys_file", ".+", "a file", ""));
    }

    static List<Caster> all(Map<String, String> values) {
        return values.keySet().stream()
                .map(KEY::matcher)
                .filter(Matcher::matches)
                .map(key -> key.group(1))
                .distinct()
                .sorted()
                .map(name -> of(name, key -> values.getOrDefault("caster." + name + "." + key, "")))
                .toList();
    }

    /** One of the streams of a caster that follows the fleet. */
    public Caster stream(String source, String streamsMountpoint, @Nullable Geodetic reported) {
        return new Caster(
                source, host, port, streamsMountpoint, tls, version, login, reported, trust, keysFile, Kind.STREAM, 1);
    }

    /** For messages. */
    public String address() {
        return host + ":" + port + "/" + mountpoint;
    }

    private static Caster of(String name, UnaryOperator<String> value) {
        Matcher url = URL.matcher(value.apply("url"));
        Require.that(url.matches(), "caster." + name + ".url is missing");
        boolean tls = !url.group(2).isEmpty();
        int port = url.group(5) == null ? (tls ? 443 : 2101) : Integer.parseInt(url.group(5));
        Require.that(port >= 1 && port <= 65_535, "caster." + name + ".url has a port out of range");
        String inUrl = url.group(3) == null
                ? ""
                : URLDecoder.decode(url.group(3).replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
        String user = value.apply("user").isEmpty() ? inUrl.split(":", 2)[0] : value.apply("user");
        boolean apart = !(value.apply("password_file") + value.apply("password_env")).isEmpty();
        Supplier<String> login = () ->
                apart ? user + ":" + password(name, value) : inUrl.contains(":") || user.isEmpty() ? inUrl : user + ":";
        String mountpoint = Objects.requireNonNullElse(url.group(6), "");
        boolean virtual = value.apply("position").equals("fleet");
        Require.that(
                !mountpoint.isEmpty() || value.apply("position").isEmpty(),
                "caster." + name + ".position needs a mountpoint in the url");
        double[] place = Pattern.compile("[, ]+")
                .splitAsStream(virtual ? "" : value.apply("position"))
                .filter(part -> !part.isEmpty())
                .mapToDouble(Double::parseDouble)
                .toArray();
        Require.that(
                place.length == 0 || (abs(place[0]) <= 90 && abs(place[1]) <= 180),
                "caster." + name + ".position is not on the Earth");
        return new Caster(
                name,
                url.group(4),
                port,
                mountpoint,
                tls,
                value.apply("version").equals("1") ? 1 : 2,
                login,
                place.length == 0 ? null : Geodetic.ofDegrees(place[0], place[1], place[2]),
                value.apply("trust"),
                value.apply("keys_file"),
                virtual ? Kind.VIRTUAL : mountpoint.isEmpty() ? Kind.TABLE : Kind.STREAM,
                value.apply("max_connections").isEmpty()
                        ? DEFAULT_CONNECTIONS
                        : Integer.parseInt(value.apply("max_connections")));
    }

    private static String password(String name, UnaryOperator<String> value) {
        String file = value.apply("password_file");
        try {
            String password =
                    file.isEmpty() ? System.getenv(value.apply("password_env")) : TextFiles.read(Path.of(file));
            Require.that(password != null, "caster." + name + ".password_env names a variable that is not set");
            return requireNonNull(password).strip();
        } catch (IOException unreadable) {
            throw new IllegalArgumentException("caster." + name + ".password_file cannot be read", unreadable);
        }
    }
}
