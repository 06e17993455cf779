package io.fleetfix.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.positioning.testing.Eventually;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.live.DataFolder;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class LiveCommandsTest {
    @TempDir
    Path folder;

    @Test
    void theServiceRefusesToListenBeyondLoopbackWithoutACredentialOrInClearText() {
        Cli.run("token", "issue", "car", "--data", folder).succeeded();
        Cli.run("serve", "--data", folder, "--bind", "0.0.0.0").refused("--bind", "--operator");
        Cli.run("token", "issue", "--operator", "desk", "--data", folder).succeeded();
        Cli.run("serve", "--data", folder, "--bind", "0.0.0.0")
                .refused("service.tls_certificate", "service.clear_text");
    }

    @Test
    void tokensAreIssuedListedAndRevoked() {
        assertThat(Cli.run("token", "issue", "a", "b", "--data", folder)
                        .succeeded()
                        .out())
                .matches("(\\p{XDigit}{32}\\R){2}");
        Cli.run("token", "issue", "--operator", "a", "--data", folder).succeeded();
        Cli.run("token", "revoke", "a", "--data", folder).succeeded();
        assertThat(Cli.run("token", "list", "--data", folder).out().lines())
                .satisfiesExactly(line -> assertThat(line).matches("operator a issued \\S+Z"), line -> assertThat(line)
                        .matches("vehicle b issued \\S+Z"));
        Cli.run("token", "issue", "b", "--overlap-hours", 48, "--data", folder).succeeded();
        assertThat(Cli.run("token", "list", "--data", folder).out())
                .containsPattern("vehicle b issued \\S+Z until \\S+Z");
        Cli.run("token", "issue", "b", "--overlap-hours", -1, "--data", folder).refused("--overlap-hours");
        Cli.run("token", "revoke", "a", "--data", folder).refused("no vehicle");
        Cli.run("token", "issue", "../x y", "--data", folder).refused("letters");
    }

    @Test
    void revokingTheLastOperatorLeavesTheDashboardLockedUntilItIsOpened() throws IOException {
        Tokens service = new DataFolder(folder).tokens();
        assertThat(service.isLocked()).isFalse();
        Cli.run("token", "issue", "--operator", "desk", "--data", folder).succeeded();
        Cli.run("token", "open", "--data", folder).refused("revoke them first");

        assertThat(Cli.run("token", "revoke", "--operator", "desk", "--data", folder)
                        .succeeded()
                        .err())
                .contains("token open");
        service.reload();
        assertThat(service.isLocked()).isTrue();
        assertThat(new DataFolder(folder).tokens().isLocked()).isTrue();

        Cli.run("token", "open", "--data", folder).succeeded();
        service.reload();
        assertThat(service.isLocked()).isFalse();
    }

    @Test
    void aWatchedReplayShowsTheDriveAndWritesItsResults() throws Exception {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Path drive = Shared.ROOT.resolve("fixtures/0.1.0/export");
        CompletableFuture<Cli> replay = CompletableFuture.supplyAsync(() ->
                Cli.run("replay", "--obs", drive, "--watch", "--speed", 20, "--http-port", port, "--out", folder));
        Eventually.eventually(() -> {
            try (InputStream in = URI.create("http://127.0.0.1:" + port + "/api/vehicles")
                    .toURL()
                    .openStream()) {
                assertThat(in).asString(UTF_8).contains("\"id\":\"car-1\"", "\"mode\":\"ppp\"");
            }
        });
        Eventually.eventually(() -> assertThat(new ObjectMapper()
                        .readTree(URI.create("http://127.0.0.1:" + port + "/api/changes")
                                .toURL())
                        .at("/replay/ended")
                        .asBoolean())
                .isTrue());
        assertThat(replay.join().succeeded().out()).contains("Dashboard");
        assertThat(Cli.rows(folder.resolve("solutions.csv"))).hasSizeGreaterThan(90);
    }

    @Test
    void theGatewaysBenchCountsWhatArrives() {
        assertThat(Cli.run("bench", "--only", "gateway,nmea", "--vehicles", 20, "--seconds", 10)
                        .succeeded()
                        .out())
                .containsPattern("[1-9]\\d* of 40 epochs")
                .containsPattern("got [1-9] of 6 base epochs")
                .containsPattern("[1-9]\\d* of 50 positions came");
    }
}
