package io.fleetfix.clustertests;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.positioning.testing.RtcmSeconds;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.OutputReader;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.Parts;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The live service, with RTKLIB's and curl's programs as its receivers and Chromium as its operator. */
@Timeout(400)
class ServeTest {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final Parts parts = new Parts();

    @AfterEach
    void stop() throws IOException {
        parts.close();
    }

    @Test
    void receiversUploadAndAnOperatorWatches() throws Exception {
        Browser browser = parts.add(new Browser());
        Served service = parts.add(new Served(folder, ""));
        browser.driver.get(service.url("/"));
        eventually(() -> assertThat(browser.find("#vehicles-note").getText()).startsWith("No vehicle has sent"));

        eventually(() -> assertThat(browser.find("#first-steps").getText())
                .contains("127.0.0.1:" + service.ntripPort + "/van-1", service.data.toString()));

        String token = service.issue("walker");
        String address = "127.0.0.1:" + service.ntripPort;
        Path nmea = folder.resolve("walker.nmea");
        program(nmea, "str2str", "-in", "ntrip://walker:" + token + "@" + address + "/walker");
        Process uploader = program(
                folder.resolve("uploader"), "str2str", "-out", "ntrips://:" + token + "@" + address + "/walker");
        eventually(() -> assertThat(Shared.run("curl", "-s", service.url("/metrics")))
                .contains("ntrip_uploads 1", "ntrip_connections 2"));
        byte[] log = Shared.bytes("ubx-samples/f9p-oxford-2021.ubx.gz");
        for (int at = 0; at < log.length; at += 2000) {
            uploader.getOutputStream().write(log, at, min(2000, log.length - at));
            uploader.getOutputStream().flush();
            Thread.sleep(30);
        }
        Path other = Files.write(folder.resolve("other.ubx"), Shared.bytes("ubx-samples/f9p-hongkong-2024.ubx.gz"));
        Shared.run(
                "curl",
                "-sf",
                "-X",
                "POST",
                "-T",
                other.toString(),
                "-H",
                "Ntrip-Version: Ntrip/2.0",
                "-H",
                "Transfer-Encoding: chunked",
                "-u",
                "student:" + service.issue("student"),
                "http://" + address + "/student");
        eventually(() ->
                assertThat(service.api("/api/vehicles/student").get("track")).hasSize(196));
        eventually(() ->
                assertThat(service.api("/api/vehicles/walker").get("track")).hasSize(114));
        eventually(() -> assertThat(Files.readString(nmea))
                .containsPattern("\\$GNGGA,112526.00,5145.52\\d+,N,00115.38\\d+,W,1,"));

        watch(browser, service);
        uploadThroughASecondGateway(service);
        service.process.close();
        eventually(() -> assertThat(browser.find("#link").getText()).startsWith("Disconnected since"));
    }

    /** The recording goes at twelve times its own pace, and the service is killed, and then stopped, on the way. */
    @Test
    void aCastersCorrectionsGivePppThroughRestartsAndAnExportReplaysToTheSameBytes() throws Exception {
        ServerSocket caster = parts.add(new ServerSocket(0, 5, InetAddress.getLoopbackAddress()));
        Served service =
                parts.add(new Served(folder, "caster.roma.url = ntrip://127.0.0.1:" + caster.getLocalPort() + "/SSR"));
        String token = service.issue("rover");
        play(service, caster, token, 504_120, 504_330);
        service.process.crash();
        service.awaitHealth();
        play(service, caster, token, 504_330, 504_390);
        service.process.stopAndStart();
        service.awaitHealth();
        Path base = folder.resolve("base.rtcm3");
        program(
                base,
                "str2str",
                "-in",
                "ntrip://127.0.0.1:" + service.ntripPort + "/VNDGNSS",
                "-p",
                "41.8",
                "12.49",
                "80",
                "-n",
                "500");
        play(service, caster, token, 504_390, 504_470);
        assertThat(service.api("/api/sources").at("/0/satellites/Galileo").asInt())
                .isGreaterThan(4);
        assertThat(service.run("inspect", "--date", "2026-02-06", base)).contains("RTCM 1005", "RTCM 1094");

        service.run("export", "--data", service.data, "--vehicle", "rover", "--out", folder.resolve("export"));
        service.run("solve", "--obs", folder.resolve("export"), "--out", folder.resolve("replayed"));
        List<String> replayed = Files.readAllLines(folder.resolve("replayed/solutions.csv"));
        try (OutputReader output = new OutputReader(service.topics());
                ResultFolder live = new ResultFolder(folder.resolve("live"), false, Set.of())) {
            for (int solved = 0; solved < replayed.size() - 1; ) {
                solved += output.poll(live);
            }
            output.drain(live);
            live.commit();
        }
        assertThat(folder.resolve("live/solutions.csv"))
                .hasSameBinaryContentAs(folder.resolve("replayed/solutions.csv"));
        assertThat(replayed).filteredOn(row -> row.contains(",ppp,")).hasSizeGreaterThan(150);
    }

