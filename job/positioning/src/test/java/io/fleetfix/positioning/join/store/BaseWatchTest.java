package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static io.fleetfix.positioning.testing.MadeSky.HERE_ECEF_M;
import static io.fleetfix.positioning.testing.MadeSky.observe;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BaseOffset;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.testing.MadeSky;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the stage makes of a base's stated position. */
class BaseWatchTest extends StagedBase {
    @ParameterizedTest
    @CsvSource({"4, 0, 0, 2", "0, 0, 4, 2", "0, 10, 0, 1", "30000, 0, 0, 2"})
    void aWrongPositionRaisesAnAlertWithItsOffset(double northM, double eastM, double downM, int bands) {
        Vector3 offsetNedM = new Vector3(northM, eastM, downM);
        Vector3 trueEcefM = LocalFrame.at(HERE_ECEF_M).positionEcefM(offsetNedM);
        for (int second = 0; second < 60; second += 5) {
            send(new Epoch(
                    gpsNs(second),
                    observe(trueEcefM, second).observations().stream()
                            .filter(one -> bands == 2 || one.band() == 1)
                            .toList()));
        }
        assertThat(out.alerts).singleElement().satisfies(alert -> {
            assertThat(alert.kind()).isEqualTo(AlertKind.BASE_POSITION);
            assertThat(alert.value()).isCloseTo(offsetNedM.norm(), within(Math.max(1, 0.05 * offsetNedM.norm())));
        });
        assertThat(published(BaseLines.class).get(0).isMisplaced() || offsetNedM.norm() < 10)
                .isTrue();
    }

    @Test
    void aFaultySatelliteOrADatumRaisesNothing() {
        Vector3 trueEcefM = LocalFrame.at(HERE_ECEF_M).positionEcefM(new Vector3(1.5, 1.5, 1));
        for (int second = 0; second < 300; second += 10) {
            send(MadeSky.changed(observe(trueEcefM, second), ONE, one -> MadeSky.plus(one, 100, 0, 0)));
        }
        assertThat(out.alerts).isEmpty();
        assertThat(published(BaseLines.class)).hasSize(30).noneMatch(BaseLines::isMisplaced);
    }

