package io.fleetfix.positioning.gnss.codec.compact;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.testing.ServiceFrames.CLAS;
import static io.fleetfix.positioning.testing.ServiceFrames.bits;
import static io.fleetfix.positioning.testing.ServiceFrames.join;
import static io.fleetfix.positioning.testing.ServiceFrames.subframe;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;
import io.fleetfix.positioning.gnss.regional.NetworkCorrections;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.positioning.testing.ServiceLog;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Written-out subframes, for what the real samples never do. */
class CompactSsrTest {
    private static final int HOUR_START_S = 97_200;
    private static final long START_GPS_NS = GpsTime.ofWeek(2300, HOUR_START_S);
    private static final int G05 = Satellite.parse("G05").index();
    private static final int OTHER_FACILITY = CLAS | 8;

    /** G05 with L1 C/A alone. */
    private static String mask(int second) {
        return " 4073:12 1:4 %d:20 5:4 0:1 3:4 1:4 0:4 b00001:40 b1:16 0:1".formatted(HOUR_START_S + second);
    }

    private static String head(int subtype, int second) {
        return " 4073:12 %d:4 %d:12 2:4 0:1 3:4 ".formatted(subtype, second);
    }

    private static String clock(int second, int counts) {
        return head(3, second) + counts + ":15";
    }

    private static String cycle(int second) {
        return mask(second) + clock(second, 100) + head(2, second) + "77:8 10:15 20:13 30:13";
    }

    private static String networkPhase(int second, int counts) {
        return head(6, second) + "0:1 1:1 1:1 7:5 1:1 %d:15 2:2".formatted(counts);
    }

    private static byte[] clas(String messages) {
        return subframe(193, CLAS, bits(messages));
    }

    private static ServiceLog log(byte[]... frames) {
        return ServiceLog.of(join(frames), START_GPS_NS + DAY_NS);
    }

    private static long at(int second) {
        return START_GPS_NS + second * NS_PER_S;
    }

    private static @Nullable SsrClock clockAt(ServiceLog log, int second) {
        return log.viewAt(at(second)).sources().get(0).latest(SsrClock.class, G05, at(second));
    }

    @Test
    void aClockIsKnownOnceItsFrameHasBeenSentAndNoSooner() {
        ServiceLog log = log(clas(cycle(0)), clas(clock(5, 200)));
        assertThat(clockAt(log, 0)).isNull();
        assertThat(clockAt(log, 5).c0M()).isEqualTo(0.16);
        assertThat(clockAt(log, 6).c0M()).isEqualTo(0.32);
    }

    @Test
    void aMessageAfterTheHourKeepsItsDate() {
        ServiceLog log = log(clas(cycle(3590)), clas(clock(0, 200)));
        assertThat(log.all(SsrClock.class)).extracting(SsrClock::gpsNs).containsExactly(at(3590), at(3600));
    }

    @Test
    void clocksWhoseOrbitsWereLostAreNotTiedToOlderOnes() {
        ServiceLog log = log(clas(cycle(0)), clas(clock(25, 1)), clas(clock(35, 2)), clas(cycle(60)));
        assertThat(log.all(SsrClock.class)).extracting(SsrClock::gpsNs).containsExactly(at(0), at(25), at(60));
    }

    @Test
    void aClockThatIsNotAvailableVoidsTheLastOne() {
        ServiceLog log = log(clas(cycle(0)), clas(clock(5, -16_384)), clas(clock(10, 1)));
        assertThat(clockAt(log, 7)).isNull();
        assertThat(clockAt(log, 12)).isNotNull();
    }

    @Test
    void theAlertFlagVoidsTheServiceUntilItsNextMask() {
        byte[] alerting = clas(clock(5, 1));
        alerting[6] |= (byte) 0x80;
        ServiceLog log = log(clas(cycle(0)), alerting, clas(clock(10, 1)), clas(cycle(30)));
        assertThat(clockAt(log, 12)).isNull();
        assertThat(clockAt(log, 32)).isNotNull();
        assertThat(log.complaints).singleElement().asString().contains("alert flag");
    }

    @Test
    void twoSatellitesGiveEachValueOnceAndFillEachOthersGaps() {
        ServiceLog log =
                log(clas(cycle(0)), subframe(194, CLAS, bits(cycle(0))), subframe(194, CLAS, bits(clock(5, 1))));
        assertThat(log.all(SsrClock.class)).extracting(SsrClock::gpsNs).containsExactly(at(0), at(5));
    }

    @Test
    void anotherFacilityIsFollowedOnlyOnceItLeadsAndIsANewSolution() {
        ServiceLog log = log(
                clas(cycle(0)),
                subframe(194, OTHER_FACILITY, bits(cycle(0) + networkPhase(0, 1))),
                subframe(194, OTHER_FACILITY, bits(cycle(30))));
        assertThat(log.all(NetworkCorrections.class)).isEmpty();
        assertThat(log.all(SsrClock.class))
                .extracting(clock -> clock.header().iodSsr())
                .containsExactly(0, 1);
        assertThat(log.all(SsrWithdrawal.class)).containsExactly(new SsrWithdrawal(null, at(30) - 1));
    }

    @Test
    void aPhaseBiasThatWrapsByAHundredCyclesStaysContinuous() {
        ServiceLog log = log(clas(cycle(0) + networkPhase(0, 9510)), clas(cycle(30) + networkPhase(30, -9510)));
        List<PhaseBiases.PhaseBias> biases = log.all(NetworkCorrections.class).stream()
                .map(set -> set.phaseBiases().get(0).of("1C"))
                .toList();
        assertThat(biases.get(0).valueM()).isEqualTo(-9.51);
        assertThat(biases.get(1).valueM()).isCloseTo(-9.519, within(0.001));
        assertThat(biases).extracting(PhaseBiases.PhaseBias::discontinuity).containsExactly(2, 2);
    }

    @Test
    void aReceiversMessagesGiveWhatTheFramesGiveUnlessItCallsThemErroneous() {
        byte[] frames = join(clas(cycle(0)), clas(clock(5, 1)));
        ByteArrayOutputStream wrapped = new ByteArrayOutputStream();
        for (int frame = 0; frame < 10; frame++) {
            ByteBuffer payload = Frames.payload(264).putShort(10, (short) (frame == 5 ? 0x2000 : 0x1000));
            wrapped.writeBytes(Frames.ubx(0x0273, payload.put(14, frames, frame * L6Frame.BYTES, L6Frame.BYTES)));
        }
        ServiceLog log = ServiceLog.of(wrapped.toByteArray(), START_GPS_NS, SpartnKeys.NONE, 271);
        assertThat(log.outline()).isNotEmpty().isEqualTo(log(clas(cycle(0))).outline());
        assertThat(log.complaints).singleElement().asString().startsWith("UBX RXM-QZSSL6");
    }
}
