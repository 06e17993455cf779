package io.fleetfix.service.ingest;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static io.fleetfix.service.testing.BaseFrames.place;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.ServiceFrames;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.coverage.Demand;
import io.fleetfix.service.fleet.Corrections;
import io.fleetfix.service.live.Parts;
import io.fleetfix.service.net.Head;
import io.fleetfix.service.relay.Relay;
import io.fleetfix.service.testing.BaseFrames;
import io.fleetfix.service.testing.MemoryInlet;
import io.fleetfix.service.testing.SelfSigned;
import io.fleetfix.service.testing.TestCaster;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class CasterClientTest {
    @TempDir
    Path folder;

    private final MemoryInlet inlet = new MemoryInlet();
    private final List<String> log = new CopyOnWriteArrayList<>();
    private final Parts parts = new Parts();
    private final Corrections corrections = new Corrections(Settings.DEFAULT);
    private final Demand.Census census = new Demand.Census();
    private volatile boolean lacksEphemerides;

    @AfterEach
    void stop() throws IOException {
        parts.close();
    }

    @Test
    void itSpeaksBothVersionsAndComesBackAfterABreak() throws Exception {
        ServerSocket caster = listen();
        Path password = Files.writeString(folder.resolve("password"), "\uFEFFs3cret#\r\n");
        pull("url = ntrip://127.0.0.1:" + caster.getLocalPort() + "/SSR", "user = me", "password_file = " + password);
        try (Socket first = caster.accept()) {
            assertThat(request(first)).startsWith("GET /SSR HTTP/1.1").contains("Ntrip/2.0", "Basic bWU6czNjcmV0Iw==");
            first.getOutputStream().write("ICY 200 OK\r\none ".getBytes(ISO_8859_1));
        }
        try (Socket second = caster.accept()) {
            request(second);
            second.getOutputStream()
                    .write("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n3\r\ntwo\r\n6\r\n three\r\n"
                            .getBytes(ISO_8859_1));
            eventually(() -> assertThat(inlet.text("ssr")).isEqualTo("one two three"));
        }
        assertThat(String.join("\n", log))
                .contains("connected", "ended the stream")
                .doesNotContain("s3cret");
    }

    @Test
    void encryptedSpartnReachesTheTopicInClearAndItsKeysCanChangeMeanwhile() throws Exception {
        String current = "0123456789abcdef".repeat(2);
        String next = "fedcba9876543210".repeat(2);
        Path keys = Files.writeString(folder.resolve("keys"), current);
        ServerSocket caster = listen();
        Casters client = pull("url = ntrip://127.0.0.1:" + caster.getLocalPort() + "/EU", "keys_file = " + keys);
        try (Socket socket = caster.accept()) {
            request(socket);
            socket.getOutputStream().write("ICY 200 OK\r\n".getBytes(ISO_8859_1));
            socket.getOutputStream().write(spartn(0, 5, current));
            socket.getOutputStream().write(spartn(5, 15, next));
            eventually(() -> assertThat(client.states().get("ssr")).contains("wrong or has expired"));
            Files.writeString(keys, current + "\n" + next);
            socket.getOutputStream().write(spartn(15, 20, next));
            eventually(() -> assertThat(inlet.text("ssr"))
                    .startsWith(new String(spartn(0, 5, null), ISO_8859_1))
                    .endsWith(new String(spartn(15, 20, null), ISO_8859_1)));
            eventually(() -> assertThat(client.states().get("ssr")).isEqualTo("connected"));
        }
        assertThat(String.join("\n", log)).contains("expired").doesNotContain(current);
    }

    private static byte[] spartn(int fromS, int untilS, @Nullable String key) {
        return ServiceFrames.join(IntStream.range(fromS, untilS)
                .mapToObj(second -> ServiceFrames.spartn(
                        0, Collected.gpsNs(second), 1, ServiceFrames.spartnSatellite(1, second, 7), key))
                .toArray(byte[][]::new));
    }

    @Test
    void itReportsItsPositionOverTlsAndChecksTheCertificate() throws Exception {
        SelfSigned tls = SelfSigned.in(folder);
        ServerSocket caster = parts.add(
                tls.context().getServerSocketFactory().createServerSocket(0, 5, InetAddress.getLoopbackAddress()));
        String url = "url = ntrips://127.0.0.1:" + caster.getLocalPort() + "/VRS";
        try (Casters wary = pull(url);
                Socket socket = caster.accept()) {
            assertThatThrownBy(() -> request(socket)).isInstanceOf(IOException.class);
            eventually(() -> assertThat(wary.states().get("ssr")).contains("certification path"));
        }
        pull(url, "trust = " + tls.certificate(), "position = -33.5, 151.25, 40", "version = 1");
        try (Socket socket = caster.accept()) {
            assertThat(request(socket)).startsWith("GET /VRS HTTP/1.0");
            socket.getOutputStream().write("ICY 200 OK\r\n".getBytes(ISO_8859_1));
            assertThat(new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1)).readLine())
                    .startsWith("$GPGGA,")
                    .contains(",3330.0000000,S,15115.0000000,E,1,");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "HTTP/1.1 401 Unauthorized, user name or password",
        "ERROR - Bad Password, user name or password",
        "SOURCETABLE 200 OK, no mountpoint SSR",
        "HTTP/1.1 404 Not Found, no mountpoint SSR",
        "SSH-2.0-OpenSSH, answered 'SSH-2.0"
    })
    void aRefusalIsPutInPlainWords(String answer, String words) throws Exception {
        ServerSocket caster = listen();
        Casters client = pull("url = ntrip://me:s3cret@127.0.0.1:" + caster.getLocalPort() + "/SSR");
        try (Socket socket = caster.accept()) {
            assertThat(request(socket)).contains("Basic bWU6czNjcmV0");
            socket.getOutputStream().write((answer + "\r\n\r\nSTR;OTHER;\r\n").getBytes(ISO_8859_1));
            eventually(() ->
                    assertThat(log).singleElement().asString().contains(words).doesNotContain("s3cret"));
        }
        eventually(() -> assertThat(client.states().get("ssr")).contains(words));
        assertThat(inlet.text("ssr")).isEmpty();
    }

    @Test
    void aCasterWhoseBytesCannotBeReadIsNotCalledConnected() throws Exception {
        TestCaster caster = parts.add(new TestCaster(List.of()));
        Casters casters = pull("url = " + caster.url() + "/CMR");
        eventually(() -> assertThat(caster.clients).hasSize(1));
        caster.clients.get(0).send(new byte[2000]);
        eventually(() -> assertThat(casters.states().get("ssr")).startsWith("its bytes cannot be read"));
    }

    @Test
    void anAddressAloneGivesTheNearBaseAndEphemeridesAndANetworkGetsOnlyAnAreasPosition() throws Exception {
        TestCaster table = parts.add(new TestCaster(List.of(
                TestCaster.line("NEAR", place(2, 0), 2),
                TestCaster.line("FAR", place(200, 0), 2),
                "STR;EPH;;RTCM 3.3;1019,1046;0;GPS;N;DEU;50;8;0;1;x;none;B;N;0;\r\n")));
        TestCaster network = parts.add(new TestCaster(List.of()));
        census.add(place(0, 0).ecefM(), Vector3.ZERO);
        lacksEphemerides = true;
        Casters casters = follow("caster.open.url = " + table.url() + "\ncaster.open.version = 1\ncaster.net.url = "
                + network.url() + "/VRS\ncaster.net.position = fleet");

        eventually(() -> {
            table.clients.forEach(client -> client.send(BaseFrames.frames(1, place(2, 0), 0)));
            assertThat(table.clients).extracting(client -> client.mountpoint).containsExactlyInAnyOrder("NEAR", "EPH");
        });
        assertThat(casters.states())
                .containsEntry("open", "following the fleet")
                .containsEntry("open/NEAR", "connected")
                .containsKey("net/48.1N_11.53E");
        assertThat(inlet.text("open/NEAR")).isNotEmpty();
        assertThat(table.tableReads).hasValue(1);
        assertThat(network.clients).singleElement().satisfies(client -> assertThat(
                        client.reported.ecefM().minus(place(0, 0).ecefM()).norm())
                .isBetween(1000.0, 8000.0));
    }

    @Test
    void fiveHundredCastersShareAFewThreads() throws Exception {
        ServerSocket caster = parts.add(new ServerSocket(0, 1000, InetAddress.getLoopbackAddress()));
        int before = ManagementFactory.getThreadMXBean().getThreadCount();
        follow(IntStream.range(0, 500)
                .mapToObj(i -> "caster.c" + i + ".url = ntrip://127.0.0.1:" + caster.getLocalPort() + "/B\n")
                .collect(Collectors.joining()));
        for (int i = 0; i < 500; i++) {
            assertThat(request(parts.add(caster.accept()))).startsWith("GET /B ");
        }
        assertThat(ManagementFactory.getThreadMXBean().getThreadCount() - before)
                .isLessThan(20);
    }

    @Test
    void aMistakeInTheConfigurationNamesItsLineAndNoSecret() {
        assertThatThrownBy(() -> ServiceSettings.parse("estimator = kf\ncaster.a.url = me:s3cret@host"))
                .hasMessageContainingAll("line 2", "caster.a.url must be")
                .hasMessageNotContaining("s3cret");
        assertThatThrownBy(() -> ServiceSettings.parse("caster.a.url = ntrip://host:2101/\ncaster.a.position = fleet"))
                .hasMessageContaining("needs a mountpoint");
        assertThatThrownBy(() -> ServiceSettings.parse("service.idle = 5"))
                .hasMessageContaining("did you mean 'service.idle_s'");
        assertThat(Settings.parse("caster.a.url = ntrip://me:s3cret@host/A").values())
                .isEmpty();
    }

    @Test
    void aProductFileIsSentOnceWhenItHasStoppedGrowing() throws IOException {
        byte[] maps = Shared.bytes("ucr-2021-052/ustec.21i.gz");
        ProductFolder products = new ProductFolder(folder, inlet, log::add);
        Files.write(folder.resolve("maps.21i"), Arrays.copyOf(maps, 3000));
        products.look();
        Files.write(folder.resolve("maps.21i"), maps);
        Files.writeString(folder.resolve("notes.txt"), "not a product");
        IntStream.range(0, 4).forEach(look -> products.look());
        assertThat(log)
                .satisfiesExactly(
                        line -> assertThat(line).contains("maps.21i: 7 corrections from IONEX"),
                        line -> assertThat(line).contains("notes.txt", "not a GNSS format"));
    }

    private ServerSocket listen() throws IOException {
        return parts.add(new ServerSocket(0, 5, InetAddress.getLoopbackAddress()));
    }

    private Casters pull(String... keys) {
        return follow("caster.ssr." + String.join("\ncaster.ssr.", keys));
    }

    private Casters follow(String configuration) {
        Inlet topic = (name, key, value) -> {
            corrections.add(new Arrival(key, System.currentTimeMillis(), 0, 0, value));
            return inlet.write(name, key, value);
        };
        Casters casters = parts.add(new Casters(
                topic,
                new Relay(50_000),
                new Findings() {
                    @Override
                    public String unreadable(String source) {
                        return corrections.unreadable(source);
                    }

                    @Override
                    public int users(String source) {
                        return 0;
                    }

                    @Override
                    public boolean lacksEphemeridesWithout(String source) {
                        return lacksEphemerides;
                    }

                    @Override
                    public Set<String> expected() {
                        return Set.of();
                    }
                },
                log::add));
        casters.follow(ServiceSettings.parse(configuration));
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        timer.scheduleWithFixedDelay(() -> casters.step(census.demands()), 0, 20, TimeUnit.MILLISECONDS);
        parts.add(timer::shutdownNow);
        return casters;
    }

    private static String request(Socket socket) throws IOException {
        StringBuilder text = new StringBuilder();
        while (Head.length(text.toString()) == 0) {
            int next = socket.getInputStream().read();
            if (next < 0) {
                throw new EOFException();
            }
            text.append((char) next);
        }
        return text.toString();
    }
}
