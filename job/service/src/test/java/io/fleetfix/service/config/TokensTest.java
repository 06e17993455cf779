package io.fleetfix.service.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokensTest {
    private static final List<Tokens.Holder> VAN = List.of(new Tokens.Holder(Tokens.Role.VEHICLE, "van"));

    @TempDir
    Path folder;

    private Instant now = Instant.parse("2026-03-01T12:00:00Z");

    @Test
    void anOldTokenWorksUntilItsOverlapEndsAndNoLaterOverlapProlongsIt() throws IOException {
        Path file = Files.writeString(folder.resolve("tokens"), "vehicle van " + Tokens.hash("undated") + "\n");
        Tokens service = new Tokens(file, () -> now);
        Tokens command = new Tokens(file, () -> now);
        String second = command.issue(VAN, Duration.ofHours(1)).get(0);
        String third = command.issue(VAN, Duration.ofHours(5)).get(0);
        service.reload();

        assertThat(service.grants())
                .map(Object::toString)
                .containsExactly(
                        "vehicle van issued 2026-03-01T12:00:00Z",
                        "vehicle van issued 2026-03-01T12:00:00Z until 2026-03-01T17:00:00Z",
                        "vehicle van until 2026-03-01T13:00:00Z");
        assertThat(List.of("undated", second, third)).map(service::holder).containsOnly(VAN.get(0));
        assertThat(service.reload()).isFalse();

        now = now.plusSeconds(3600);
        assertThat(service.reload()).as("the cue to close its connections").isTrue();
        assertThat(List.of("undated", second, third))
                .map(service::holder)
                .containsExactly(null, VAN.get(0), VAN.get(0));

        command.revoke(VAN);
        service.reload();
        assertThat(List.of(second, third)).map(service::holder).containsOnlyNulls();
    }
}
