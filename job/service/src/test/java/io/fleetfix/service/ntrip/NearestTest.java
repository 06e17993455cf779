package io.fleetfix.service.ntrip;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.live.Parts;
import io.fleetfix.service.relay.Relay;
import io.fleetfix.service.testing.BaseFrames;
import io.fleetfix.service.testing.MemoryInlet;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class NearestTest {
    @TempDir
    Path folder;

    private final Parts parts = new Parts();
    private final Relay relay = new Relay(50_000);

    @AfterEach
    void stop() throws IOException {
        parts.close();
    }

    @Test
    void str2strGetsTheNearestBaseByItsGga() throws Exception {
        Path program = Shared.program("str2str");
        Gateway gateway = parts.add(new Gateway(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                ServiceSettings.DEFAULT,
                new Tokens(folder.resolve("tokens")),
                new MemoryInlet(),
                relay,
                message -> {}));
        Path received = folder.resolve("nearest.rtcm3");
        Process client = new ProcessBuilder(
                        program.toString(),
                        "-in",
                        "ntrip://127.0.0.1:" + gateway.listener().port() + "/NEAREST",
                        "-p",
                        "48.13",
                        "11.57",
                        "520",
                        "-n",
                        "500")
                .redirectOutput(received.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        parts.add(client::destroyForcibly);
        relay.feed("far", BaseFrames.frames(9, BaseFrames.place(30, 0), 0));
        relay.feed("near", BaseFrames.frames(9, BaseFrames.place(3, 0), 0));

        eventually(() -> {
            relay.review(Set.of(), Set.of());
            relay.feed("far", BaseFrames.frames(9, BaseFrames.place(30, 0), 1));
            relay.feed("near", BaseFrames.frames(9, BaseFrames.place(3, 0), 1));
            assertThat(Files.readAllBytes(received)).containsSequence(BaseFrames.frames(2, BaseFrames.place(3, 0), 1));
        });
        client.destroyForcibly();
        eventually(() -> assertThat(relay.rovers()).isZero());
    }
}
