package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.testing.Shared;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each log lies beside what RTKLIB's convbin made of it. */
class UbxAgainstRtklibTest {
    @ParameterizedTest
    @CsvSource({"f9p-hongkong-2024,196", "f9p-oxford-2021,114", "m8p-galway-2018,300"})
    void observationsAgree(String name, int epochCount) {
        List<Epoch> ours = Samples.epochs("ubx-samples/" + name + ".ubx.gz");
        List<Epoch> theirs = Samples.epochs("ubx-samples/" + name + ".obs.gz");
        assertThat(ours).hasSize(epochCount).hasSameSizeAs(theirs);
        for (int i = 0; i < epochCount; i++) {
            assertThat(ours.get(i).gpsNs()).isCloseTo(theirs.get(i).gpsNs(), within(100L));
            for (Observation expected : theirs.get(i).observations()) {
                Observation actual =
                        Samples.signal(ours.get(i), expected.satellite().toString(), expected.signal());
                assertSame(actual.codeM(), expected.codeM());
                assertSame(actual.dopplerHz(), expected.dopplerHz());
                assertSame(actual.cn0DbHz(), expected.cn0DbHz());
                // RTKLIB adds half a cycle to geostationary BeiDou; only changes of phase are used here.
                assertSame(
                        actual.phaseCycles() + (expected.satellite().isBeidouGeo() ? 0.5 : 0), expected.phaseCycles());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"ubx-samples/f9p-hongkong-2024", "ubx-samples/f9p-oxford-2021", "ubx-samples/m8p-galway-2018"})
    void everyEphemerisThatRtklibFindsIsFoundAndGivesTheSameOrbit(String name) {
        List<Ephemeris> ours = Samples.corrections(name + ".ubx.gz", Ephemeris.class);
        List<Ephemeris> theirs = Samples.corrections(name + ".nav.gz", Ephemeris.class);
        assertThat(theirs).hasSizeGreaterThan(15);
        for (Ephemeris expected : theirs) {
            Ephemeris actual = ours.stream()
                    .filter(one -> one.slot() == expected.slot() && one.gpsNs() == expected.gpsNs())
                    .findFirst()
                    .orElseThrow(() -> new AssertionError("missing " + expected.satellite()));
            long gpsNs = expected.gpsNs() + 900 * NS_PER_S;
            assertThat(actual.at(gpsNs)
                            .positionEcefM()
                            .minus(expected.at(gpsNs).positionEcefM())
                            .norm())
                    .isLessThan(0.002);
            assertThat(actual.at(gpsNs).clockM()).isCloseTo(expected.at(gpsNs).clockM(), within(0.001));
            assertThat(actual.groupDelayM(Signals.firstBand(expected.satellite().constellation())))
                    .isCloseTo(
                            expected.groupDelayM(
                                    Signals.firstBand(expected.satellite().constellation())),
                            within(0.001));
            assertThat(actual.healthy()).isEqualTo(expected.healthy());
            assertThat(actual.frequencyHz(1)).isEqualTo(expected.frequencyHz(1));
        }
    }

    @Test
    void galileoPagesOfEightWordsGiveEphemeridesToo() {
        assertThat(Samples.corrections("ubx-samples/f9p-hongkong-2024.ubx.gz", Ephemeris.class))
                .anyMatch(one -> one.satellite().constellation() == Constellation.GALILEO);
    }

    @Test
    void aDamagedLogGivesAllItsIntactEpochsAndItsKlobucharCoefficients() {
        List<Item> items = Samples.items(Shared.data("fuerteventura-walk-2019/rover.ubx.gz"), 0);
        Klobuchar expected = Samples.corrections("fuerteventura-walk-2019/broadcast.nav.gz", Klobuchar.class)
                .get(0);
        assertThat(Samples.epochs(items)).hasSize(750);
        assertThat(Samples.corrections(items, Klobuchar.class).get(0).alpha())
                .containsExactly(expected.alpha(), within(1e-10));
        assertThat(Samples.corrections(items, Klobuchar.class).get(0).beta())
                .containsExactly(expected.beta(), within(50.0));
    }

    /** RTKLIB leaves out what it thinks too noisy. */
    private static void assertSame(double actual, double expected) {
        if (!Double.isNaN(expected)) {
            assertThat(actual).isCloseTo(expected, within(0.00051));
        }
    }
}
