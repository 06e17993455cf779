package io.fleetfix.service.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.fleet.Corrections;
import io.fleetfix.service.fleet.Fleet;
import io.fleetfix.service.fleet.Views;
import io.fleetfix.service.support.Json;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What each route answers. {@code openapi.yaml} describes them. */
public final class Api {
    private static final String JSON = "application/json";
    private static final String VEHICLE = "/api/vehicles/";
    private static final int DEFAULT_ALERTS = 200;
    private static final double BASE_SILENT_S = 60;
    /** The query parameters of the routes that take any. */
    private static final Map<String, List<String>> PARAMETERS = Map.of(
            "/api/vehicles",
            List.of("search", "limit"),
            "/api/alerts",
            List.of("kind", "limit"),
            "/api/changes",
            List.of("since"),
            "/api/affected",
            List.of("satellite", "source"));

    /** Ticks come twice a second. */
    private static final Duration UNHEALTHY_AFTER = Duration.ofSeconds(15);

    private final Fleet fleet;
    private final Corrections corrections;
    private final ServiceSettings settings;
    private final Supplier<Map<String, String>> connections;
    private final Views.Setup setup;

    record Answer(HttpResponseStatus status, String type, byte[] body) {
        static Answer json(HttpResponseStatus status, Object value) {
            return new Answer(status, JSON, Json.of(value).getBytes(UTF_8));
        }

        static Answer error(HttpResponseStatus status, String message) {
            return json(status, Map.of("error", message));
        }
    }

    /** @param connections the state of each caster that this service pulls from */
    public Api(
            Fleet fleet,
            Corrections corrections,
            ServiceSettings settings,
            Supplier<Map<String, String>> connections,
            Views.Setup setup) {
        this.setup = setup;
        this.fleet = fleet;
        this.corrections = corrections;
        this.settings = settings;
        this.connections = connections;
    }

    public boolean isHealthy() {
        return corrections.silence().compareTo(UNHEALTHY_AFTER) < 0
                && (fleet.isReplay() || corrections.hasTickedSinceStart());
    }

    /** The first event of a stream, which holds every vehicle. */
    String snapshot() {
        return event("snapshot", new Fleet.Changes(fleet.vehicles(), List.of(), List.of()));
    }

    /** What has changed since the last call. */
    Supplier<String> changes() {
        Fleet.Changes changes = fleet.takeChanges(System.currentTimeMillis());
        return () -> event("changes", changes);
    }

    /** A bad query gives an {@link IllegalArgumentException}. */
    Answer answer(String path, Map<String, List<String>> parameters) {
        // A link to the page may have gained parameters on its way, which are none of the API's business.
        Query query = new Query(
                path.startsWith("/api/") ? parameters : Map.of(),
                PARAMETERS.getOrDefault(path, List.of()).toArray(String[]::new));
        if (path.startsWith(VEHICLE)) {
            Views.Detail detail = fleet.detail(path.substring(VEHICLE.length()));
            return detail == null
                    ? Answer.error(HttpResponseStatus.NOT_FOUND, "no such vehicle has been heard of in the last day")
                    : ok(detail);
        }
        return switch (path) {
            case "/api/vehicles" -> ok(vehicles(query));
            case "/api/alerts" -> ok(alerts(query));
            case "/api/changes" -> ok(fleet.update(Objects.requireNonNullElse(query.text("since"), ""), isHealthy()));
            case "/api/affected" -> ok(affected(query));
            case "/api/setup" -> ok(setup);
            case "/api/sources" -> ok(sources());
            case "/api/sources/unreached" -> ok(unreached());
            case "/api/hotspots" -> ok(fleet.hotspots());
            case "/api/map" ->
                ok(Map.of(
                        "tiles",
                        settings.get(ServiceSettings.MAP_TILES),
                        "credit",
                        settings.get(ServiceSettings.MAP_CREDIT)));
            case "/healthz" ->
                isHealthy()
                        ? ok(Map.of("status", "ok"))
                        : Answer.json(
                                HttpResponseStatus.SERVICE_UNAVAILABLE,
                                Map.of("status", "the job or the broker is not running"));

            default -> Assets.answer(path);
        };
    }

