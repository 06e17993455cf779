package io.fleetfix.service.ntrip;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.relay.Relay;
import io.fleetfix.service.testing.MemoryInlet;
import io.fleetfix.service.testing.Samples;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class PositionsBackTest {
    @Test
    void aVehicleGetsOnlyFreshPositionsEachOnceAndInOrder(@TempDir Path folder) throws Exception {
        Tokens tokens = new Tokens(folder.resolve("tokens"));
        String token = tokens.issue(List.of(new Tokens.Holder(Tokens.Role.VEHICLE, "car")))
                .get(0);
        InetAddress here = InetAddress.getLoopbackAddress();
        try (Gateway gateway = new Gateway(
                        new InetSocketAddress(here, 0),
                        ServiceSettings.parse(""),
                        tokens,
                        new MemoryInlet(),
                        new Relay(0),
                        message -> {});
                Socket client = new Socket(here, gateway.listener().port())) {
            String login = Base64.getEncoder().encodeToString(("car:" + token).getBytes(ISO_8859_1));
            client.getOutputStream()
                    .write(("GET /car HTTP/1.0\r\nAuthorization: Basic " + login + "\r\n\r\n").getBytes(ISO_8859_1));
            eventually(() -> {
                gateway.solution(Samples.solution("car", 0), System.currentTimeMillis() - 2001);
                assertThat(gateway.stalePositions()).isPositive();
            });
            // This far ahead, they stay fresh however slow the machine is.
            long freshMs = System.currentTimeMillis() + 60_000;
            for (int second : List.of(10, 310, 10, 310, 309, 311)) {
                gateway.solution(Samples.solution("car", second), freshMs);
            }
            gateway.solution(Samples.solution("car", 312).asLate(), freshMs);
            gateway.solution(Samples.solution("car", 11), freshMs + 1);

            assertThat(new BufferedReader(new InputStreamReader(client.getInputStream(), ISO_8859_1))
                            .lines()
                            .filter(line -> line.startsWith("$GNGGA"))
                            .limit(4)
                            .map(line -> line.split(",")[1]))
                    .containsExactly("000000.00", "000500.00", "000501.00", "000001.00");
        }
    }
}
