package io.fleetfix.simulation.scenario;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.hypot;
import static java.lang.StrictMath.sin;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.code.model.ClockBlock;
import io.fleetfix.positioning.estimation.code.model.Code;
import io.fleetfix.positioning.estimation.code.model.CodeModel;
import io.fleetfix.positioning.estimation.code.model.DopplerModel;
import io.fleetfix.positioning.estimation.code.model.ErrorModel;
import io.fleetfix.positioning.estimation.code.model.IonosphereBlock;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.code.model.PhaseChangeModel;
import io.fleetfix.positioning.estimation.code.model.PhaseMemory;
import io.fleetfix.positioning.estimation.code.model.StreetErrors;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.estimation.sky.RangeModel;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each row's derivatives against finite differences of the range model, on a simulated sky. */
class FilterRowsTest {
    private static final ErrorModel ERRORS = new StreetErrors(Tuning.DEFAULT);
    private static final double STEP_M = 5;

    /** The rows leave out that the troposphere thins with height, by up to 2 mm a metre. */
    private static final double TOLERANCE = 2.5e-3;

    private final Simulation simulation = new Simulation(1, 10, 1, 1).withDecodedEpochs();
    private final List<Input> inputs = new ArrayList<>();
    private final Epoch epoch;
    private final Vector3 placeM;

    private record Row(Map<Integer, Double> byKey, double measured) {
        double by(int key) {
            return byKey.getOrDefault(key, 0.0);
        }
    }

