package io.fleetfix.service.web;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.result.SolutionBuilder;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.fleet.Corrections;
import io.fleetfix.service.fleet.Fleet;
import io.fleetfix.service.fleet.Views;
import io.fleetfix.service.history.History;
import io.fleetfix.service.live.Parts;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class WebServerTest {
    private static final String NAME = "a/b \"<c>\" ü";
    private static final long GPS_NS = GpsTime.ofWeek(2300, 100);
    private static final Views.Setup SETUP = new Views.Setup(2101, "fleet", false);

    @TempDir
    Path folder;

    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Fleet fleet = new Fleet();
    private final Corrections corrections = new Corrections(Settings.DEFAULT);
    private Tokens tokens;
    private HistoryRoutes history;
    private WebServer server;

    @BeforeEach
    void start() throws IOException {
        tokens = new Tokens(folder.resolve("tokens"));
        history = new HistoryRoutes(new History(folder.resolve("history")), Settings.DEFAULT);
        Metrics metrics = new Metrics();
        metrics.addFleet(fleet, corrections);
        server = new WebServer(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                ServiceSettings.DEFAULT,
                tokens,
                new Api(fleet, corrections, ServiceSettings.DEFAULT, () -> Map.of("igs", "connected"), SETUP),
                history,
                metrics);
        long nowMs = System.currentTimeMillis();
        fleet.replayAt(new Views.Replay(GpsTime.toUnixMs(GPS_NS) + 400_000, 1, false));
        // The second pass is what a job writes again after a crash.
        for (int from : List.of(0, 395)) {
            IntStream.range(from, 400).forEach(second -> fleet.add(solution("steady", second, 2, true), nowMs));
            fleet.add(
                    new Finding(AlertKind.POSITION_JUMP, 90, 30, "jumped").ofVehicle(NAME, Alert.State.RAISED, GPS_NS),
                    nowMs);
        }
        fleet.add(solution("wide", 399, 8, true), nowMs);
        fleet.add(solution("canyon", 399, 1, false), nowMs);
        fleet.add(solution(NAME, 399, 1, true), nowMs);
        SsrClock clock = new SsrClock(Satellite.parse("G02"), new SsrHeader(GPS_NS, 5, 0), 1, 0, 0);
        corrections.add(new Arrival(
                NAME, GpsTime.toUnixMs(GPS_NS) + 7000, 0, 0, Payloads.encode(new Payload.Corrections(List.of(clock)))));
    }

    @AfterEach
    void stop() {
        server.close();
        history.close();
    }

    @Test
    void theLeastTrustworthyComeFirstAndRepeatsCountOnce() throws Exception {
        assertThat(json("/api/vehicles").findValuesAsText("id")).containsExactly(NAME, "canyon", "wide", "steady");
        assertThat(json("/api/vehicles?search=E&limit=1").findValuesAsText("id"))
                .containsExactly("wide");
        assertThat(json("/api/vehicles/" + URLEncoder.encode(NAME, UTF_8).replace("+", "%20"))
                        .at("/vehicle/status")
                        .asText())
                .isEqualTo("unsafe");
        assertThat(json("/api/vehicles/steady").get("track").findValuesAsText("time_ms"))
                .hasSize(300)
                .doesNotHaveDuplicates()
                .isSorted();
        assertThat(json("/api/alerts").get("active")).hasSize(1);
        assertThat(json("/api/alerts?kind=position_jump").get("recent")).hasSize(1);
        assertThat(json("/api/alerts?kind=no_fix").get("active")).isEmpty();
        assertThat(json("/api/sources").at("/0/age_s").asDouble()).isEqualTo(7);
        assertThat(json("/api/hotspots").findValuesAsText("missed")).containsExactly("1");
        assertThat(Stream.of(
                                "/api/vehicles/nobody",
                                "/../pom.xml",
                                "/api/alerts?limit=x",
                                "/api/alerts?from=2026-01-01",
                                "/healthz")
                        .map(route -> get(route, "").statusCode()))
                .containsExactly(404, 404, 400, 400, 503);
    }

    @Test
    void theAnswersHaveExactlyTheDocumentedFields() throws Exception {
        JsonNode document =
                new YAMLMapper().readTree(get("/api/openapi.yaml", "").body());
        assertThat(document.get("paths").fieldNames())
                .toIterable()
                .filteredOn(route -> !route.equals("/api/events"))
                .allMatch(route -> get(route.replace("{id}", "steady"), "").statusCode() != 404);
        JsonNode detail = json("/api/vehicles/steady");
        Map<String, JsonNode> samples = new HashMap<>(Map.of(
                "Vehicle",
                json("/api/vehicles").get(0),
                "Detail",
                detail,
                "Point",
                detail.at("/track/0"),
                "Alerts",
                json("/api/alerts"),
                "Alert",
                json("/api/alerts").at("/active/0"),
                "Source",
                json("/api/sources").get(0),
                "Hotspot",
                json("/api/hotspots").get(0),
                "Track",
                json("/api/vehicles/steady/track"),
                "PastAlerts",
                json("/api/history/alerts"),
                "Changes",
                firstEvent()));
        samples.put("Update", json("/api/changes"));
        samples.put("Setup", json("/api/setup"));
        samples.put("AlertGroup", json("/api/alerts").at("/groups/0"));
        samples.put("Affected", json("/api/affected?source=igs").get(0));
        samples.forEach((name, sample) -> assertThat(sample.fieldNames())
                .toIterable()
                .as(name)
                .containsExactlyInAnyOrderElementsOf(() -> document.at("/components/schemas/" + name + "/properties")
                        .fieldNames()));
        assertThat(detail.get("solution").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrderElementsOf(Codec.of(Solution.class).schema().getFields().stream()
                        .map(field -> field.name())
                        .toList());
    }

    @Test
    void aLateSolutionChangesNothingThatIsShownAsLive() throws Exception {
        JsonNode before = json("/api/vehicles");
        fleet.add(solution("steady", -50, 40, false).asLate(), System.currentTimeMillis());

        assertThat(json("/api/vehicles")).isEqualTo(before);
        assertThat(json("/api/vehicles/steady").get("track")).hasSize(300);
    }

    @Test
    void anExactNameComesFirstInASearch() throws Exception {
        fleet.add(solution("wide-2", 399, 9, false), System.currentTimeMillis());

        assertThat(json("/api/vehicles?search=WIDE").findValuesAsText("id")).containsExactly("wide", "wide-2");
    }

    @Test
    void anEarlierRunsTicksDoNotMakeALiveServiceHealthy() {
        Api live = new Api(new Fleet(), corrections, ServiceSettings.DEFAULT, Map::of, SETUP);

        corrections.add(new Arrival("", System.currentTimeMillis() - 600_000, 0, 1, new byte[0]));
        assertThat(live.isHealthy()).isFalse();
        corrections.add(new Arrival("", System.currentTimeMillis(), 0, 2, new byte[0]));
        assertThat(live.isHealthy()).isTrue();
    }

    @Test
    void aBaseHasTheOffsetThatItsSurveyHasFound() throws Exception {
        assertThat(json("/api/sources").at("/0/surveyed_offset_m").isNull()).isTrue();
        fleet.add(
                new Finding(AlertKind.BASE_SURVEY, 1.25, 3, "surveyed").ofSource(NAME, Alert.State.RAISED, GPS_NS),
                System.currentTimeMillis());
        assertThat(json("/api/sources").at("/0/surveyed_offset_m").asDouble()).isEqualTo(1.25);
    }

    @Test
    void theMetricsCountTheFleet() {
        assertThat(get("/metrics", "").body())
                .contains(
                        "fleetfix_vehicles{status=\"good\"} 2",
                        "fleetfix_correction_age_seconds{source=\"a/b \\\"<c>\\\" ü\"} 7");
    }

    @Test
    void prometheusReadsTheMetricsWhateverASourceIsCalled() throws Exception {
        Path metrics =
                Files.writeString(folder.resolve("metrics"), get("/metrics", "").body());
        Shared.run("promtool", "--version");
        assertThat(new ProcessBuilder("promtool", "check", "metrics")
                        .redirectInput(metrics.toFile())
                        .start()
                        .waitFor())
                .isZero();
    }

    @Test
    void anOperatorsTokenClosesTheDashboardToAllOthers() throws Exception {
        try (Socket rebound =
                new Socket(InetAddress.getLoopbackAddress(), server.listener().port())) {
            rebound.getOutputStream()
                    .write("GET /api/vehicles HTTP/1.0\r\nHost: elsewhere.test\r\n\r\n".getBytes(UTF_8));
            assertThat(new String(rebound.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.1 401");
        }
        List<String> issued = tokens.issue(List.of(
                new Tokens.Holder(Tokens.Role.OPERATOR, "desk"), new Tokens.Holder(Tokens.Role.VEHICLE, "car")));
        for (String route : List.of("/", "/api/vehicles", "/metrics", "/api/events")) {
            assertThat(Stream.of("", issued.get(1))
                            .map(token -> get(route, token).statusCode()))
                    .containsOnly(401);
        }
        assertThat(get("/", issued.get(0)).body()).contains("<title>fleetfix");
        assertThat(get("/healthz", "").statusCode()).isEqualTo(503);
    }

    @Test
    void stuckReadersOfAQuietFleetMakeWayAndALiveOneStays() throws Exception {
        ServiceSettings impatient = ServiceSettings.parse("service.idle_s = 3");
        InetAddress loopback = InetAddress.getLoopbackAddress();
        server.close();
        server = new WebServer(
                new InetSocketAddress(loopback, 0),
                impatient,
                tokens,
                new Api(fleet, corrections, impatient, Map::of, SETUP),
                history,
                new Metrics());
        try (Parts parts = new Parts()) {
            CompletableFuture<?> live =
                    client.sendAsync(request("/api/events", ""), HttpResponse.BodyHandlers.discarding());
            eventually(() -> assertThat(server.listener().connections()).isOne());
            for (int i = 0; i < 31; i++) {
                Socket stuck = parts.add(new Socket(loopback, server.listener().port()));
                stuck.getOutputStream().write("GET /api/events HTTP/1.1\r\n\r\n".getBytes(UTF_8));
                assertThat(stuck.getInputStream().readNBytes(12)).asString().endsWith("200");
            }
            assertThat(get("/api/events", "").statusCode()).isEqualTo(503);

            eventually(() -> {
                server.publish();
                assertThat(server.listener().connections()).isOne();
            });
            assertThat(live).isNotDone();
            assertThat(firstEvent().get("vehicles")).hasSize(4);
        }
    }

    private JsonNode firstEvent() throws Exception {
        try (Stream<String> lines = client.send(request("/api/events", ""), HttpResponse.BodyHandlers.ofLines())
                .body()) {
            return new ObjectMapper()
                    .readTree(lines.filter(line -> line.startsWith("data: "))
                            .findFirst()
                            .orElseThrow()
                            .substring(6));
        }
    }

    private static Solution solution(String vehicle, int second, double hplM, boolean met) {
        return new SolutionBuilder(vehicle, 2300, 100 + second)
                .position(Mode.PPP, 48, 11, 500)
                .velocity(0, 0, 0)
                .sigmas(1, 1, 1)
                .levels(hplM, 9)
                .satellites(20, 18)
                .selection(3, met, 0)
                .source("igs")
                .attitude(0, 0, 90)
                .build();
    }

    private JsonNode json(String route) throws IOException {
        return new ObjectMapper().readTree(get(route, "").body());
    }

    private HttpResponse<String> get(String route, String token) {
        return client.sendAsync(request(route, token), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    private HttpRequest request(String route, String token) {
        return HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + server.listener().port() + route))
                .header("Authorization", ("Bearer " + token).strip())
                .build();
    }
}
