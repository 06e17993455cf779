package io.fleetfix.positioning.join.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.positioning.estimation.code.Estimator;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @Test
    void aCastersFrameHoldsForItsBases() {
        Map<String, Helmert> frames =
                Settings.parse("frame.net = 1 0 0\nframe.net/OWN = 2 0 0").frames();
        assertThat(Stream.of("net", "net/A", "net/OWN", "network/A")
                        .map(source -> frames.getOrDefault(source, Helmert.NONE)
                                .translationM()
                                .x()))
                .containsExactly(1.0, 1.0, 2.0, 0.0);
    }

    @Test
    void readsAFileAsAnEditorSavesIt() {
        Settings settings = Settings.parse("\uFEFF# tuned\r\n\r\n estimator = KF  # plain\r\njoin.lag_s: 1.5\r\n");
        assertThat(settings.get(Settings.ESTIMATOR)).isEqualTo(Estimator.KF);
        assertThat(settings.millis(Settings.LAG)).isEqualTo(1500);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "integrity.rsik = 1e-3 | line 1: unknown key 'integrity.rsik'; did you mean 'integrity.risk'?",
                "join.lag_s = 1,5 | line 1: join.lag_s is '1,5' but must be a number from 0 to 600",
                "profile = fast | line 1: profile is 'fast' but must be one of default, paper",
                "explain | line 1: expected 'key = value'"
            })
    void namesTheMistake(String text, String message) {
        assertThatThrownBy(() -> Settings.parse(text)).hasMessage(message);
    }

    @Test
    void theManualListsEveryKeyAsTheCodeDescribesIt() throws IOException {
        String manual = Files.readString(Shared.ROOT.resolve("docs/configuration.md"));
        for (Setting<?> setting : Settings.ALL) {
            assertThat(manual)
                    .contains("| `" + setting.key() + "` | " + setting.defaultText() + " | " + setting.description()
                            + " |");
        }
    }
}
