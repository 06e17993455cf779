package io.fleetfix.service.ntrip;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.BitString;
import io.fleetfix.positioning.gnss.codec.Checksums;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.live.Parts;
import io.fleetfix.service.net.Gga;
import io.fleetfix.service.net.Head;
import io.fleetfix.service.relay.Relay;
import io.fleetfix.service.testing.MemoryInlet;
import io.fleetfix.service.testing.SelfSigned;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class GatewayTest {
    private static final Tokens.Holder CAR = new Tokens.Holder(Tokens.Role.VEHICLE, "car");

    @TempDir
    Path folder;

    private final MemoryInlet inlet = new MemoryInlet();
    private final Parts parts = new Parts();
    private Tokens tokens;
    private String token;
    private Gateway gateway;

    @BeforeEach
    void issue() throws IOException {
        tokens = new Tokens(folder.resolve("tokens"));
        token = tokens.issue(List.of(CAR, new Tokens.Holder(Tokens.Role.VEHICLE, "van")))
                .get(0);
    }

    @AfterEach
    void stop() throws IOException {
        parts.close();
    }

    @Test
    void aVehicleWritesOnlyAsItselfAndOnlyUntilItsTokenIsRevoked() throws Exception {
        start("");
        assertThat(all(send("SOURCE " + token + " /van\r\n\r\nstolen"))).isEqualTo("ERROR - Bad Password\r\n");
        assertThat(all(send("POST /van HTTP/1.1\r\n" + login("van") + "\r\nstolen")))
                .startsWith("HTTP/1.1 401");
        assertThat(all(send("GET /van HTTP/1.0\r\n" + login("van") + "\r\n"))).startsWith("HTTP/1.0 401");
        Socket upload = send("SOURCE " + token + " car\r\nSource-Agent: NTRIP test\r\n\r\nfirst");
        eventually(() -> assertThat(inlet.text("car")).isEqualTo("first"));

        new Tokens(folder.resolve("tokens")).revoke(List.of(CAR));
        assertThat(tokens.reload()).isTrue();
        gateway.listener().dropRevoked();
        assertThat(all(upload)).isEqualTo("ICY 200 OK\r\n");
        assertThat(inlet.text("van")).isEmpty();
        assertThat(Files.readString(folder.resolve("tokens")))
                .contains("vehicle van")
                .doesNotContain(token);
    }

    @Test
    void aTokenWorksAsSoonAsItIsIssuedAndTheOneThatItReplacesIsStillDropped() throws Exception {
        start("");
        tokens.reload();
        String fresh = new Tokens(folder.resolve("tokens")).issue(List.of(CAR)).get(0);

        send("SOURCE " + fresh + " car\r\nSource-Agent: NTRIP test\r\n\r\nfirst");

        eventually(() -> assertThat(inlet.text("car")).isEqualTo("first"));
        assertThat(tokens.holder(token)).isNull();
        assertThat(tokens.reload())
                .as("the service is told to drop the old one's connections")
                .isTrue();
        assertThat(tokens.reload()).isFalse();
    }

    @Test
    void chunksThatArriveByteByByteAreJoined() throws Exception {
        start("");
        Socket socket = send("");
        socket.setTcpNoDelay(true);
        for (byte b : ("POST /car HTTP/1.1\r\n" + login("car")
                        + "transfer-encoding: Chunked\r\n\r\n3;x=y\r\na\r\n\r\nA\r\n0123456789\r\n0\r\n")
                .getBytes(ISO_8859_1)) {
            socket.getOutputStream().write(b);
            Thread.sleep(1);
        }
        assertThat(all(socket)).startsWith("HTTP/1.1 200");
        assertThat(inlet.text("car")).isEqualTo("a\r\n0123456789");
    }

    @Test
    void aStalledBrokerHoldsTheSenderBackAndLosesNothing() throws Exception {
        start("service.idle_s = 1\nservice.upload_kb_per_s = 512");
        inlet.stored = new CompletableFuture<>();
        String data = "0123456789".repeat(30_000);
        Socket socket = send("SOURCE " + token + " /car\r\n\r\n");
        CompletableFuture<Void> sent = CompletableFuture.runAsync(
                () -> assertThatCode(() -> socket.getOutputStream().write(data.getBytes(ISO_8859_1)))
                        .doesNotThrowAnyException());
        Thread.sleep(1500);
        assertThat(inlet.text("car").length()).isBetween(1, 16 << 10);
        inlet.stored.complete(null);
        sent.join();
        eventually(() -> assertThat(inlet.text("car").equals(data)).isTrue());
    }

    @Test
    void aLogIsAnsweredOnlyWhenTheBrokerHasItAllAndLeavesTheLiveUploadAlone() throws Exception {
        start("");
        Socket live = send("SOURCE " + token + " /car\r\n\r\n");
        eventually(() -> assertThat(gateway.uploads()).isOne());
        String data = "0123456789".repeat(40_000);
        assertThat(all(post("Expect: 100-continue\r\nContent-Length: 400000", data)))
                .startsWith("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200")
                .endsWith("stored 400000 bytes\n");
        assertThat(pieces()).hasSizeGreaterThan(2).allMatch(piece -> piece.bytes().length <= 256 << 10);
        assertThat(pieces().stream()
                        .map(piece -> new String(piece.bytes(), ISO_8859_1))
                        .collect(Collectors.joining())
                        .equals(data))
                .isTrue();
        assertThat(pieces()).filteredOn(Payload.LogPiece::last).containsExactly(pieces().get(pieces().size() - 1));

        inlet.stored = new CompletableFuture<>();
        Socket waiting = post("Transfer-Encoding: chunked", "3\r\nabc\r\n0\r\n\r\n");
        eventually(
                () -> assertThat(pieces().stream().map(Payload.LogPiece::upload).distinct())
                        .hasSize(2));
        waiting.setSoTimeout(300);
        assertThatThrownBy(() -> all(waiting)).isInstanceOf(SocketTimeoutException.class);
        waiting.setSoTimeout(0);
        inlet.stored.complete(null);
        assertThat(all(waiting)).startsWith("HTTP/1.1 200");

        live.getOutputStream().write("still here".getBytes(ISO_8859_1));
        eventually(() -> assertThat(inlet.text("car")).endsWith("still here"));
    }

    /** Its time of week fits its arrival, and its only ephemeris comes after the first two pieces. */
    @Test
    void anRtcmLogOfExactlyTwoWeeksAgoIsDatedByItsEphemerisOrByItsSender() throws Exception {
        start("");
        long firstGpsNs = GpsTime.ofCalendar(LocalDate.of(2025, 6, 2).atTime(12, 0));
        long arrivalGpsNs = firstGpsNs + 2 * GpsTime.WEEK_NS + GpsTime.nanos(6000);
        Observation seen = new Observation(Satellite.parse("G05"), "1C", 2e7, 2e7 / 0.190293672798, 0, 45, 10, false);
        StringBuilder log = new StringBuilder();
        for (int second = 0; second < 6000; second++) {
            Epoch epoch = new Epoch(firstGpsNs + GpsTime.nanos(second), List.of(seen));
            log.append(new String(RtcmWriter.frames(1, new Vector3(6_378_137, 0, 0), epoch), ISO_8859_1));
        }
        String undated = log.toString();
        String dated = undated + new String(ephemeris(firstGpsNs), ISO_8859_1);

        assertThat(all(post("Content-Length: " + dated.length(), dated))).endsWith(" bytes\n");
        assertThat(takeTags(arrivalGpsNs)).hasSize(6000).startsWith(firstGpsNs).isSorted();

        String rest = " HTTP/1.1\r\n" + login("car") + "Content-Length: ";
        assertThat(all(send("POST /car?backlog&date=2025-06-02" + rest + undated.length() + "\r\n\r\n" + undated)))
                .endsWith(" bytes\n");
        assertThat(takeTags(arrivalGpsNs)).hasSize(6000).startsWith(firstGpsNs).isSorted();

        assertThat(all(post("Content-Length: " + undated.length(), undated))).contains("400", "date=YYYY-MM-DD");
        assertThat(inlet.payloads).isEmpty();
        assertThat(all(send("POST /car?backlog&date=2025-06-31" + rest + "0\r\n\r\n")))
                .contains("400", "YYYY-MM-DD");
    }

    /** A message 1019 of a circular orbit. */
    private static byte[] ephemeris(long gpsNs) {
        long sixteens = (long) GpsTime.secondsOfWeek(gpsNs) / 16;
        BitString frame = new BitString().put(0xD3, 8).put(61, 16).put(1019, 12).put(5, 6);
        frame.put(GpsTime.week(gpsNs), 10).put(0, 28).put(sixteens, 16);
        frame.put(0, 56).put(0, 64).put(0, 64).put(5153L << 19, 32).put(sixteens, 16);
        frame.put(0, 64).put(0, 64).put(0, 56);
        byte[] checked = frame.bytes();
        return frame.put(Checksums.crc24q(checked, 0, checked.length), 24).bytes();
    }

    /** Decodes the stored pieces as the job does, and forgets them. */
    private List<Long> takeTags(long arrivalGpsNs) {
        List<Long> tags = new ArrayList<>();
        StreamDecoder decoder = new StreamDecoder(StreamState.NEW, new StreamDecoder.Listener() {
            @Override
            public void epoch(Station station, Epoch epoch) {
                tags.add(epoch.gpsNs());
            }

            @Override
            public void corrections(String provider, List<Correction> corrections) {}

            @Override
            public void damaged(byte[] bytes, String reason) {
                throw new AssertionError(reason);
            }
        });
        pieces().forEach(piece -> decoder.feedLive(piece.bytes(), arrivalGpsNs, () -> 0));
        assertThat(pieces())
                .hasSizeGreaterThan(1)
                .filteredOn(Payload.LogPiece::last)
                .hasSize(1);
        inlet.payloads.clear();
        return tags;
    }

    @Test
    void aLogThatCannotBeUsedIsNeverAnsweredWith200() throws Exception {
        start("");
        assertThat(all(post("Accept: */*", ""))).startsWith("HTTP/1.1 411");
        assertThat(all(post("Content-Encoding: gzip\r\nContent-Length: 1", ""))).startsWith("HTTP/1.1 415");
        assertThat(all(post("Content-Length: 4", "\u001f\u008b\u0008x")))
                .startsWith("HTTP/1.1 400")
                .contains("not compressed");
        assertThat(all(post("Transfer-Encoding: chunked", "zz\r\n"))).startsWith("HTTP/1.1 400");
        assertThat(all(post("Content-Length: 0", ""))).endsWith("stored 0 bytes\n");
        assertThat(inlet.payloads).isEmpty();

        inlet.stored = CompletableFuture.failedFuture(new IllegalStateException("no broker"));
        assertThat(all(post("Content-Length: 1", "x"))).startsWith("HTTP/1.1 503");
    }

    @Test
    void aLogThatIsCutOffIsEndedAndFreesItsPlace() throws Exception {
        start("");
        List<Socket> open = new ArrayList<>();
        for (int i = 0; i < Payload.LogPiece.MAX_OPEN; i++) {
            open.add(post("Expect: 100-continue\r\nContent-Length: 100", "half"));
            assertThat(open.get(i).getInputStream().readNBytes(25))
                    .asString(ISO_8859_1)
                    .contains("100 Continue");
        }
        assertThat(all(post("Content-Length: 0", ""))).startsWith("HTTP/1.1 429");

        open.get(0).close();
        eventually(() -> assertThat(all(post("Content-Length: 0", ""))).startsWith("HTTP/1.1 200"));
        assertThat(pieces()).singleElement().matches(piece -> piece.last() && piece.bytes().length == 4);
    }

    @Test
    void uploadedBytesAreNeverReadAsSettings() throws Exception {
        start("");
        byte[] settings = Payloads.encode(new Payload.VehicleSettings("carrier = off"));
        Socket live = send("SOURCE " + token + " /car\r\n\r\n" + new String(settings, ISO_8859_1));
        live.shutdownOutput();

        eventually(() -> assertThat(inlet.payloads)
                .singleElement()
                .isInstanceOfSatisfying(
                        Payload.Bytes.class, bytes -> assertThat(bytes.bytes()).isEqualTo(settings)));
    }

    /** However slow the machine is, no more than this can have been read. */
    @Test
    void anUploadIsReadNoFasterThanItsRate() throws Exception {
        start("service.upload_kb_per_s = 1");
        send("SOURCE " + token + " /car\r\n\r\n" + "x".repeat(50_000));
        Instant start = Instant.now();
        Thread.sleep(1000);
        int read = inlet.text("car").length();
        assertThat((long) read)
                .isLessThan(
                        (17 << 10) + 2 * Duration.between(start, Instant.now()).toMillis());
    }

    @Test
    void connectionsHeadsAndIdlenessAreLimited() throws Exception {
        start("service.max_connections = 1\nservice.idle_s = 2");
        Socket idle = send("SOURCE " + token + " /car\r\n\r\n");
        eventually(() -> assertThat(gateway.uploads()).isOne());
        assertThat(all(send(""))).isEmpty();
        assertThat(all(idle)).isEqualTo("ICY 200 OK\r\n");
        eventually(() ->
                assertThat(all(send("GET /" + "x".repeat(Head.MAX_BYTES - 5)))).startsWith("HTTP/1.1 431"));
        eventually(() -> assertThat(all(send("hello\r\n\r\n"))).startsWith("HTTP/1.1 400"));
    }

    @Test
    void theSourceTableComesInBothVersionsAndOverTls() throws Exception {
        SelfSigned tls = SelfSigned.in(folder);
        start("service.tls_certificate = " + tls.certificate() + "\nservice.tls_key = " + tls.key());
        for (String version : List.of("", "Ntrip-Version: Ntrip/2.0\r\n")) {
            Socket socket = parts.add(tls.context()
                    .getSocketFactory()
                    .createSocket("127.0.0.1", gateway.listener().port()));
            socket.getOutputStream()
                    .write(("GET / HTTP/1.0\r\nUser-Agent: NTRIP test\r\n" + version + "\r\n").getBytes(ISO_8859_1));
            assertThat(all(socket))
                    .startsWith(version.isEmpty() ? "SOURCETABLE 200 OK" : "HTTP/1.1 200 OK")
                    .contains("\r\n\r\nSTR;VNDGNSS;")
                    .endsWith("ENDSOURCETABLE\r\n");
        }
    }

    @Test
    void theVirtualBaseStaysUntilItsClientHasGoneTwentyKilometres() throws Exception {
        start("");
        Socket client = send(
                "GET /VNDGNSS HTTP/1.0\r\n\r\n$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n");
        Vector3 firstM = Geodetic.ofDegrees(48.1173, 11 + 31 / 60.0, 592.3).ecefM();
        eventually(() -> assertThat(basePlace().minus(firstM).norm()).isLessThan(0.001));
        Geodetic far = Geodetic.ofDegrees(48.30, 11.52, 600);
        for (double latDeg : List.of(48.29, 48.30, 48.47)) {
            client.getOutputStream()
                    .write(Gga.of(Geodetic.ofDegrees(latDeg, 11.52, 600), Instant.EPOCH)
                            .getBytes(ISO_8859_1));
        }
        eventually(() -> assertThat(basePlace().minus(far.ecefM()).norm()).isLessThan(0.01));
    }

    private Vector3 basePlace() {
        List<Vector3> places = new ArrayList<>();
        gateway.serveBases(place -> {
            places.add(place);
            return new Epoch(1, List.of());
        });
        return places.get(0);
    }

    private void start(String config) throws IOException {
        gateway = parts.add(new Gateway(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                ServiceSettings.parse(config),
                tokens,
                inlet,
                new Relay(0),
                message -> {}));
    }

    private Socket post(String headers, String body) throws IOException {
        return send("POST /car?backlog HTTP/1.1\r\n" + login("car") + headers + "\r\n\r\n" + body);
    }

    private List<Payload.LogPiece> pieces() {
        return inlet.payloads.stream()
                .filter(Payload.LogPiece.class::isInstance)
                .map(Payload.LogPiece.class::cast)
                .toList();
    }

    private String login(String user) {
        return "Authorization: Basic " + Base64.getEncoder().encodeToString((user + ":" + token).getBytes(UTF_8))
                + "\r\n";
    }

    private Socket send(String text) throws IOException {
        Socket socket = parts.add(
                new Socket(InetAddress.getLoopbackAddress(), gateway.listener().port()));
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
        return socket;
    }

    private static String all(Socket socket) throws IOException {
        return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
}
