package io.fleetfix.positioning;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.BitString;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.positioning.testing.MadeSky;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;

class WaitingCorrectionsTest {
    @Test
    void aBaseKeepsItsStationIdAndAntenna() {
        BitString antenna = new BitString().put(1007, 12).put(7, 12).put(11, 8);
        "TRM59800.00".chars().forEach(letter -> antenna.put(letter, 8));
        WaitingCorrections waiting = new WaitingCorrections((source, reason) -> Assertions.fail(reason));
        waiting.add(
                "base",
                Arrays.copyOf(
                        RtcmWriter.frames(7, MadeSky.HERE_ECEF_M, new Epoch(Collected.START_GPS_NS, List.of())), 25));
        waiting.add("base", Frames.rtcm(antenna.put(0, 8)));
        waiting.add("base", Frames.msm4(1074, 7, 100_000_000, false));

        List<Correction> released = new ArrayList<>();
        waiting.release(Collected.START_GPS_NS, (source, gpsNs, items) -> released.addAll(items));

        assertThat(released).singleElement().isInstanceOfSatisfying(BaseEpoch.class, base -> {
            assertThat(base.stationId()).isEqualTo(7);
            assertThat(base.antennaType()).startsWith("TRM59800.00");
        });
    }
}