    FilterRowsTest() {
        simulation.inputs().forEachRemaining(inputs::add);
        epoch = ((Payload.Upload) inputs.get(inputs.size() - 1).payload()).epoch();
        placeM = simulation.truthEcefM("car-1", epoch.gpsNs());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void codeByPosition(int axis) {
        assertDerivative(
                codeRows(residuals(moved(axis, -STEP_M))),
                codeRows(residuals(moved(axis, STEP_M))),
                row -> -row.by(MotionBlock.POSITION + axis),
                2 * STEP_M);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void changeOfPhaseByDisplacement(int axis) {
        PhaseMemory last = memory(residuals(placeM).ranges());
        assertDerivative(
                phaseRows(residuals(moved(axis, -STEP_M)), last),
                phaseRows(residuals(moved(axis, STEP_M)), last),
                row -> -row.by(MotionBlock.DISPLACEMENT + axis),
                2 * STEP_M);
    }

    /** A velocity changes a range rate by as much as a second of it changes the range. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void dopplerByVelocity(int axis) {
        List<Row> dopplers = dopplerRows(residuals(placeM));
        List<SignalResiduals> before = residuals(moved(axis, -STEP_M)).ranges();
        List<SignalResiduals> after = residuals(moved(axis, STEP_M)).ranges();
        assertThat(dopplers).hasSameSizeAs(before);
        for (int i = 0; i < dopplers.size(); i++) {
            assertThat(dopplers.get(i).by(MotionBlock.VELOCITY + axis))
                    .isCloseTo((before.get(i).codeM() - after.get(i).codeM()) / (2 * STEP_M), within(TOLERANCE));
        }
    }

    @Test
    void eachRowByItsClock() {
        Epoch later = Outcome.changingSignals(epoch, o -> {
            double cyclesPerM =
                    Signals.frequencyHz(o.satellite().constellation(), o.band(), 0) / SPEED_OF_LIGHT_M_PER_S;
            return Outcome.measured(
                    o, o.codeM() + 1, o.phaseCycles() + cyclesPerM, o.dopplerHz() - cyclesPerM, o.cn0DbHz());
        });
        EpochResiduals before = residuals(placeM);
        EpochResiduals after = residuals(placeM, later, List.of());
        ClockBlock clocks = new ClockBlock(before, ERRORS.dynamics(), 0);
        int[] keys = IntStream.range(0, before.ranges().size())
                .map(clocks::key)
                .distinct()
                .toArray();
        assertDerivative(
                codeRows(before),
                codeRows(after),
                row -> IntStream.of(keys).mapToDouble(row::by).sum(),
                1);
        assertDerivative(dopplerRows(before), dopplerRows(after), row -> row.by(ClockBlock.DRIFT), 1);
        PhaseMemory last = memory(before.ranges());
        assertDerivative(phaseRows(before, last), phaseRows(after, last), row -> row.by(PhaseChangeModel.CLOCK), 1);
    }

    /** A model with a metre more of vertical delay on L1 takes that much, times the derivative, from each code. */
    @Test
    void codeByVerticalDelay() {
        assertDerivative(
                codeRows(under(20, 0)),
                codeRows(under(20 + 1 / 0.162372, 0)),
                row -> -row.by(IonosphereBlock.FIRST),
                1);
    }

    /** The first zonal harmonic grows northwards by √3·cos(latitude) / radius. Its curvature leaves a few percent. */
    @Test
    void codeByNorthwardGradient() {
        double latRad = Geodetic.of(placeM).latRad();
        List<Row> flat = codeRows(under(20, 0));
        List<Row> tilted = codeRows(under(20 - 10 * sqrt(3) * sin(latRad), 10));
        double gradientM = 0.162372 * 10 * sqrt(3) * cos(latRad) / 6.721;
        for (int i = 0; i < flat.size(); i++) {
            double east = flat.get(i).by(IonosphereBlock.FIRST + 2);
            double north = flat.get(i).by(IonosphereBlock.FIRST + 1);
            assertThat((flat.get(i).measured() - tilted.get(i).measured()) / gradientM)
                    .isCloseTo(north, within(0.06 + 0.12 * hypot(north, east)));
            // The eastward derivative is the same one, turned by the azimuth.
            assertThat(east * flat.get(i).by(MotionBlock.POSITION))
                    .isCloseTo(north * flat.get(i).by(MotionBlock.POSITION + 1), within(1e-9));
        }
    }

    private static void assertDerivative(
            List<Row> before, List<Row> after, ToDoubleFunction<Row> derivative, double step) {
        assertThat(before).hasSizeGreaterThan(30).hasSameSizeAs(after);
        for (int i = 0; i < before.size(); i++) {
            assertThat((after.get(i).measured() - before.get(i).measured()) / step)
                    .isCloseTo(derivative.applyAsDouble(before.get(i)), within(TOLERANCE));
        }
    }

    private Vector3 moved(int axis, double metres) {
        return LocalFrame.at(placeM).positionEcefM(Matrix3.IDENTITY.row(axis).times(metres));
    }

    private EpochResiduals residuals(Vector3 aboutM) {
        return residuals(aboutM, epoch, List.of());
    }

    private EpochResiduals under(double meanTecu, double zonalTecu) {
        double[] cosineTecu = new double[VtecHarmonics.Layer.coefficients(1, 1)];
        double[] sineTecu = cosineTecu.clone();
        cosineTecu[0] = meanTecu;
        cosineTecu[2] = zonalTecu;
        return residuals(
                placeM,
                epoch,
                List.of(new VtecHarmonics(
                        epoch.gpsNs() - 2 * NS_PER_S,
                        List.of(new VtecHarmonics.Layer(350e3, 1, 1, cosineTecu, sineTecu)))));
    }

    private EpochResiduals residuals(Vector3 aboutM, Epoch measured, List<Correction> more) {
        LocalRun run = new LocalRun(Settings.DEFAULT, new Outcome());
        inputs.stream()
                .filter(input -> input.topic() == Input.Topic.CORRECTIONS)
                .forEach(run::accept);
        long nowMs = inputs.get(inputs.size() - 1).receivedAtMs();
        if (!more.isEmpty()) {
            run.accept(new Input(Input.Topic.CORRECTIONS, Simulation.SOURCE, nowMs, new Payload.Corrections(more)));
        }
        CorrectionView view = run.viewAt(nowMs + 10_000);
        NavigationData navigation = new NavigationData(view.pooled(), List.of(), null);
        RangeModel model = new RangeModel(new OrbitCache(), ERRORS.policy(), 0, Map.of());
        return model.at(aboutM, model.sky(measured, navigation), view, navigation);
    }

    private static List<Row> codeRows(EpochResiduals epoch) {
        List<Code> codes = epoch.ranges().stream()
                .map(range -> Code.of(range, epoch.mode(), ERRORS, false))
                .toList();
        ClockBlock clocks = new ClockBlock(epoch, ERRORS.dynamics(), 0);
        return rows(new CodeModel(codes, clocks, Tuning.DEFAULT.multipath(), 0), clocks, new IonosphereBlock(codes, 0));
    }

    private static List<Row> dopplerRows(EpochResiduals epoch) {
        return rows(new DopplerModel(epoch.ranges(), ERRORS));
    }

    private static List<Row> phaseRows(EpochResiduals epoch, PhaseMemory last) {
        return rows(new PhaseChangeModel(epoch.ranges(), last, ERRORS, 1));
    }

    private static List<Row> rows(MeasurementModel model, StateBlock... blocks) {
        StateLayout layout = new StateLayout(StoredGaussian.NONE, 0);
        layout.need(0, PhaseChangeModel.CLOCK + 1);
        Stream.of(blocks).forEach(block -> block.declare(layout));
        Gaussian x = layout.restore();
        List<Row> rows = new ArrayList<>();
        model.measure(x, (columns, values, measured, variance, skew, weak) -> {
            rows.add(new Row(
                    IntStream.range(0, columns.length)
                            .boxed()
                            .collect(Collectors.toMap(k -> x.key(columns[k]), k -> values[k])),
                    measured));
            return rows.size() - 1;
        });
        return rows;
    }

    private static PhaseMemory memory(List<SignalResiduals> ranges) {
        return PhaseMemory.of(
                ranges, new PhaseMemory.Changes(new double[ranges.size()], new float[ranges.size()]), Vector3.ZERO);
    }
}
