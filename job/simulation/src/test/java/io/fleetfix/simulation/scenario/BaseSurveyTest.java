package io.fleetfix.simulation.scenario;

import static java.lang.Math.hypot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Changes;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a base's survey does for its vehicles. */
class BaseSurveyTest {
    private static final Settings VOUCHED = Settings.DEFAULT.with("corrections.surveyed", "*");
    private static final Vector3 KAMAKURA_ECEF_M = new Vector3(-3959400.631, 3385704.533, 3667523.111);

    private Simulation simulation =
            new Simulation(1, 60, 1, 11).withBase().withoutSsr().withDecodedEpochs();

    @ParameterizedTest
    @ValueSource(doubles = {0.3, 3})
    void aBaseThatIsALittleOffIsInTheSigmasAndLevels(double northM) {
        Outcome outcome = Outcome.of(Changes.withBaseMoved(inputs(), northM, 0));
        assertThat(outcome.solutions).allMatch(this::isBounded);
        assertThat(outcome.solutions.subList(10, 60)).allSatisfy(solution -> {
            assertThat(solution.carrier()).isEqualTo(Carrier.FIXED);
            assertThat(solution.specMet()).isTrue();
            assertThat(errorNedM(solution).x()).isCloseTo(northM, within(0.05));
            assertThat(solution.sigmaNM()).isGreaterThan(northM / 2);
        });
    }

    @ParameterizedTest
    @CsvSource({"true, auto", "false, auto", "true, off"})
    void aPositionThatJumpsIsBoundedFromThatEpochWithAnAlert(boolean vouched, String carrier) {
        Outcome outcome = Outcome.of(
                Changes.changingBase(
                        inputs(),
                        "",
                        base -> new BaseEpoch(
                                LocalFrame.at(base.antennaEcefM())
                                        .positionEcefM(new Vector3(second(base.gpsNs()) < 30 ? 0 : 1, 0, 0)),
                                base.epoch(),
                                0,
                                "",
                                vouched,
                                false)),
                Settings.DEFAULT.with("carrier", carrier));
        assertThat(outcome.solutions).allMatch(this::isBounded);
        assertThat(outcome.solutions.subList(33, 60)).noneMatch(Solution::usable);
        assertThat(outcome.alerts(AlertKind.BASE_POSITION)).hasSize(2).allMatch(alert -> alert.value() > 0.9);
    }

    @Test
    void theDoubtStaysInATunnel() {
        List<Input> inputs = Outcome.changingEpochs(
                Changes.withBaseMoved(inputs(), 20, 0),
                epoch -> Outcome.changingSignals(epoch, signal -> second(epoch.gpsNs()) < 40 ? signal : null));
        assertThat(Outcome.of(inputs).solutions)
                .filteredOn(solution -> solution.mode() == Mode.PREDICTED)
                .isNotEmpty()
                .allMatch(this::isBounded);
    }

    /** The vouched base's datum is the fleet's, so the truth lies 2 m north of the simulation's. */
    @Test
    void aVehicleThatLeavesAVouchedDatumIsBoundedAndTheWarningGivesTheFrame() {
        simulation = new Simulation(1, 640, 1, 11).withBase().withDecodedEpochs();
        List<Input> inputs = Changes.withBaseMoved(inputs(), 2, 0).stream()
                .filter(input ->
                        !input.key().equals(Simulation.BASE) || second(GpsTime.ofUnixMs(input.receivedAtMs())) < 420)
                .toList();
        Outcome outcome = Outcome.of(inputs, VOUCHED);
        assertThat(outcome.solutions.get(400).hplM()).isLessThan(0.3);
        assertThat(outcome.solutions.subList(420, 640))
                .filteredOn(solution -> solution.mode() == Mode.PPP)
                .isNotEmpty()
                .allMatch(solution -> solution.hplM() > 2
                        && hypot(
                                        errorNedM(solution).x() - 2,
                                        errorNedM(solution).y())
                                < solution.hplM());

        String frame = lastSurvey(outcome).message().replaceFirst(".* = ", "");
        Outcome joined = Outcome.of(inputs, VOUCHED.with("frame." + Simulation.BASE, frame));
        assertThat(errorNedM(joined.solutions.get(400)).norm()).isLessThan(0.5);
        assertThat(joined.alerts(AlertKind.BASE_SURVEY)).isEmpty();
    }