    private String event(String name, Fleet.Changes changes) {
        return "event: " + name + "\ndata: "
                + Json.of(Map.of(
                        "healthy",
                        isHealthy(),
                        "vehicles",
                        changes.vehicles(),
                        "gone",
                        changes.gone(),
                        "alerts",
                        changes.alerts()))
                + "\n\n";
    }

    private List<Views.Vehicle> vehicles(Query query) {
        String part = Objects.requireNonNullElse(query.text("search"), "").toLowerCase(Locale.ROOT);
        return fleet.vehicles().stream()
                .filter(vehicle -> vehicle.id().toLowerCase(Locale.ROOT).contains(part))
                .sorted(Comparator.comparing(vehicle -> !vehicle.id().equalsIgnoreCase(part)))
                .limit(limit(query, Integer.MAX_VALUE))
                .toList();
    }

    private Views.Alerts alerts(Query query) {
        String kind = query.text("kind");
        Require.that(
                kind == null || Stream.of(AlertKind.values()).map(Text::word).anyMatch(kind::equals),
                "no alert is of the kind '" + kind + "'");
        return fleet.alerts(
                alert -> kind == null || alert.kind().name().equalsIgnoreCase(kind), limit(query, DEFAULT_ALERTS));
    }

    private List<Views.Affected> affected(Query query) {
        String satellite = query.text("satellite");
        String source = query.text("source");
        Require.that((satellite == null) != (source == null), "give either satellite or source");
        return satellite != null
                ? fleet.affectedBySatellite(satellite)
                : fleet.affectedBySource(Objects.requireNonNull(source));
    }

    /** A caster that has never delivered is listed too, with the reason. */
    private List<Views.Source> sources() {
        Map<String, String> states = connections.get();
        Map<String, Views.Users> users = fleet.usersBySource();
        Map<String, Double> offsetsM = new TreeMap<>();
        for (AlertKind kind : List.of(AlertKind.BASE_SURVEY, AlertKind.BASE_POSITION)) {
            fleet.alertsBySource(kind).forEach((name, alert) -> offsetsM.put(name, alert.value()));
        }
        Map<String, Views.Source> all = new TreeMap<>();
        states.keySet().forEach(name -> all.put(name, Views.Source.silent(name)));
        corrections.sources().forEach(source -> all.put(source.name(), source));
        return all.values().stream()
                .map(source -> source.with(
                        states.get(source.name()),
                        users.getOrDefault(source.name(), Views.Users.NONE),
                        offsetsM.getOrDefault(source.name(), Double.NaN)))
                .toList();
    }

    /** The vehicles that are heard, and have no working base in range. */
    private List<Views.Vehicle> unreached() {
        List<Vector3> basesEcefM = corrections.sources().stream()
                .filter(source ->
                        !Double.isNaN(source.latDeg()) && source.problem() == null && source.silentS() < BASE_SILENT_S)
                .map(base -> Geodetic.ofDegrees(base.latDeg(), base.lonDeg(), 0).ecefM())
                .toList();
        return fleet.vehicles().stream()
                .filter(vehicle -> vehicle.status() != Views.Status.SILENT && !Double.isNaN(vehicle.latDeg()))
                .filter(vehicle -> {
                    Vector3 ecefM = Geodetic.ofDegrees(vehicle.latDeg(), vehicle.lonDeg(), 0)
                            .ecefM();
                    return basesEcefM.stream()
                            .noneMatch(base -> base.minus(ecefM).norm() <= corrections.baseRangeM());
                })
                .toList();
    }

    private static int limit(Query query, int absent) {
        return query.number("limit", absent, 0, Integer.MAX_VALUE);
    }

    private static Answer ok(Object value) {
        return Answer.json(HttpResponseStatus.OK, value);
    }
}
