package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.sky.BaseProvider;
import io.fleetfix.positioning.estimation.sky.CarrierModel;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.estimation.sky.CodeDelays;
import io.fleetfix.positioning.estimation.sky.Provider;
import io.fleetfix.positioning.estimation.sky.SsrProvider;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.SunAndMoonCache;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.testing.OneSatellite;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CarrierRowsTest {
    private static final long GPS_NS = OneSatellite.GPS_NS;

    private final OneSatellite sky = new OneSatellite("G04");

    /** Moving the linearisation point changes a residual by the opposite of its derivative, whoever the provider is. */
    @ParameterizedTest
    @CsvSource({"ssr,0", "ssr,1", "base,0", "base,1"})
    void thePositionsDerivativesAgreeWithFiniteDifferences(String provider, int signal) {
        Row row = PositionBlock.geometry(range(provider, Vector3.ZERO));
        for (int axis = 0; axis < 3; axis++) {
            Vector3 stepM = Matrix3.IDENTITY.row(axis);
            CarrierRange.Signal behind =
                    range(provider, stepM.times(-1)).signals().get(signal);
            CarrierRange.Signal ahead = range(provider, stepM).signals().get(signal);
            double toleranceM = provider.equals("ssr") ? 6e-5 : 2.5e-4;

            assertThat(row.columns()[axis]).isEqualTo(PositionBlock.POSITION + axis);
            assertThat(row.values()[axis])
                    .isCloseTo((behind.phaseM() - ahead.phaseM()) / 2, within(toleranceM))
                    .isCloseTo((behind.codeM() - ahead.codeM()) / 2, within(toleranceM));
        }
    }

    /** The float position is good to 0.2 m, and lies this far from the last fix. */
    @ParameterizedTest
    @CsvSource({"0.3,true", "1.5,false"})
    void aFixInAFrameThatMayBeAnotherIsBelievedUntilTheFloatsRefuteIt(double northM, boolean believed) {
        Gaussian floats = new Gaussian(IntStream.range(0, 8).toArray(), StoredGaussian.NONE);
        floats.addCovariance(PositionBlock.POSITION, Matrix3.ZERO.plus(Matrix3.IDENTITY, 0.2 * 0.2));
        IntegerFix fix = new IntegerFix(floats, List.of(), Tuning.DEFAULT.integers());
        for (int axis = 0; axis < 3; axis++) {
            fix.states().restart(axis, axis == 0 ? northM : 0, 1e-4);
        }
        LastFix last = LastFix.tie(floats, fix);

        assertThat(last.condition(floats, 0.02).mean(0)).isCloseTo(northM, within(0.02));
        assertThat(last.inAnotherFrame().condition(floats, 0.02) != null).isEqualTo(believed);
        assertThat(floats.vector(PositionBlock.POSITION)).isEqualTo(Vector3.ZERO);
    }

    /** Between makes, the phases lag the codes by tens of metres. */
    @ParameterizedTest
    @ValueSource(doubles = {0, 42, -75})
    void aDelayOfGlonassPhasesIsKnownOnlyOnceAFixHasConfirmedIt(double delayM) {
        int[] channels = {-7, -4, -1, 0, 2, 6};
        Gaussian fixed = new Gaussian(IntStream.range(0, channels.length).toArray(), StoredGaussian.NONE);
        Function<GlonassDelay, List<Ambiguity>> under = presumed -> IntStream.range(0, channels.length)
                .mapToObj(i -> {
                    double wavelengthM =
                            SPEED_OF_LIGHT_M_PER_S / Signals.frequencyHz(Constellation.GLONASS, 1, channels[i]);
                    fixed.set(i, 11 * i * wavelengthM - delayM);
                    return new Ambiguity(
                            i,
                            presumed.delayM(),
                            new Satellite(Constellation.GLONASS, i + 1),
                            0,
                            wavelengthM,
                            Vector3.ZERO,
                            1,
                            1,
                            Double.NaN);
                })
                .toList();

        GlonassDelay first = GlonassDelay.PRESUMED.after(under.apply(GlonassDelay.PRESUMED), fixed);

        assertThat(first.delayM()).isCloseTo(delayM, within(2.0));
        assertThat(first.known()).isEqualTo(delayM == 0);
        assertThat(first.after(under.apply(first), fixed).known()).isTrue();
    }

    private CarrierRange range(String kind, Vector3 offsetNedM) {
        SsrHeader header = new SsrHeader(GPS_NS - NS_PER_S, 5, 0);
        List<BasePhases.Signal> phases = Stream.of("1C", "2W")
                .map(signal -> new BasePhases.Signal(
                        sky.satellite,
                        signal,
                        GPS_NS,
                        1,
                        1,
                        sky.sight.ephemeris().gpsNs(),
                        45,
                        9,
                        false))
                .toList();
        sky.send(
                "a-stream",
                3,
                sky.sight.ephemeris(),
                new SsrOrbit(sky.satellite, header, 1, new Vector3(1, 2, 3), Vector3.ZERO),
                new SsrClock(sky.satellite, header, 1, 0, 0),
                new BaseCorrections(GPS_NS, sky.frame.originEcefM(), List.of()),
                BasePhases.of(GPS_NS, sky.frame.originEcefM(), 1, false, phases));
        CorrectionView view = sky.view();
        CorrectionSource source = view.sources().get(0);
        NavigationData navigation = new NavigationData(view.pooled(), List.of(), null);
        Provider provider = kind.equals("ssr")
                ? new SsrProvider(
                        source, null, navigation, new OrbitCache(), new CodeDelays(view.sources(), GPS_NS), GPS_NS)
                : new BaseProvider(
                        view.bases(sky.frame.originEcefM(), GPS_NS).next(), navigation, new OrbitCache(), GPS_NS);
        LocalFrame frame = LocalFrame.at(sky.frame.positionEcefM(offsetNedM));
        return provider.carrier(
                        new CarrierModel.Site(frame, GPS_NS, Vector3.ZERO, new SunAndMoonCache(), Tuning.DEFAULT))
                .range(sky.sight.from(frame.originEcefM()), List.of(sky.signal("1C"), sky.signal("2W")), 0);
    }
}