    @Test
    void ssrFindsTheErrorOfKamakurasHeader() {
        Outcome outcome = Outcome.of(Drive.KAMAKURA.inputs(
                "--base", Drive.KAMAKURA.file("base.obs.gz").toString()));
        assertThat(lastSurvey(outcome).value()).isCloseTo(4.5, within(0.7));
        assertThat(outcome.alerts(AlertKind.BASE_POSITION)).isNotEmpty();
    }

    @Test
    void clasSurveysKamakurasBaseSoThatNobodyNeedVouch() {
        Outcome outcome = Outcome.of(Changes.changingBase(
                Drive.KAMAKURA_CLAS.inputs(
                        "--base", Drive.KAMAKURA.file("base.obs.gz").toString()),
                "",
                base -> new BaseEpoch(KAMAKURA_ECEF_M, base.epoch(), 0, base.antennaType())));
        List<Outcome.Miss> misses = outcome.misses(Drive.KAMAKURA.truth());
        assertThat(misses).allMatch(Faults::isBounded);
        assertThat(misses.subList(120, misses.size()))
                .allMatch(miss ->
                        miss.solution().mode() == Mode.DGNSS && miss.solution().hplM() < 0.6);
        Vector3 errorNedM = surveyErrorNedM(outcome, KAMAKURA_ECEF_M);
        assertThat(hypot(errorNedM.x(), errorNedM.y())).isLessThan(0.1);
    }

    @Test
    void withItsAntennasCalibrationClasSurveysKamakurasBaseToADecimetreInTwoMinutes() {
        List<Input> inputs = Drive.KAMAKURA_CLAS.inputs(
                "--base", Drive.KAMAKURA.file("base.obs.gz").toString(),
                "--corrections", Drive.FUJISAWA_CLAS.file("antennas.atx.gz").toString());

        assertThat(surveyErrorNedM(Outcome.of(firstOfBase(inputs, 120)), KAMAKURA_ECEF_M)
                        .norm())
                .isLessThan(0.1);
    }

    @ParameterizedTest
    @EnumSource(names = {"AIRA", "FUJISAWA"})
    void anHourOfTwoFrequenciesWithoutCorrectionsBringsABaseToAMetre(Drive drive) {
        Vector3 trueEcefM = drive.truth().firstEntry().getValue();
        String observations = drive.file("rover.obs.gz").toString();
        List<Input> inputs = Drive.read(
                "--obs",
                observations,
                "--base",
                observations,
                "--nav",
                drive.file("broadcast.nav.gz").toString());

        assertThat(surveyErrorNedM(Outcome.of(firstOfBase(inputs, 3600)), trueEcefM)
                        .norm())
                .isLessThan(1);
    }

    /** The check of the codes finds these, and the survey agrees with it on the map but not in height. */
    @ParameterizedTest
    @EnumSource(names = {"ESTATE", "RIVER"})
    void aOneFrequencyBaseThatIsFourMetresOffRaisesTheAlert(Drive drive) {
        assertThat(Outcome.of(Changes.withBaseMoved(firstOfBase(drive.inputs(), 1200), 4, 0))
                        .alerts(AlertKind.BASE_POSITION))
                .isNotEmpty();
    }

    @ParameterizedTest
    @ValueSource(doubles = {10, -10})
    void tenMetresOfHeightInAOneFrequencyBaseAreInTheLevels(double downM) {
        Outcome outcome = Outcome.of(Changes.changingBase(
                Drive.TOKYO.inputs(),
                "",
                base -> new BaseEpoch(
                        LocalFrame.at(base.antennaEcefM()).positionEcefM(new Vector3(0, 0, downM)),
                        base.epoch(),
                        0,
                        "")));

        assertThat(outcome.misses(Drive.TOKYO.truth())).isNotEmpty().allMatch(Faults::isBounded);
    }

