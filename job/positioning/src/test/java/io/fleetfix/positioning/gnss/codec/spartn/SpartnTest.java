package io.fleetfix.positioning.gnss.codec.spartn;

import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.ServiceFrames.bits;
import static io.fleetfix.positioning.testing.ServiceFrames.join;
import static io.fleetfix.positioning.testing.ServiceFrames.spartn;
import static io.fleetfix.positioning.testing.ServiceFrames.spartnSatellite;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.codec.service.SpartnDecryptor;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.regional.RegionalAtmosphere;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.ServiceLog;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Written-out frames, for what the real samples never do. */
class SpartnTest {
    private static final String CURRENT = "000102030405060708090a0b0c0d0e0f";
    private static final String NEXT = "F0E0D0C0B0A090807060504030201000";
    private static final int LONGEST = 7;
    private static final int G05 = Collected.G05.index();

    private static byte[] satellite(int second, int continuityCode) {
        return spartn(0, gpsNs(second), 1, spartnSatellite(1, 100, continuityCode));
    }

    private static byte[] clockAlone(int second, int continuityCode, int issueContinuityCode) {
        String fields = "2:9 0:4 0:2 0:2 b00001:32 0:1 2:3 %d:3 %d:3 8191:14 2:3"
                .formatted(continuityCode, issueContinuityCode);
        return spartn(0, gpsNs(second), 1, bits(fields));
    }

    private static byte[] encrypted(int fromS, int untilS, String key) {
        return join(IntStream.range(fromS, untilS)
                .mapToObj(second -> spartn(0, gpsNs(second), 1, spartnSatellite(1, second, LONGEST), key))
                .toArray(byte[][]::new));
    }

    @Test
    void clocksAndBiasesChangeSignAndTheYawIsZero() {
        ServiceLog log = ServiceLog.of(satellite(0, LONGEST), 0);
        assertThat(log.one(SsrOrbit.class, "G05", gpsNs(0)).offsetM().x()).isEqualTo(0.1);
        assertThat(log.one(SsrClock.class, "G05", gpsNs(0)).c0M()).isEqualTo(-0.2);
        assertThat(log.one(CodeBiases.class, "G05", gpsNs(0)).valueM("1C")).isEqualTo(-1);
        PhaseBiases phases = log.one(PhaseBiases.class, "G05", gpsNs(0));
        assertThat(phases.of("1C").valueM()).isEqualTo(-0.2);
        assertThat(phases.yawRad()).isZero();
    }

    @Test
    void doNotUseVoidsTheLastClock() {
        byte[] unusable = spartn(0, gpsNs(5), 1, bits("1:9 0:4 0:2 0:2 b00001:32 1:1"));
        ServiceLog log = ServiceLog.of(join(satellite(0, LONGEST), unusable, satellite(30, LONGEST)), 0);
        assertThat(IntStream.of(4, 5, 30)
                        .mapToObj(second ->
                                log.viewAt(gpsNs(second)).sources().get(0).latest(SsrClock.class, G05, gpsNs(second))
                                        != null))
                .containsExactly(true, false, true);
    }

    @Test
    void aBreakInContinuityTakesBackThePhaseBiasesAndStartsThemAnew() {
        ServiceLog log = ServiceLog.of(
                join(satellite(0, LONGEST), satellite(30, LONGEST), clockAlone(35, 0, LONGEST), satellite(60, 4)), 0);
        assertThat(log.all(PhaseBiases.class))
                .extracting(set -> set.biases().isEmpty() ? -1 : set.of("1C").discontinuity())
                .containsExactly(1, 1, -1, 4);
    }

    @Test
    void aClockIsDroppedIfAChangeOfEphemerisMayHaveBeenMissed() {
        ServiceLog log = ServiceLog.of(
                join(satellite(0, LONGEST), clockAlone(35, LONGEST, LONGEST), clockAlone(40, LONGEST, 3)), 0);
        assertThat(log.all(SsrClock.class)).extracting(SsrClock::gpsNs).containsExactly(gpsNs(0), gpsNs(35));
    }

    @Test
    void residualsAreInterpolatedInRowsFromTheNorthWest() {
        // Two rows and columns, a degree apart, from 50° N 10° E.
        byte[] areas = spartn(2, gpsNs(0), 1, bits("1:9 1:4 0:1 0:5 9:8 1400:11 1900:12 1:3 1:3 9:5 9:5"));
        String troposphere = " 0:3 1:3 127:8 0:1 63:7 0:1 31:6 41:6 31:6 41:6";
        String ionosphere = " 0:3 0:2 b00001:32 3:4 0:1 2147:12 1:2 63:7 63:7 88:7 88:7";
        byte[] delays = spartn(1, gpsNs(0), 1, bits("1:9 1:4 0:1 0:5 9:8 4:7 2:2 2:2" + troposphere + ionosphere));
        CorrectionView view = ServiceLog.of(join(areas, delays), 0).viewAt(gpsNs(1));
        RegionalAtmosphere here = RegionalAtmosphere.at(
                view.sources().get(0),
                view.pooled(),
                Geodetic.ofDegrees(49.25, 10.5, 0),
                gpsNs(1),
                RegionalAtmosphere.NO_AREA);
        assertThat(here.troposphere().wetM()).isCloseTo(0.252 + 0.02, within(1e-6));
        assertThat(here.ionosphere(Collected.G05).delayM()).isCloseTo(4.75 * 0.162372, within(1e-4));
        assertThat(here.ionosphere(Collected.G05).sigmaM()).isCloseTo(0.07 * 0.162372, within(1e-6));
    }

    @Test
    void aChangeToTheNextKeyLosesNoFrame() {
        SpartnKeys keys =
                SpartnKeys.parse("keys.json", "{\"current\": \"%s\", \"next\": \"%s\"}".formatted(CURRENT, NEXT));
        ServiceLog log = ServiceLog.of(join(encrypted(0, 10, CURRENT), encrypted(10, 20, NEXT)), 0, keys, 7);
        assertThat(log.all(SsrClock.class))
                .extracting(clock -> (int) Math.round(-clock.c0M() / 0.002))
                .containsExactlyElementsOf(IntStream.range(0, 20).boxed().toList());
        assertThat(log.complaints).isEmpty();
    }

    @Test
    void anExpiredKeyIsNamedUntilANewOneIsGivenAndTheOutputNeedsNoKey() {
        SpartnKeys[] keys = {SpartnKeys.parse("keys.txt", CURRENT)};
        SpartnDecryptor decryptor = new SpartnDecryptor(() -> keys[0]);
        byte[] before = decryptor.filter(join(encrypted(0, 5, CURRENT), encrypted(5, 20, NEXT)));
        assertThat(decryptor.complaint()).contains("keys.txt", "expired").doesNotContain(CURRENT);
        keys[0] = SpartnKeys.parse("keys.txt", NEXT);
        byte[] after = decryptor.filter(encrypted(20, 25, NEXT));
        assertThat(decryptor.complaint()).isNull();
        assertThat(ServiceLog.of(join(before, after), 0).all(SsrClock.class)).hasSize(5 + 6);
    }

    @Test
    void withoutAKeyTheCauseIsNamed() {
        ServiceLog log = ServiceLog.of(encrypted(0, 1, CURRENT), 0);
        assertThat(log.complaints).singleElement().asString().contains("encrypted", "no key");
        assertThatThrownBy(() -> SpartnKeys.parse("keys.txt", "# " + CURRENT + "\n" + NEXT + "0"))
                .hasMessageContaining("keys.txt holds no SPARTN key");
    }
}
