package io.fleetfix.service.paging;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static io.fleetfix.service.testing.Samples.alert;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.fleet.Fleet;
import io.fleetfix.service.live.Parts;
import io.fleetfix.service.net.Wire;
import io.fleetfix.service.testing.Samples;
import io.fleetfix.service.testing.TestBroker;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(240)
class PagerTest {
    @TempDir
    Path folder;

    private final Parts parts = new Parts();
    private final List<JsonNode> received = new CopyOnWriteArrayList<>();
    private final List<String> log = new CopyOnWriteArrayList<>();
    private final Fleet fleet = new Fleet();
    private volatile Predicate<JsonNode> understood = any -> true;
    private volatile int status = 200;
    private volatile String authorization;

    @AfterEach
    void stop() throws IOException {
        parts.close();
    }

    @Test
    void oneSatellitesFaultIsOnePageHoweverManyVehiclesSeeIt() {
        OpenPages pages = new OpenPages(any -> true, "https://fleet.example.org");
        List<Alert> alerts = new ArrayList<>();
        IntStream.range(0, 297).forEach(van -> alerts.add(alert(AlertKind.SATELLITE_FAULT, "van-" + van, 1, 1, "G05")));
        alerts.add(alert(AlertKind.FLEET_SATELLITE_FAULT, "fleet/G05", 5, 5, "G05"));
        IntStream.range(0, 297)
                .forEach(van -> alerts.add(alert(AlertKind.SATELLITE_FAULT, "van-" + van, 1, 60, "G05")));
        alerts.add(alert(AlertKind.FLEET_SATELLITE_FAULT, "fleet/G05", 5, 70, "G05"));
        // As after a crash with at-least-once delivery.
        alerts.addAll(List.copyOf(alerts));

        List<Page> sent = alerts.stream()
                .flatMap(one -> pages.accept(one).stream())
                .map(OpenPages.Change::after)
                .toList();

        assertThat(sent)
                .extracting(page -> page.state() + " " + page.severity())
                .containsExactly("RAISED WARNING", "RAISED CRITICAL", "CLEARED CRITICAL");
        assertThat(sent).extracting(Page::id).containsOnly(alerts.get(0).id());
        assertThat(sent.get(0).link())
                .isEqualTo("https://fleet.example.org/#/satellite/G05?at=2026-03-01T23:59:51.000Z");
        assertThat(sent.get(1).vehicles()).hasSize(20).startsWith("van-0");
        assertThat(pages.pages()).isEmpty();
    }

    @Test
    void theFiltersChooseBySeverityAndKind() {
        Function<String, List<AlertKind>> paged =
                config -> Stream.of(AlertKind.NO_FIX, AlertKind.TIME_JUMP, AlertKind.VEHICLE_SILENT)
                        .filter(kind -> ServiceSettings.parse(config).pages(alert(kind, "van", 0, 0)))
                        .toList();

        assertThat(paged.apply("")).containsExactly(AlertKind.NO_FIX, AlertKind.TIME_JUMP);
        assertThat(paged.apply("service.page_severity = warning")).hasSize(3);
        assertThat(paged.apply("service.page_kinds = no_fix\nservice.page_also = vehicle_silent"))
                .containsExactly(AlertKind.NO_FIX, AlertKind.VEHICLE_SILENT);
        assertThatThrownBy(() -> paged.apply("service.page_kinds = vehicle_silent"))
                .hasMessageContaining("would never page");
        assertThatThrownBy(() -> paged.apply("service.page_kinds = nofix")).hasMessageContainingAll("line 1", "no_fix");
        assertThatThrownBy(() -> paged.apply("service.webhook = hooks.example.org"))
                .hasMessageContaining("https://");
    }

    @Test
    void aWebhookGetsEachPageOnceAndInOrderThroughItsOutageAndOurRestart() throws Exception {
        Topics topics = TestBroker.topics();
        String config = "service.webhook = http://desk:secret@127.0.0.1:" + webhook() + "/hook";
        TestBroker.publish(
                topics,
                List.of(
                        alert(AlertKind.NO_FIX, "past", 0, 0),
                        alert(AlertKind.NO_FIX, "past", 0, 1),
                        alert(AlertKind.NO_FIX, "van <7>", 2, 2)));
        fleet.add(Samples.solution("starting", 0, Mode.NONE, 1), 0);
        try (Pager pager = start(topics, config)) {
            eventually(() -> assertThat(folder.resolve("webhook.json")).exists());
            status = 503;
            TestBroker.publish(
                    topics,
                    List.of(
                            alert(AlertKind.NO_FIX, "starting", 3, 3),
                            alert(AlertKind.VEHICLE_SILENT, "quiet", 3, 3),
                            alert(AlertKind.TIME_JUMP, "bus", 4, 4)));
            eventually(() -> assertThat(pager.isFailing()).isTrue());
        }
        TestBroker.publish(
                topics, List.of(alert(AlertKind.NO_FIX, "starting", 3, 8), alert(AlertKind.NO_FIX, "van <7>", 2, 9)));
        Pager pager = parts.add(start(topics, config));
        eventually(() -> assertThat(pager.isFailing()).isTrue());
        status = 200;

        eventually(() -> assertThat(received)
                .extracting(page ->
                        page.get("vehicle").asText() + " " + page.get("state").asText())
                .containsExactly("van <7> raised", "bus raised", "van <7> cleared"));
        assertThat(received.get(2).get("id")).isEqualTo(received.get(0).get("id"));
        assertThat(received.get(0).get("text").asText())
                .isEqualTo(
                        "Critical: vehicle van ‹7›: It's \"wrong\" http://dashboard.test/#/vehicle/van%20%3C7%3E?at=2026-03-01T23:59:52.000Z");
        assertThat(Wire.token(authorization)).isEqualTo("secret");
        assertThat(log).anyMatch(line -> line.contains("answers 503")).noneMatch(line -> line.contains("secret"));
    }

