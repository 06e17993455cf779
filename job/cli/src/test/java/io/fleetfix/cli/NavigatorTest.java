package io.fleetfix.cli;

import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.engine.Input;
import io.fleetfix.positioning.Navigator;
import io.fleetfix.positioning.codec.RtcmWriter;
import io.fleetfix.positioning.geo.Vector3;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Physics;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.input.Payload;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** The embedding API, against the command that reads the same bytes. */
class NavigatorTest {

    private final Outcome embedded = new Outcome();
    private final Navigator.Listener listener = new Navigator.Listener() {
        @Override
        public void solution(Solution solution) {
            embedded.solution(solution);
        }

        @Override
        public void alert(Alert alert) {
            embedded.alert(alert);
        }

        @Override
        public void rejected(String sender, String reason) {
            embedded.reject(sender, reason);
        }
    };

    @Test
    void realRtcmCutAnywhereGivesWhatSolveGives() {
        Navigator navigator = new Navigator("rover", listener);
        navigator.setDate(LocalDate.of(2026, 2, 6));
        inPieces(Shared.bytes("roma-2026-037/corrections.rtcm3.gz"), piece -> navigator.addCorrections("ssr", piece));
        inPieces(Shared.bytes("roma-2026-037/rover.rtcm3.gz"), navigator::addObservations);

        Outcome solved = Outcome.of(Drive.read(
                "--obs",
                Drive.ROMA.file("rover.rtcm3.gz").toString(),
                "--corrections",
                "ssr=" + Drive.ROMA.file("corrections.rtcm3.gz")));
        assertThat(embedded.solutions)
                .isEqualTo(solved.solutions)
                .filteredOn(one -> one.mode() == Mode.PPP)
                .hasSizeGreaterThan(2000);
        assertThat(embedded.alerts(AlertKind.SATELLITE_FAULT))
                .isEqualTo(solved.alerts(AlertKind.SATELLITE_FAULT))
                .isNotEmpty();
        assertThat(embedded.solutions.get(0).time()).hasToString("2026-02-06T20:00:21Z");
    }

    @Test
    void theReceiversOwnEphemeridesServeABase() {
        String log = "ubx-samples/f9p-oxford-2021.ubx.gz";
        List<Input> inputs = Drive.read("--obs", Shared.data(log).toString());
        List<Solution> alone = Outcome.of(inputs).solutions;
        Vector3 stationEcefM = Outcome.position(alone.get(alone.size() - 1)).plus(new Vector3(10, 0, 0));
        Navigator navigator = new Navigator("rover", listener);
        for (Input input : inputs) {
            if (input.payload() instanceof Payload.Upload upload && upload.epoch() != null) {
                // The receiver is its own base, at a place that is said to be 10 m away.
                Epoch base = Outcome.changingSignals(upload.epoch(), NavigatorTest::asMsm4);
                navigator.addCorrections("base", RtcmWriter.frames(1, stationEcefM, base));
            }
        }
        navigator.addObservations(Shared.bytes(log));

        assertThat(embedded.solutions).hasSameSizeAs(alone).last().satisfies(last -> {
            assertThat(last.mode()).isEqualTo(Mode.DGNSS);
            assertThat(Outcome.position(last).minus(stationEcefM).norm()).isLessThan(3);
        });
    }

    @Test
    void anOlderRecordingAfterANewerOneIsSolvedAsIfAlone() {
        byte[] older = Shared.bytes("ubx-samples/f9p-oxford-2021.ubx.gz");
        Navigator navigator = new Navigator("rover", listener);
        navigator.addObservations(Shared.bytes("ubx-samples/f9p-hongkong-2024.ubx.gz"));
        embedded.solutions.clear();
        navigator.addObservations(older);

        List<Solution> alone = new ArrayList<>();
        new Navigator("rover", alone::add).addObservations(older);
        assertThat(embedded.solutions).hasSameSizeAs(alone).last().isEqualTo(alone.get(alone.size() - 1));
        assertThat(alone.get(alone.size() - 1).hasPosition()).isTrue();
    }

    @Test
    void mistakesAreNamed() {
        Navigator navigator = new Navigator("rover", listener);
        navigator.addObservations(Arrays.copyOf(Shared.bytes("roma-2026-037/rover.rtcm3.gz"), 5000));
        assertThat(embedded.rejects).anyMatch(reason -> reason.contains("setDate"));
        assertThatThrownBy(() -> navigator.addCorrections("ssr", new byte[65 << 20]))
                .hasMessageContainingAll("ssr", "64 MB");
        assertThatThrownBy(() -> new Navigator("rover", "\nestimator = best", listener))
                .hasMessageContaining("line 2");
    }

    private static Observation asMsm4(Observation one) {
        Constellation system = one.satellite().constellation();
        if (system == Constellation.GLONASS || system == Constellation.SBAS || !(one.codeM() > 0)) {
            return null;
        }
        double cycles = one.codeM() * Signals.frequencyHz(system, one.band(), 0) / Physics.SPEED_OF_LIGHT_M_PER_S;
        return Outcome.measured(one, one.codeM(), cycles, Double.NaN, one.cn0DbHz());
    }

    private static void inPieces(byte[] bytes, Consumer<byte[]> taker) {
        Random random = new Random(1);
        for (int at = 0; at < bytes.length; ) {
            int end = min(bytes.length, at + random.nextInt(3000));
            taker.accept(Arrays.copyOfRange(bytes, at, end));
            at = end;
        }
    }
}
