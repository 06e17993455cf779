package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.Constellation.GALILEO;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static io.fleetfix.positioning.testing.MadeSky.HERE_ECEF_M;
import static io.fleetfix.positioning.testing.MadeSky.observe;
import static java.lang.Math.abs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Physics;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.PhaseCentre;
import io.fleetfix.positioning.gnss.correction.ReceiverAntenna;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.positioning.testing.MadeSky;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A base station through the stage. */
class BaseStationTest extends StagedBase {
    private static final double L1_M = SPEED_OF_LIGHT_M_PER_S / Signals.L1_HZ;

    @Test
    void phasesAndCodesHoldTheClockTheIonosphereAndWholeCyclesAlone() {
        send(observe(HERE_ECEF_M, 0));
        BasePhases phases = phases().get(0);
        assertThat(phases.count())
                .isEqualTo(observe(HERE_ECEF_M, 0).observations().size());
        assertThat(phases.find(ONE, 5)).isEqualTo(-1);
        for (int i = 0; i < phases.count(); i += 2) {
            assertThat(phases.find(phases.satellite(i), 1)).isEqualTo(i);
            assertThat(phases.signal(i)).isEqualTo("1C");
            assertThat(phases.ephemerisGpsNs(i)).isEqualTo(gpsNs(0));
            double ionosphereM = phases.codeM(i) - 3000;
            assertThat(ionosphereM).isBetween(1.98, 6.5);
            assertThat(Math.IEEEremainder(phases.phaseM(i) - 3000 + ionosphereM, L1_M))
                    .isCloseTo(0, within(0.013));
        }
    }

