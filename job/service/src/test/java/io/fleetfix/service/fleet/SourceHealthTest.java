package io.fleetfix.service.fleet;

import static io.fleetfix.service.testing.BaseFrames.frames;
import static io.fleetfix.service.testing.BaseFrames.place;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.testing.BaseFrames;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class SourceHealthTest {
    private static final int POSITION_BYTES = 25;

    private final Corrections corrections = new Corrections(Settings.DEFAULT);
    private int second;

    @Test
    void bytesOfAnotherFormatAreNamedAndTheNameGoesWhenTheStreamIsMended() {
        Random random = new Random(1);
        assertThat(problemAfter(4, any -> {
                    byte[] noise = new byte[200];
                    random.nextBytes(noise);
                    return noise;
                }))
                .startsWith("its bytes cannot be read");
        assertThat(corrections.unreadable("base")).isNotNull();
        assertThat(problemAfter(3, at -> frames(1, place(0, 0), at))).isNull();
    }

    @Test
    void aBaseThatLacksEphemeridesIsHeardPlacedAndSaysSo() {
        assertThat(problemAfter(6, at -> frames(1, place(0, 0), at))).contains("no source has sent ephemerides");
        assertThat(corrections.sources().get(0).silentS()).isZero();
        assertThat(corrections.sources().get(0).latDeg()).isBetween(48.1299, 48.1301);
        assertThat(corrections.unreadable("base")).isNull();
    }

    @Test
    void aBaseThatLacksItsPositionOrItsObservationsSaysSo() {
        assertThat(problemAfter(6, at -> {
                    byte[] all = frames(1, place(0, 0), at);
                    return Arrays.copyOfRange(all, POSITION_BYTES, all.length);
                }))
                .contains("has not stated its position");
        assertThat(problemAfter(70, at -> Arrays.copyOf(frames(1, place(0, 0), at), POSITION_BYTES)))
                .endsWith("give no corrections: RTCM 1005");
    }

    private String problemAfter(int seconds, IntFunction<byte[]> stream) {
        for (int i = 0; i < seconds; i++, second++) {
            corrections.add(new Arrival(
                    "base", GpsTime.toUnixMs(BaseFrames.GPS_NS) + 1000L * second, 0, second, stream.apply(second)));
        }
        return corrections.sources().get(0).problem();
    }
}