    @Test
    void alertmanagerShowsAPageUntilItIsCleared() throws Exception {
        Path program = Shared.program("prometheus-alertmanager");
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Topics topics = TestBroker.topics();
        Pager pager = parts.add(
                start(topics, "service.page_severity = warning\nservice.alertmanager = http://127.0.0.1:" + port));
        TestBroker.publish(
                topics,
                List.of(
                        alert(AlertKind.NO_FIX, "van-7", 0, 0),
                        alert(AlertKind.SATELLITE_FAULT, "van-7", 1, 1, "G05"),
                        alert(AlertKind.SATELLITE_FAULT, "van-8", 1, 1, "G05"),
                        alert(AlertKind.FLEET_SATELLITE_FAULT, "fleet/G05", 2, 2, "G05")));
        eventually(() -> assertThat(pager.isFailing()).isTrue());
        Path config = Files.writeString(
                folder.resolve("alertmanager.yaml"), "route: {receiver: nobody}\nreceivers: [{name: nobody}]\n");
        Process alertmanager = new ProcessBuilder(
                        program.toString(),
                        "--config.file=" + config,
                        "--storage.path=" + folder.resolve("store"),
                        "--web.listen-address=127.0.0.1:" + port,
                        "--cluster.listen-address=")
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("alertmanager.log").toFile())
                .start();
        parts.add(() -> alertmanager.destroyForcibly().onExit().join());

        eventually(() -> assertThat(active(port).findValuesAsText("kind"))
                .containsExactlyInAnyOrder("no_fix", "fleet_satellite_fault"));
        assertThat(active(port).findValuesAsText("vehicle")).containsExactly("van-7");
        assertThat(active(port).findValuesAsText("generatorURL"))
                .contains("http://dashboard.test/#/vehicle/van-7?at=2026-03-01T23:59:50.000Z");
        TestBroker.publish(topics, List.of(alert(AlertKind.NO_FIX, "van-7", 0, 30)));
        eventually(() -> assertThat(active(port).findValuesAsText("kind")).containsExactly("fleet_satellite_fault"));

