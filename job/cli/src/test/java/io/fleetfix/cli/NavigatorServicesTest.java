package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.Navigator;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.EphemerisFrames;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.positioning.testing.ServiceFrames;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import io.fleetfix.simulation.testing.Score;
import java.time.LocalDate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The real streams of CLAS and SPARTN in {@link Navigator}, whose receiver sends RTCM. */
class NavigatorServicesTest {
    private static final String KEY = "000102030405060708090a0b0c0d0e0f";
    private static final int EPOCHS = 100;

    private final Outcome outcome = new Outcome();
    private final Navigator navigator = new Navigator("car", outcome.listener());

    @Test
    void clasFixesOnceItsGridIsGiven() {
        navigator.setClasGrid("\uFEFF" + Shared.text("kamakura-clas-2021-265/clas_grid.def"));
        Score score = driveWithClas();
        assertThat(score.percentOfSolved(miss -> miss.horizontalM() < 0.1)).isGreaterThan(95);
        assertThat(fixes()).isGreaterThan(EPOCHS - 10);
        assertThat(score.wrongFixPercent()).isZero();
        assertThat(outcome.rejects).isEmpty();
    }

    @Test
    void clasWithoutItsGridIsGlobalSsrAndSaysSo() {
        assertThat(driveWithClas().fixedPercent()).isZero();
        assertThat(outcome.solutions).extracting(Solution::mode).containsOnly(Mode.PPP);
        assertThat(outcome.rejects).isNotEmpty().allMatch(reason -> reason.contains("clas_grid.def"));
    }

    @Test
    void aBadGridIsRefusedWithItsLine() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> navigator.setClasGrid("1 1 35.0 139.0 0\n1 2 north 139.0 0\n"))
                .withMessageContainingAll("line 2", "north");
    }

    @Test
    void encryptedSpartnFixesWithItsKey() {
        navigator.setKeys(KEY);
        Score score = driveWithSpartn();
        assertThat(fixes()).isGreaterThan(EPOCHS / 2);
        assertThat(score.wrongFixPercent()).isZero();
        assertThat(score.quantile(Outcome.Miss::horizontalM, 0.5)).isLessThan(0.1);
        assertThat(outcome.rejects).isEmpty();
    }

    @Test
    void aWrongKeyIsNamedAndCorrectsNothing() {
        navigator.setKeys("f".repeat(32));
        driveWithSpartn();
        assertThat(outcome.solutions)
                .extracting(Solution::mode)
                .contains(Mode.BROADCAST)
                .doesNotContain(Mode.PPP);
        assertThat(outcome.rejects).isNotEmpty().allMatch(reason -> reason.contains("wrong or has expired"));
    }

    private long fixes() {
        return outcome.solutions.stream()
                .filter(one -> one.carrier() == Carrier.FIXED)
                .count();
    }

    private Score driveWithClas() {
        navigator.addCorrections("clas", Shared.bytes("kamakura-clas-2021-265/corrections.l6.gz"));
        return drive(Drive.KAMAKURA_CLAS, LocalDate.of(2021, 9, 22), 0);
    }

    private Score driveWithSpartn() {
        ServiceFrames.encryptedSpartn(Shared.bytes("bayarea-spartn-2020-077/corrections.spartn.gz"), KEY)
                .values()
                .forEach(frames -> navigator.addCorrections("pointperfect", frames));
        // Earlier, the seven satellites stand badly, and a first fix takes minutes.
        return drive(Drive.BAYAREA_SPARTN, LocalDate.of(2020, 3, 17), 780);
    }

    private Score drive(Drive drive, LocalDate date, int skipped) {
        navigator.setDate(date);
        try (Recording nav = new Recording(drive.file("broadcast.nav.gz"), 0);
                Recording rover = new Recording(drive.file("rover.obs.gz"), 0)) {
            Item first = rover.next();
            for (Item item; (item = nav.next()) != null; ) {
                if (item.corrections().get(0) instanceof KeplerEphemeris ephemeris
                        && Math.abs(GpsTime.seconds(ephemeris.gpsNs() - first.gpsNs())) <= 7200) {
                    navigator.addCorrections("ephemerides", EphemerisFrames.rtcm(ephemeris));
                }
            }
            Stream.iterate(first, last -> rover.next())
                    .skip(skipped)
                    .limit(EPOCHS)
                    .forEach(item -> navigator.addObservations(Frames.roverMsm4(item.epoch())));
        }
        navigator.finish();
        assertThat(outcome.solutions).hasSize(EPOCHS);
        return Score.of(outcome, drive.truth());
    }
}