    /** In the afternoon, the ionosphere takes a position from one frequency 30 m up. */
    @Test
    void aSurveyThatStraysRaisesNoFalseAlert() {
        List<Input> inputs = Changes.changingBase(
                firstOfBase(Drive.TIBET.inputs(), 86_400),
                "",
                base -> new BaseEpoch(
                        base.antennaEcefM(),
                        Outcome.changingSignals(base.epoch(), signal -> signal.band() == 2 ? signal : null),
                        0,
                        ""));

        assertThat(Outcome.of(inputs).alerts(AlertKind.BASE_POSITION)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"base.rtcm3.gz, true", "base-every-epoch.rtcm3.gz, false"})
    void aMovingBaseMustStateItsPositionWithEveryEpoch(String base, boolean alerted) {
        Drive drive = Drive.MOVING_BASE;
        Outcome outcome = Outcome.of(drive.inputs("--base", drive.file(base).toString()), VOUCHED);
        assertThat(outcome.misses(drive.truth())).hasSize(360).allMatch(Faults::isBounded);
        assertThat(outcome.alerts(AlertKind.BASE_POSITION).isEmpty()).isNotEqualTo(alerted);
    }

    @Test
    void poorCodesADatumAndAGapRaiseNoFalseAlert() {
        assertThat(Drive.TIBET.outcome("auto").alerts(AlertKind.BASE_POSITION)).isEmpty();
        assertThat(Drive.BAYAREA_VRS.outcome("auto").alerts(AlertKind.BASE_POSITION))
                .isEmpty();
        List<Input> withGap = Drive.KLT.inputs().stream()
                .filter(input -> {
                    double towS = GpsTime.secondsOfWeek(GpsTime.ofUnixMs(input.receivedAtMs()));
                    return !input.key().startsWith("base") || towS < 358590 || towS > 358690;
                })
                .toList();
        assertThat(Outcome.of(withGap).alerts(AlertKind.BASE_POSITION)).isEmpty();
    }

    /** Without the vehicle, and up to this time after the base's first epoch. */
    private static List<Input> firstOfBase(List<Input> inputs, int seconds) {
        long firstMs = inputs.stream()
                .filter(input -> input.payload() instanceof Payload.Corrections corrections
                        && corrections.items().get(0) instanceof BaseEpoch)
                .findFirst()
                .orElseThrow()
                .receivedAtMs();
        return Outcome.changingEpochs(
                inputs.stream()
                        .filter(input -> input.receivedAtMs() <= firstMs + 1000L * seconds)
                        .toList(),
                epoch -> null);
    }

    private static Vector3 surveyErrorNedM(Outcome outcome, Vector3 trueEcefM) {
        double[] place = Stream.of(lastSurvey(outcome)
                        .message()
                        .replaceFirst(".*surveyed at (\\S+).*", "$1")
                        .split(","))
                .mapToDouble(Double::parseDouble)
                .toArray();
        return LocalFrame.at(trueEcefM)
                .offsetNedM(Geodetic.ofDegrees(place[0], place[1], place[2]).ecefM());
    }

    private static Alert lastSurvey(Outcome outcome) {
        return outcome.alerts(AlertKind.BASE_SURVEY).stream()
                .filter(alert -> alert.state() == Alert.State.RAISED)
                .reduce((first, second) -> second)
                .orElseThrow();
    }

    private List<Input> inputs() {
        List<Input> inputs = new ArrayList<>();
        simulation.inputs().forEachRemaining(inputs::add);
        return inputs;
    }

    private static long second(long gpsNs) {
        return Math.round(GpsTime.seconds(gpsNs - Simulation.START_GPS_NS));
    }

    private Vector3 errorNedM(Solution solution) {
        return LocalFrame.at(simulation.truthEcefM("car-1", solution.gpsNs())).offsetNedM(Outcome.position(solution));
    }

    private boolean isBounded(Solution solution) {
        Vector3 errorNedM = errorNedM(solution);
        return hypot(errorNedM.x(), errorNedM.y()) <= solution.hplM() && Math.abs(errorNedM.z()) <= solution.vplM();
    }
}
