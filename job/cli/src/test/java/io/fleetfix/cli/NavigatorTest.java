package io.fleetfix.cli;

import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.positioning.Navigator;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Physics;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.RtcmSeconds;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.RawxWriter;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The embedding API, against the command that reads the same bytes. */
class NavigatorTest {
    /** The sync bytes, class and id of RXM-RAWX, as a little-endian number. */
    private static final int RAWX_START = 0x150262B5;

    private final Outcome embedded = new Outcome();
    private final Navigator.Listener listener = embedded.listener();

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
    void aFutureTagInARealDriveLeavesTheCorrectionsThatWereGivenFirst() {
        Navigator navigator = new Navigator("rover", listener);
        navigator.setDate(LocalDate.of(2026, 2, 6));
        navigator.addCorrections("ssr", Shared.bytes("roma-2026-037/corrections.rtcm3.gz"));
        List<byte[]> seconds =
                List.copyOf(RtcmSeconds.of("roma-2026-037/rover.rtcm3.gz").values());
        seconds.subList(0, 200).forEach(navigator::addObservations);
        long futureGpsNs = embedded.solutions.get(0).gpsNs() + GpsTime.DAY_NS;
        navigator.addObservations(RawxWriter.frame(new Epoch(futureGpsNs, List.of())));
        seconds.subList(200, 300).forEach(navigator::addObservations);

        assertThat(embedded.solutions)
                .anyMatch(one -> one.gpsNs() == futureGpsNs)
                .last()
                .extracting(Solution::mode)
                .isEqualTo(Mode.PPP);
    }

    /** A base must not move, and of the UBX logs only this one's receiver stays within a few metres. */
    @Test
    void theReceiversOwnEphemeridesServeABase() {
        String log = "ubx-samples/m8p-galway-2018.ubx.gz";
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
        navigator.addObservations(withoutGlonass(Shared.bytes(log), inputs));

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

    @ParameterizedTest
    @CsvSource({"0, 86400", "50, 59", "50, 3600", "50, 2e8", "50, -3600"})
    void oneWrongTimeTagCostsOnlyItsOwnEpoch(int wrong, double byS) {
        Navigator navigator = new Navigator("rover", listener);
        List<Epoch> epochs = new ArrayList<>();
        for (Input input : JobRig.seconds(new Simulation(1, 0, 1, 1).withBase().withDecodedEpochs(), 0, 180)) {
            if (input.payload() instanceof Payload.Upload upload) {
                epochs.add(upload.epoch());
            } else if (input.key().equals(Simulation.BASE) && epochs.size() < 100) {
                BaseEpoch base = (BaseEpoch)
                        ((Payload.Corrections) input.payload()).items().get(0);
                navigator.addCorrections("base", RtcmWriter.frames(1, base.antennaEcefM(), base.epoch()));
            }
        }
        epochs.set(
                wrong,
                new Epoch(
                        epochs.get(wrong).gpsNs() + GpsTime.nanos(byS),
                        epochs.get(wrong).observations()));
        epochs.forEach(epoch -> navigator.addObservations(RawxWriter.frame(epoch)));

        assertThat(embedded.solutions).hasSize(180).noneMatch(Solution::late);
        assertThat(embedded.rejects).singleElement().asString().contains("wrong time tag");
        // The base's stream ends at 99 s. This shows that it was still waiting after the wrong tag.
        assertThat(embedded.alerts(AlertKind.CORRECTIONS_STALE)).singleElement().satisfies(alert -> assertThat(
                        GpsTime.seconds(alert.gpsNs() - Simulation.START_GPS_NS))
                .isBetween(158.0, 161.0));
    }

    @Test
    void repeatsAndBacklogsAreTreatedAsInTheJob() {
        List<Input> inputs = JobRig.seconds(new Simulation(1, 0, 1, 1), 0, 60);
        inputs = new ArrayList<>(LateDataTest.withOutage(inputs, "car-1", 20, 35));
        Navigator navigator = new Navigator("car-1", listener);
        navigator.addObservations(JobRig.log(inputs));
        navigator.addObservations(JobRig.log(inputs));

        assertThat(embedded.solutions)
                .map(one -> List.of(one.gpsNs(), one.late()))
                .isEqualTo(Outcome.of(inputs).solutions.stream()
                        .map(one -> List.of(one.gpsNs(), one.late()))
                        .toList());
    }

    @Test
    void mistakesAreNamed() {
        Navigator navigator = new Navigator("rover", listener);
        navigator.addObservations(
                RtcmWriter.frames(1, Simulation.BASE_ECEF_M, new Epoch(Simulation.START_GPS_NS, List.of())));
        assertThat(embedded.rejects).anyMatch(reason -> reason.contains("setDate"));
        assertThatThrownBy(() -> navigator.addCorrections("ssr", new byte[65 << 20]))
                .hasMessageContainingAll("ssr", "64 MB");
        assertThatThrownBy(() -> new Navigator("rover", "\nestimator = best", listener))
                .hasMessageContaining("line 2");
    }

    /** The base has no GLONASS, and uncorrected signals would pull against its 10 m. All other frames stay. */
    private static byte[] withoutGlonass(byte[] log, List<Input> inputs) {
        Iterator<Epoch> epochs = inputs.stream()
                .map(input -> input.payload() instanceof Payload.Upload upload ? upload.epoch() : null)
                .filter(Objects::nonNull)
                .iterator();
        ByteBuffer bytes = ByteBuffer.wrap(log).order(ByteOrder.LITTLE_ENDIAN);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (int at = 0; at < log.length; ) {
            if (epochs.hasNext() && bytes.getInt(at) == RAWX_START) {
                out.writeBytes(RawxWriter.frame(
                        Outcome.changingSignals(epochs.next(), one -> asMsm4(one) == null ? null : one)));
                at += 8 + bytes.getChar(at + 4);
            } else {
                out.write(log[at++]);
            }
        }
        return out.toByteArray();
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