    /** With --kafka the service is only a gateway and a dashboard, here beside the first one's broker and job. */
    private void uploadThroughASecondGateway(Served first) throws Exception {
        try (Served second = new Served(
                        Files.createDirectory(folder.resolve("second")),
                        "",
                        "--kafka",
                        DataFolder.brokerOf(first.data));
                Socket upload = second.upload("guest", second.issue("guest"))) {
            upload.getOutputStream().write(Shared.bytes("ubx-samples/f9p-oxford-2021.ubx.gz"));
            eventually(() ->
                    assertThat(second.api("/api/vehicles/guest").get("track")).hasSize(114));
        }
    }

    private void watch(Browser browser, Served service) throws Exception {
        String hostile = "<img src=x onerror=document.title=1>";
        try (KafkaProducer<byte[], byte[]> producer = service.topics().producer()) {
            IntStream.range(0, 3)
                    .forEach(i -> producer.send(
                            new ProducerRecord<>("fleetfix.observations", hostile.getBytes(UTF_8), new byte[9])));
        }
        eventually(() -> assertThat(browser.find("#vehicles li").getText()).contains(hostile, "Do not trust"));
        eventually(() -> assertThat(browser.find("#active").getText()).contains("Input rejected"));
        browser.find("#fit").click();
        eventually(() ->
                assertThat(browser.find("#map > canvas").getAccessibleName()).isEqualTo("Vehicles in view: 2"));

        browser.type("/", "WALK", Keys.ENTER);
        eventually(() -> assertThat(browser.find("#vehicle-facts").getText()).contains("51.7587", "No corrections"));
        browser.driver.navigate().refresh();
        eventually(() -> assertThat(browser.count("#sky g[data-status=used]")).isGreaterThan(8));
        assertThat(browser.driver.getCurrentUrl()).endsWith("#/vehicle/walker");
        assertThat(List.of(browser.count("#charts canvas"), browser.count("path.cursor"), browser.count("img")))
                .containsExactly(3, 1, 0);
        browser.type(Keys.ESCAPE);
        eventually(() -> assertThat(browser.find("#sources").getText()).startsWith("None."));
        assertThat(browser.driver.manage().logs().get("browser").getAll()).isEmpty();
        assertThat((List<?>) browser.driver.executeScript(
                        "return performance.getEntriesByType('resource').map(one => one.name)"))
                .hasSizeGreaterThan(10)
                .allMatch(url -> url.toString().startsWith(service.url("/")));
    }

    private static void play(Served service, ServerSocket caster, String token, int fromS, int toS) throws Exception {
        NavigableMap<Integer, byte[]> corrections = RtcmSeconds.of("roma-2026-037/corrections.rtcm3.gz");
        NavigableMap<Integer, byte[]> rover = RtcmSeconds.of("roma-2026-037/rover.rtcm3.gz");
        try (Socket pulled = liveClient(caster);
                Socket vehicle = service.upload("rover", token)) {
            pulled.getOutputStream().write("ICY 200 OK\r\n".getBytes(UTF_8));
            for (int second = fromS; second < toS; second++) {
                pulled.getOutputStream().write(corrections.getOrDefault(second, new byte[0]));
                vehicle.getOutputStream().write(rover.getOrDefault(second, new byte[0]));
                Thread.sleep(1000 / 12);
            }
            eventually(() -> assertThat(service.api("/api/vehicles/rover")
                            .at("/solution/gps_tow")
                            .asInt())
                    .isEqualTo(rover.lowerKey(toS)));
        }
    }

    /** Passes over the connections of a service that has been ended since. */
    private static Socket liveClient(ServerSocket caster) throws IOException {
        while (true) {
            Socket socket = caster.accept();
            socket.setSoTimeout(300);
            try {
                socket.getInputStream().readAllBytes();
                socket.close();
            } catch (SocketTimeoutException stillThere) {
                return socket;
            }
        }
    }

    private Process program(Path output, String... command) throws IOException {
        Shared.program(command[0]);
        Process process = new ProcessBuilder(command)
                .redirectOutput(output.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        parts.add(process::destroyForcibly);
        return process;
    }
}
