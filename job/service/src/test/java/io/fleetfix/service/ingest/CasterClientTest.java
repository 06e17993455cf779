package io.fleetfix.service.ingest;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.config.Caster;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.live.Parts;
import io.fleetfix.service.net.Head;
import io.fleetfix.service.testing.MemoryInlet;
import io.fleetfix.service.testing.SelfSigned;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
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
    void itReportsItsPositionOverTlsAndChecksTheCertificate() throws Exception {
        SelfSigned tls = SelfSigned.in(folder);
        ServerSocket caster = parts.add(
                tls.context().getServerSocketFactory().createServerSocket(0, 5, InetAddress.getLoopbackAddress()));
        String url = "url = ntrips://127.0.0.1:" + caster.getLocalPort() + "/VRS";
        try (CasterClient wary = pull(url);
                Socket socket = caster.accept()) {
            assertThatThrownBy(() -> request(socket)).isInstanceOf(IOException.class);
            eventually(() -> assertThat(wary.status()).contains("certification path"));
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
        CasterClient client = pull("url = ntrip://me:s3cret@127.0.0.1:" + caster.getLocalPort() + "/SSR");
        try (Socket socket = caster.accept()) {
            assertThat(request(socket)).contains("Basic bWU6czNjcmV0");
            socket.getOutputStream().write((answer + "\r\n\r\nSTR;OTHER;\r\n").getBytes(ISO_8859_1));
            eventually(() ->
                    assertThat(log).singleElement().asString().contains(words).doesNotContain("s3cret"));
        }
        assertThat(client.status()).contains(words);
        assertThat(inlet.text("ssr")).isEmpty();
    }

    @Test
    void aMistakeInTheConfigurationNamesItsLineAndNoSecret() {
        assertThatThrownBy(() -> ServiceSettings.parse("estimator = kf\ncaster.a.url = me:s3cret@host"))
                .hasMessageContainingAll("line 2", "caster.a.url must be")
                .hasMessageNotContaining("s3cret");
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

    private CasterClient pull(String... keys) {
        Caster caster = ServiceSettings.parse("caster.ssr." + String.join("\ncaster.ssr.", keys))
                .casters()
                .get(0);
        return parts.add(new CasterClient(caster, inlet, Duration.ofSeconds(60), log::add));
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