    @ParameterizedTest
    @CsvSource({
        // cycles slipped, lock time stated before and at the third second, lock time that vehicles get a second later
        "0, NaN, NaN, 4",
        "0, NaN, 0, 1",
        "1, NaN, NaN, 1",
        "0, 64.5, 64.5, 4",
        "0, 64.5, 0.8, 1",
        "0, 0.512, 0.512, 4"
    })
    void everyKindOfSlipRestartsTheLockTime(int cycles, double beforeS, double atS, int expectedS) {
        for (int second = 0; second <= 4; second++) {
            double slipped = second >= 3 ? cycles : 0;
            double lockS = second == 3 ? atS : beforeS;
            send(MadeSky.changed(observe(HERE_ECEF_M, second), ONE, one -> MadeSky.plus(one, 0, slipped, lockS)));
        }
        BasePhases last = phases().get(4);
        assertThat(last.lockTimeS(last.find(ONE, 1))).isEqualTo(expectedS);
        assertThat(last.lockedSince(last.find(ONE, 1), gpsNs(2))).isEqualTo(expectedS == 4);
        assertThat(last.lockTimeS(last.count() - 1)).isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource({"NaN, 0", "60, 2"})
    void aGapBreaksAPhaseUnlessTheReceiverVouchesForIt(double statedS, int expectedS) {
        for (int second = 0; second <= 2; second++) {
            boolean gap = second == 1;
            send(MadeSky.changed(
                    observe(HERE_ECEF_M, second), ONE, one -> gap ? null : MadeSky.plus(one, 0, 0, statedS)));
        }
        assertThat(phases().get(2).lockTimeS(phases().get(2).find(ONE, 1))).isEqualTo(expectedS);
    }

    /** The clock drifts by 0.7 m a second, and may jump by a millisecond. */
    @ParameterizedTest
    @CsvSource({"false, 0", "true, 0", "false, 0.001", "true, 0.001"})
    void aConstellationThatIsNotDueIsPassedOnWithTheNewClock(boolean inTurn, double jumpS) {
        for (int second = 0; second <= 9; second++) {
            boolean galileoDue = second % 2 == 0;
            Epoch due = only(
                    observe(HERE_ECEF_M, second), system -> system == GALILEO ? galileoDue : !(inTurn && galileoDue));
            send(second < 6 ? due : withClockAhead(due, jumpS));
        }
        send("whole", new BaseEpoch(HERE_ECEF_M, withClockAhead(observe(HERE_ECEF_M, 9), jumpS), 0, ""));
        BasePhases joined = phases().get(9);
        BasePhases whole = phases().get(10);
        assertThat(joined.count()).isEqualTo(whole.count());
        for (int i = 0; i < joined.count(); i++) {
            boolean galileo = joined.satellite(i).constellation() == GALILEO;
            assertThat(joined.measuredGpsNs(i)).isEqualTo(whole.gpsNs() - GpsTime.nanos(galileo ? 1 : 0));
            assertThat(joined.lockTimeS(i)).isGreaterThanOrEqualTo(8);
            assertThat(joined.codeM(i)).isCloseTo(whole.codeM(i), within(0.03));
            if (joined.band(i) == 1) {
                assertThat(Math.IEEEremainder(joined.phaseM(i) - whole.phaseM(i), L1_M))
                        .isCloseTo(0, within(0.003));
            }
        }
        assertThat(published(BaseLines.class).get(1).lines()).hasSize(whole.count());
    }

    @Test
    void aSlipIsFoundAcrossTheEpochsThatLackItsConstellation() {
        for (int second = 0; second <= 6; second++) {
            int cycles = second >= 4 ? 1 : 0;
            boolean gpsDue = second % 2 == 0;
            Epoch epoch = MadeSky.changed(observe(HERE_ECEF_M, second), ONE, one -> MadeSky.plus(one, 0, cycles, 60));
            send(only(epoch, system -> system == GALILEO || gpsDue));
        }
        assertThat(phases().get(6).lockTimeS(phases().get(6).find(ONE, 1))).isEqualTo(2);
    }

    @Test
    void aLostSatelliteEndsInSecondsAndALostConstellationAfterAMinute() {
        send(observe(HERE_ECEF_M, 0));
        for (int second : new int[] {2, 5, 60, 70}) {
            send(only(MadeSky.changed(observe(HERE_ECEF_M, second), ONE, one -> null), system -> system != GALILEO));
        }
        assertThat(phases()).map(phases -> phases.find(ONE, 1) >= 0).containsExactly(true, true, false, false, false);
        assertThat(phases())
                .map(phases -> IntStream.range(0, phases.count())
                        .anyMatch(i -> phases.satellite(i).constellation() == GALILEO))
                .containsExactly(true, true, true, true, false);
    }

    @Test
    void aBandKeepsTheCodeThatHasAPhase() {
        Observation open = observe(HERE_ECEF_M, 0).observations().get(1);
        List<Observation> all = new ArrayList<>(
                MadeSky.changed(observe(HERE_ECEF_M, 0), ONE, one -> MadeSky.plus(one, 0, Double.NaN, 0))
                        .observations());
        all.add(new Observation(ONE, "2W", open.codeM(), open.phaseCycles(), Double.NaN, Double.NaN, 9, true));
        send(new Epoch(gpsNs(0), all));
        BasePhases phases = phases().get(0);
        assertThat(phases.phaseM(phases.find(ONE, 1))).isNaN();
        assertThat(phases.signal(phases.find(ONE, 2))).isEqualTo("2W");
        assertThat(phases.halfCycle(phases.find(ONE, 2))).isTrue();
        assertThat(phases.cn0DbHz(phases.find(ONE, 2))).isNaN();
    }

    @Test
    void aFastBaseIsThinnedAndItsSlipsBetweenTheSecondsAreKept() {
        for (int tenth = 0; tenth <= 20; tenth++) {
            double lockS = tenth == 15 ? 0 : Double.NaN;
            send(MadeSky.changed(
                    observe(HERE_ECEF_M, tenth / 10.0 - 0.004), ONE, one -> MadeSky.plus(one, 0, 0, lockS)));
        }
        assertThat(phases()).extracting(BasePhases::gpsNs).containsExactly(gpsNs(-0.004), gpsNs(0.996), gpsNs(1.996));
        assertThat(phases().get(2).lockedSince(phases().get(2).find(ONE, 1), gpsNs(0.996)))
                .isFalse();
    }

    @Test
    void phasesLastTenMinutesAndOneFitAMinuteLastsTheBacklogWindow() {
        IntStream.range(0, 24).forEach(i -> send(observe(HERE_ECEF_M, 5 * i)));
        CorrectionStore store = new CorrectionStore(settings);
        out.blocks.forEach(store::add);
        Function<Integer, CorrectionView.Base> receivedAt = second ->
                store.viewAt(ms(second)).bases(HERE_ECEF_M, gpsNs(100)).next();
        assertThat(receivedAt
                        .apply(699)
                        .source()
                        .latest(BasePhases.class, 0, gpsNs(100))
                        .gpsNs())
                .isEqualTo(gpsNs(100));
        assertThat(receivedAt.apply(699).source().next(BasePhases.class, 0, gpsNs(104.95), any -> true))
                .isNotNull();
        assertThat(receivedAt.apply(699).lines().gpsNs()).isEqualTo(gpsNs(100));
        assertThat(receivedAt.apply(700).source().latest(BasePhases.class, 0, gpsNs(100)))
                .isNull();
        assertThat(receivedAt.apply(7300).lines().gpsNs()).isEqualTo(gpsNs(80));
    }

    @Test
    void anAntennasOffsetIsTakenOutOfEachBand() {
        PhaseCentre raised = new PhaseCentre(Signals.L1_HZ, new Vector3(0, 0, 0.15), 1, new double[] {0, 0, 0});
        stage.accept(
                "antennas",
                ms(-5),
                new Payload.Corrections(List.of(new ReceiverAntenna("MAST", List.of(raised)))),
                out);
        Epoch aloft = observe(LocalFrame.at(HERE_ECEF_M).positionEcefM(new Vector3(0, 0, -0.15)), 0);
        send("named", new BaseEpoch(HERE_ECEF_M, aloft, 0, "MAST            DOME"));
        send("unknown", new BaseEpoch(HERE_ECEF_M, aloft, 0, "OTHER"));
        send("true", new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M, 0), 0, ""));
        for (int i = 0; i < phases().get(2).count(); i++) {
            assertThat(Math.IEEEremainder(
                            phases().get(0).phaseM(i) - phases().get(2).phaseM(i), L1_M))
                    .isCloseTo(0, within(0.001));
            assertThat(phases().get(1).codeM(i) - phases().get(2).codeM(i)).isBetween(-0.18, 0.0);
        }
    }

    @Test
    void aMountpointThatSwitchesStationNeverPairsNewRangesWithOldCoordinates() {
        Vector3 otherEcefM = LocalFrame.at(HERE_ECEF_M).positionEcefM(new Vector3(200, 0, 0));
        for (int second = 0; second < 20; second++) {
            Vector3 ecefM = second < 8 ? HERE_ECEF_M : otherEcefM;
            Epoch locked = new Epoch(
                    gpsNs(second),
                    observe(ecefM, second).observations().stream()
                            .map(one -> MadeSky.plus(one, 0, 0, 100))
                            .toList());
            byte[] bytes = RtcmWriter.frames(second < 8 ? 7 : 8, ecefM, locked);
            // The first frame is the position, which a station sends only now and then.
            accept(
                    "base",
                    second,
                    new Payload.Bytes(Arrays.copyOfRange(bytes, second % 12 == 0 ? 0 : 25, bytes.length)));
        }
        assertThat(phases()).hasSize(16);
        assertThat(phases().get(7).lockTimeS(0)).isEqualTo(7);
        assertThat(phases().get(8).gpsNs()).isEqualTo(gpsNs(12));
        assertThat(phases().get(8).station()).isNotEqualTo(phases().get(7).station());
        assertThat(phases().get(8).lockTimeS(0)).isZero();
        assertThat(published(BaseLines.class))
                .extracting(BaseLines::gpsNs)
                .containsExactly(gpsNs(0), gpsNs(5), gpsNs(12), gpsNs(17));
        assertThat(published(BaseLines.class).get(2).lines()).allMatch(line -> abs(line.offsetM()) < 10);
        assertThat(out.alerts).isEmpty();
    }

    @Test
    void aStreamThatNeverStatesItsPositionIsToldSoOnceAMinute() {
        for (int second = 0; second <= 130; second += 10) {
            stage.accept("base", ms(second), new Payload.Bytes(Frames.rawx(observe(HERE_ECEF_M, second))), out);
        }
        assertThat(out.rejects).hasSize(2).allMatch(reason -> reason.contains("1005"));
    }

    @Test
    void aStageWithoutPhasesGivesTheSameCodeCorrections() {
        send(observe(HERE_ECEF_M, 0));
        stage = new CorrectionStage(settings, stage.state(), false);
        stage.accept(
                "other",
                ms(0),
                new Payload.Corrections(List.of(new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M, 0), 0, ""))),
                out);
        assertThat(phases()).hasSize(1);
        assertThat(published(BaseLines.class).get(1).lines())
                .isEqualTo(published(BaseLines.class).get(0).lines());
    }

    private static Epoch only(Epoch epoch, Predicate<Constellation> sent) {
        return new Epoch(
                epoch.gpsNs(),
                epoch.observations().stream()
                        .filter(one -> sent.test(one.satellite().constellation()))
                        .toList());
    }

    private static Epoch withClockAhead(Epoch epoch, double seconds) {
        return new Epoch(
                epoch.gpsNs() + GpsTime.nanos(seconds),
                epoch.observations().stream()
                        .map(one -> MadeSky.plus(
                                one,
                                seconds * Physics.SPEED_OF_LIGHT_M_PER_S,
                                seconds * Signals.frequencyHz(one.satellite().constellation(), one.band(), 0),
                                one.lockTimeS()))
                        .toList());
    }
}
