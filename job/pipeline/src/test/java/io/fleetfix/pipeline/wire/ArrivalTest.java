package io.fleetfix.pipeline.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArrivalTest {
    @ParameterizedTest
    @ValueSource(strings = {"van-ä", "van-ö"})
    void keysThatAreNotUtf8AreRefusedAndNeverMerged(String name) {
        assertThat(Arrival.of(name.getBytes(ISO_8859_1), 1, 0, 0, 0, new byte[1])
                        .objection())
                .contains("not UTF-8");
        assertThat(Arrival.of(name.getBytes(UTF_8), 1, 0, 0, 0, new byte[1]).objection())
                .isNull();
    }
}