        for (long aheadMs : List.of(20L, 3_600_000L, -36_000_000L)) {
            Receiver skewed = new Alertmanager(
                    "http://127.0.0.1:" + port, () -> Instant.now().plusMillis(aheadMs));
            OpenPages pages = new OpenPages(any -> true, "http://dashboard.test/");
            String van = "van" + aheadMs;
            skewed.send(pages.accept(alert(AlertKind.NO_FIX, van, 0, 0)).get(0));
            assertThat(active(port).findValuesAsText("vehicle")).containsExactly(van);
            skewed.send(pages.accept(alert(AlertKind.NO_FIX, van, 0, 9)).get(0));
            assertThat(active(port).findValuesAsText("vehicle")).isEmpty();
            assertThat(skewed.remind(List.of())).isTrue();
            assertThat(active(port).findValuesAsText("vehicle")).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "/v1/spaces/AAA/messages?key=k, text, /text",
        "/api/webhooks/123/abc, allowed_mentions content, /content",
        "/workflows/9f/triggers/manual/paths/invoke, attachments type, /attachments/0/content/body/0/inlines/0/text",
        "/relay, text, /text",
        "/relay, allowed_mentions content, /content"
    })
    void aChatGetsTheFormThatItTakes(String path, String fields, String textAt) throws Exception {
        understood = body -> body.properties().stream()
                .map(Map.Entry::getKey)
                .sorted()
                .toList()
                .equals(List.of(fields.split(" ")));
        OpenPages.Change raised = new OpenPages(any -> true, "http://dashboard.test/")
                .accept(alert(AlertKind.NO_FIX, "van", 0, 0))
                .get(0);

        assertThat(new Webhook("http://127.0.0.1:" + webhook() + path).send(raised))
                .isTrue();
        assertThat(received)
                .singleElement()
                .satisfies(body -> assertThat(body.at(textAt).asText()).startsWith("Critical: vehicle van"));
    }

    @Test
    void everyReceiverIsToldAndARefusedPageOutlastsARestartAndHoldsUpNoOther() throws Exception {
        Topics topics = TestBroker.topics();
        String url = "http://127.0.0.1:" + webhook();
        understood = body -> body.isArray();
        String config = "service.webhook = " + url + "/a,b\nservice.alertmanager = " + url + "," + url + "/second";
        TestBroker.publish(topics, List.of(alert(AlertKind.NO_FIX, "van", 0, 0)));
        List<Pager> pagers = Pager.start(topics, ServiceSettings.parse(config), fleet, folder, url, log::add);
        pagers.forEach(parts::add);

        eventually(() -> assertThat(folder.toFile().list())
                .contains("webhook.json", "alertmanager.json", "alertmanager-2.json"));

        assertThat(pagers).extracting(Pager::isFailing).containsExactly(true, false, false);
        assertThat(received)
                .filteredOn(body -> body.findValuesAsText("vehicle").contains("van"))
                .hasSizeGreaterThanOrEqualTo(2);

        pagers.subList(1, 3).forEach(Pager::close);
        received.clear();
        understood = body -> !body.toString().contains("van");
        TestBroker.publish(topics, List.of(alert(AlertKind.NO_FIX, "van", 0, 5), alert(AlertKind.NO_FIX, "bus", 6, 6)));
        eventually(() -> assertThat(received).hasSize(1));
        eventually(() -> assertThat(log)
                .filteredOn(line -> line.contains("offered again"))
                .hasSize(2));
        pagers.get(0).close();
        understood = any -> true;
        Pager restarted = parts.add(start(topics, "service.webhook = " + url));

        eventually(() -> assertThat(received)
                .extracting(page ->
                        page.get("vehicle").asText() + " " + page.get("state").asText())
                .containsExactly("bus raised", "van raised", "van cleared"));
        eventually(() -> assertThat(restarted.isFailing()).isFalse());
    }

    @Test
    void aPageThatIsAlwaysRefusedHoldsUpNoOtherThatWasAndTheirNumberIsCapped() throws InterruptedException {
        OpenPages pages = new OpenPages(any -> true, "http://dashboard.test/");
        List<Page> dropped = new ArrayList<>();
        RefusedPages refused = new RefusedPages(dropped::add);
        IntStream.rangeClosed(0, RefusedPages.MAX_PAGES)
                .forEach(van -> pages.accept(alert(AlertKind.NO_FIX, "van-" + van, 0, 0))
                        .forEach(refused::add));

        for (int minute = 0; minute < 2; minute++) {
            refused.offerAgain(change -> !change.after().vehicle().equals("van-1"));
        }

        assertThat(dropped).extracting(Page::vehicle).containsExactly("van-0");
        assertThat(refused.ids())
                .containsExactly(alert(AlertKind.NO_FIX, "van-1", 0, 0).id());
    }

    @Test
    void aStartPagesOnlyIfItDoesNotSettleAndALossPagesAtOnce() {
        OpenPages pages = new OpenPages(any -> true, "http://dashboard.test/");
        StartGrace grace = new StartGrace(page -> fleet.wasStarting(page.vehicle(), page.timeUtc()));
        Predicate<Alert> sent = alert -> grace.passes(pages.accept(alert).get(0), 0);
        IntConsumer ignition = at -> IntStream.range(0, 100)
                .forEach(second ->
                        fleet.add(Samples.solution("van", at + second, second < 30 ? Mode.NONE : Mode.DGNSS, 1), 0));

        ignition.accept(0);
        assertThat(List.of(
                        alert(AlertKind.NO_FIX, "van", 5, 5),
                        alert(AlertKind.PROTECTION_LEVEL, "van", 31, 31),
                        alert(AlertKind.NO_FIX, "van", 5, 35),
                        alert(AlertKind.PROTECTION_LEVEL, "van", 31, 70)))
                .noneMatch(sent);
        assertThat(List.of(
                        alert(AlertKind.POSITION_JUMP, "van", 32, 32),
                        alert(AlertKind.NO_FIX, "van", 80, 80),
                        alert(AlertKind.NO_FIX, "van", 80, 90)))
                .allMatch(sent);
        ignition.accept(1000);
        assertThat(sent.test(alert(AlertKind.NO_FIX, "van", 1005, 1005))).isFalse();
        assertThat(grace.overdue(StartGrace.GRACE.toNanos() - 1)).isEmpty();
        assertThat(grace.overdue(StartGrace.GRACE.toNanos()))
                .extracting(Page::kind)
                .containsExactly(AlertKind.NO_FIX);
    }

    private Pager start(Topics topics, String config) {
        return Pager.start(topics, ServiceSettings.parse(config), fleet, folder, "http://dashboard.test/", log::add)
                .get(0);
    }

    private int webhook() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            JsonNode page = new ObjectMapper().readTree(exchange.getRequestBody());
            int answer = understood.test(page) ? status : 400;
            authorization = exchange.getRequestHeaders().getFirst("Authorization");
            if (answer == 200) {
                received.add(page);
            }
            exchange.sendResponseHeaders(answer, -1);
            exchange.close();
        });
        server.start();
        parts.add(() -> server.stop(0));
        return server.getAddress().getPort();
    }

    private static JsonNode active(int port) throws IOException {
        try (InputStream in = URI.create("http://127.0.0.1:" + port + "/api/v2/alerts")
                .toURL()
                .openStream()) {
            return new ObjectMapper().readTree(in);
        }
    }
}