    @Test
    void aFrameThatExplainsTheOffsetRaisesNothing() {
        settings = settings.with("frame.base", "20 0 0");
        send(observe(HERE_ECEF_M.plus(new Vector3(20, 0, 0)), 0));
        send("unframed", new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M.plus(new Vector3(20, 0, 0)), 0), 0, ""));
        assertThat(out.alerts).extracting(Alert::source).containsExactly("unframed");
    }

    @Test
    void theAlertEndsWithAMendedPosition() {
        Vector3 trueEcefM = HERE_ECEF_M.plus(new Vector3(20, 0, 0));
        send(observe(trueEcefM, 0));
        send("base", new BaseEpoch(trueEcefM, observe(trueEcefM, 1), 0, ""));
        assertThat(out.changes(AlertKind.BASE_POSITION)).containsExactly("RAISED@0", "CLEARED@1");
        assertThat(out.alerts.get(1).id()).isEqualTo(out.alerts.get(0).id());
        assertThat(published(BaseLines.class))
                .extracting(BaseLines::isMisplaced)
                .containsExactly(true, false);
    }

    @ParameterizedTest
    @CsvSource({"'', true", "other, true", "ne, true", "net, false", "net/A, false", "*, false"})
    void aStatedPositionIsDoubtedUnlessItsBaseOrCasterIsVouchedFor(String surveyed, boolean doubted) {
        settings = settings.with("corrections.surveyed", surveyed);
        send("net/A", new BaseEpoch(HERE_ECEF_M, observe(northOfHere(1), 0), 0, ""));
        assertThat(out.alerts).hasSize(doubted ? 1 : 0).allSatisfy(alert -> assertThat(alert.message())
                .contains("corrections.surveyed", "It is surveyed at", "frame.net/A = "));
        assertThat(offset().nedM().x()).isCloseTo(doubted ? 1 : 0, within(0.2));
        assertThat(offset().horizontalSigmaM() > 0.3).isEqualTo(doubted);
    }

    @Test
    void aSurveyOutlastsADisconnectionAndItsWarningEndsWithVouching() {
        settings = settings.with("corrections.surveyed", "");
        for (int second = 0; second <= 150; second += 5) {
            send(observe(HERE_ECEF_M, second));
        }
        double sigmaM = offset().horizontalSigmaM();
        assertThat(sigmaM).isLessThan(published(BaseLines.class).get(0).offset().horizontalSigmaM());
        accept("base", 151, new Payload.Bytes(new byte[0]));
        send(observe(HERE_ECEF_M, 1000));
        assertThat(offset().horizontalSigmaM()).isCloseTo(sigmaM, within(0.03));
        send("base", new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M, 1005), 0, "", true, false));
        assertThat(offset()).isEqualTo(BaseOffset.NONE);
        assertThat(out.changes(AlertKind.BASE_SURVEY)).startsWith("RAISED@0").endsWith("CLEARED@1005");
    }

    @ParameterizedTest
    @CsvSource({"0, 1, 1, 0", "0, 1, 200, 0", "0, 1, 1, 7", "0, 1, 200, 7", "1, 0, 1, 0"})
    void anAntennaAndAStatedPositionThatPartRaiseAnAlertAtOnce(
            double antennaM, double statedM, int second, int cycles) {
        send(observe(HERE_ECEF_M, 0));
        send(
                "base",
                new BaseEpoch(northOfHere(statedM), slipped(observe(northOfHere(antennaM), second), cycles), 0, ""));
        assertThat(out.changes(AlertKind.BASE_POSITION)).containsExactly("RAISED@" + second);
        assertThat(offset().nedM().x()).isCloseTo(antennaM - statedM, within(0.02));

        send("base", new BaseEpoch(northOfHere(statedM), observe(northOfHere(antennaM), second + 310), 0, ""));
        assertThat(out.changes(AlertKind.BASE_POSITION)).endsWith("CLEARED@" + (second + 310));
        assertThat(offset().nedM().x()).isCloseTo(antennaM - statedM, within(0.02));
        assertThat(out.alerts.get(out.alerts.size() - 1).message()).contains("has stepped 1.0 m");
    }

    @ParameterizedTest
    @CsvSource({
        "1, 1, 0",
        "1, 1, 7",
        "3000, 1, 0",
        "3000, 1, 7",
        "3000, 200, 7",
        "1, 200, 0",
        "1, 200, 7",
        "5, 200, 7",
        "0.4, 900, 7"
    })
    void aTrueChangeOfVirtualBaseCostsNothing(double northM, int second, int cycles) {
        send(observe(HERE_ECEF_M, 0));
        send("base", new BaseEpoch(northOfHere(northM), slipped(observe(northOfHere(northM), second), cycles), 0, ""));
        assertThat(out.changes(AlertKind.BASE_POSITION)).isEmpty();
        assertThat(offset()).isEqualTo(BaseOffset.NONE);
    }

    @Test
    void oneSatellitesUnreportedSlipIsNoStepOfTheAntenna() {
        for (Observation slipping : observe(HERE_ECEF_M, 0).observations()) {
            String source = slipping.satellite() + slipping.signal();
            send(source, new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M, 0), 0, ""));
        }
        for (Observation slipping : observe(HERE_ECEF_M, 0).observations()) {
            Epoch epoch = MadeSky.changed(
                    observe(HERE_ECEF_M, 15), slipping.satellite(), one -> MadeSky.plus(one, 0, 2, one.lockTimeS()));
            send(slipping.satellite() + slipping.signal(), new BaseEpoch(HERE_ECEF_M, epoch, 0, ""));
            assertThat(offset()).isEqualTo(BaseOffset.NONE);
        }
    }

    @Test
    void jitterInTheStatedPositionChangesNothingAndASmallCorrectionIsTakenOnceItStays() {
        for (int second = 0; second < 140; second += 5) {
            double northM = second < 70 ? 0.005 * (second % 3 - 1) : 0.015;
            send("base", new BaseEpoch(northOfHere(northM), observe(HERE_ECEF_M, second), 0, ""));
        }
        assertThat(out.alerts).isEmpty();
        assertThat(phases().subList(0, 26))
                .extracting(BasePhases::station)
                .containsOnly(phases().get(0).station());
        assertThat(phases().get(27).antennaEcefM()).isEqualTo(northOfHere(0.015));
    }

    @Test
    void anAntennaWithNoCalibrationLeavesItsHeightInDoubt() {
        send("base", new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M, 0), 0, "TRM59800.80     NONE"));
        assertThat(offset().nedM()).isEqualTo(new Vector3(0, 0, -0.1));
        assertThat(out.alerts).singleElement().satisfies(alert -> assertThat(alert.message())
                .contains("No ANTEX file", "TRM59800.80", "frame.base = "));

        send("base", new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M, 10), 0, "TRM59800.80     NONE"));
        send("base", new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M, 20), 0, "ADVNULLANTENNA"));
        send("base", new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M, 30), 0, "NONE"));
        send("base", new BaseEpoch(HERE_ECEF_M, observe(HERE_ECEF_M, 40), 0, "Unknown"));
        assertThat(out.changes(AlertKind.BASE_SURVEY)).containsExactly("RAISED@0", "CLEARED@20");
    }

    @Test
    void everyAlertOfASourceEndsWhenTheSourceIsForgotten() {
        send(observe(HERE_ECEF_M.plus(new Vector3(20, 0, 0)), 0));
        stage.advanceTo(ms(8 * 86_400), out);
        assertThat(stage.state().sources()).isEmpty();
        assertThat(out.alerts.stream()
                        .collect(
                                Collectors.groupingBy(Alert::id, Collectors.mapping(Alert::state, Collectors.toList())))
                        .values())
                .hasSize(2)
                .containsOnly(List.of(Alert.State.RAISED, Alert.State.CLEARED));
    }

    private BaseOffset offset() {
        List<BaseLines> lines = published(BaseLines.class);
        return lines.get(lines.size() - 1).offset();
    }

    private static Vector3 northOfHere(double northM) {
        return LocalFrame.at(HERE_ECEF_M).positionEcefM(new Vector3(northM, 0, 0));
    }

    /** With new ambiguities, as after a loss of lock, unless the cycles are 0. */
    private static Epoch slipped(Epoch epoch, int cycles) {
        return cycles == 0
                ? epoch
                : new Epoch(
                        epoch.gpsNs(),
                        epoch.observations().stream()
                                .map(one -> MadeSky.plus(
                                        one, 0, cycles * one.satellite().number(), 0))
                                .toList());
    }
}
