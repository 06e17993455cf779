package io.fleetfix.positioning.gnss.model;

import static java.lang.Math.PI;
import static java.lang.Math.toDegrees;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.hipparchus.geometry.euclidean.threed.Rotation;
import org.hipparchus.geometry.euclidean.threed.Vector3D;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.orekit.bodies.AnalyticalSolarPositionProvider;
import org.orekit.bodies.GeodeticPoint;
import org.orekit.data.CompositeDataContext;
import org.orekit.estimation.measurements.gnss.Dipole;
import org.orekit.estimation.measurements.gnss.WindUpFactory;
import org.orekit.frames.Frame;
import org.orekit.frames.Frames;
import org.orekit.gnss.SatelliteSystem;
import org.orekit.gnss.attitude.GPSBlockIIF;
import org.orekit.gnss.attitude.Galileo;
import org.orekit.gnss.attitude.GenericGNSS;
import org.orekit.models.earth.displacement.TidalDisplacement;
import org.orekit.models.earth.troposphere.NiellMappingFunctionModel;
import org.orekit.orbits.KeplerianOrbit;
import org.orekit.orbits.Orbit;
import org.orekit.orbits.PositionAngleType;
import org.orekit.time.AbsoluteDate;
import org.orekit.time.DateComponents;
import org.orekit.time.OffsetModel;
import org.orekit.time.TimeScales;
import org.orekit.utils.Constants;
import org.orekit.utils.IERSConventions;
import org.orekit.utils.PVCoordinates;
import org.orekit.utils.PVCoordinatesProvider;
import org.orekit.utils.TimeStampedPVCoordinates;
import org.orekit.utils.TrackingCoordinates;

class ModelsAgainstOrekitTest {
    private static final IERSConventions IERS = IERSConventions.IERS_2010;
    private static final TimeScales SCALES = TimeScales.of(
            List.of(new OffsetModel(new DateComponents(2017, 1, 1), 37)), (conventions, scales) -> List.of());
    private static final Frames FRAMES = Frames.of(SCALES, () -> null);
    private static final Frame EARTH = FRAMES.getGTOD(IERS, true);
    private static final Frame INERTIAL = FRAMES.getTOD(IERS, true);
    private static final AnalyticalSolarPositionProvider SUN =
            new AnalyticalSolarPositionProvider(new CompositeDataContext(SCALES, FRAMES, null, null, null));
    private static final long START_GPS_NS = GpsTime.ofCalendar(LocalDateTime.of(2020, 1, 1, 0, 0));

    private final Random random = new Random(1);

    /** Orekit's own series leaves out the drift of the perihelion, which has grown to 0.09°. */
    @Test
    void theSun() {
        for (int i = 0; i < 20; i++) {
            long gpsNs = anyTime();
            Vector3D expected = SUN.getPosition(date(gpsNs), EARTH);
            Vector3D sun = theirs(SunAndMoon.at(gpsNs).sunEcefM());
            assertThat(toDegrees(Vector3D.angle(sun, expected))).isLessThan(0.1);
            assertThat(sun.getNorm() / expected.getNorm()).isCloseTo(1, within(2e-4));
        }
    }

    /** Orekit has no Moon without JPL's files. At the place and time of a greatest eclipse, it is before the Sun. */
    @ParameterizedTest
    @CsvSource({
        "2017-08-21T18:25:32,36.97,-87.67",
        "2019-07-02T19:22:58,-17.39,-109.0",
        "2024-04-08T18:17:20,25.29,-104.14"
    })
    void theMoonCoversTheSunInATotalEclipse(LocalDateTime utc, double latDeg, double lonDeg) {
        SunAndMoon bodies = SunAndMoon.at(GpsTime.ofUtc(GpsTime.ofCalendar(utc)));
        Vector3 placeM = Geodetic.ofDegrees(latDeg, lonDeg, 0).ecefM();
        Vector3 toMoonM = bodies.moonEcefM().minus(placeM);
        Vector3 toSunM = bodies.sunEcefM().minus(placeM);
        assertThat(toDegrees(Vector3D.angle(theirs(toMoonM), theirs(toSunM)))).isLessThan(0.05);
        assertThat((1737.4 / toMoonM.norm()) / (696_000 / toSunM.norm())).isBetween(1.02, 1.07);
    }

    @Test
    void theCacheAgreesWithTheSeriesWhateverItHeldBefore() {
        SunAndMoonCache used = new SunAndMoonCache();
        for (int i = 0; i < 300; i++) {
            long gpsNs = anyTime();
            assertThat(used.at(gpsNs)).isEqualTo(new SunAndMoonCache().at(gpsNs));
            assertThat(used.at(gpsNs)
                            .moonEcefM()
                            .minus(SunAndMoon.at(gpsNs).moonEcefM())
                            .norm())
                    .isLessThan(2000);
        }
    }

    @Test
    void theSolidTide() {
        TidalDisplacement orekit = new TidalDisplacement(
                Constants.IERS2010_EARTH_EQUATORIAL_RADIUS,
                Constants.JPL_SSD_SUN_EARTH_PLUS_MOON_MASS_RATIO,
                Constants.JPL_SSD_EARTH_MOON_MASS_RATIO,
                body(SunAndMoon::sunEcefM),
                body(SunAndMoon::moonEcefM),
                IERS,
                false);
        var arguments = IERS.getNutationArguments(SCALES.getUT1(IERS, true), SCALES);
        double largestM = 0;
        for (int i = 0; i < 200; i++) {
            long gpsNs = anyTime();
            Vector3 placeM = anyPlace().ecefM();
            Vector3D expected = orekit.displacement(arguments.evaluateAll(date(gpsNs)), EARTH, theirs(placeM));
            assertThat(theirs(SolidTide.displacementEcefM(placeM, SunAndMoon.at(gpsNs)))
                            .distance(expected))
                    .isLessThan(0.004);
            largestM = Math.max(largestM, expected.getNorm());
        }
        assertThat(largestM).isGreaterThan(0.2);
    }

    @Test
    void theMappingFunctions() {
        NiellMappingFunctionModel orekit = new NiellMappingFunctionModel(SCALES.getUTC());
        for (int i = 0; i < 200; i++) {
            long gpsNs = anyTime();
            Geodetic place = anyPlace();
            double elevationRad = random.nextDouble(0.1, PI / 2);
            double[] expected = orekit.mappingFactors(
                    new TrackingCoordinates(0, elevationRad, 0),
                    new GeodeticPoint(place.latRad(), place.lonRad(), place.heightM()),
                    date(gpsNs));
            NiellMapping mapping = new NiellMapping(place, gpsNs);
            assertThat(mapping.hydrostatic(Math.sin(elevationRad))).isCloseTo(expected[0], within(5e-4));
            assertThat(mapping.wet(Math.sin(elevationRad))).isCloseTo(expected[1], within(1e-6));
        }
    }

    @Test
    void theNominalAttitudeAndTheWindUp() {
        for (int i = 0; i < 50; i++) {
            long gpsNs = anyTime();
            AbsoluteDate date = date(gpsNs);
            Orbit orbit = orbit(date, random.nextDouble(2 * PI), random.nextDouble(2 * PI));
            Rotation toBody = new GenericGNSS(date.shiftedBy(-1e5), date.shiftedBy(1e5), SUN, INERTIAL)
                    .getAttitude(orbit, date, EARTH)
                    .getRotation();
            OrbitState state = state(orbit, date);
            SatelliteAttitude attitude =
                    SatelliteAttitude.nominal(Constellation.GPS, state, ours(SUN.getPosition(date, EARTH)));
            assertThat(theirs(attitude.x()).distance(toBody.applyInverseTo(Vector3D.PLUS_I)))
                    .isLessThan(2e-3);
            assertThat(theirs(attitude.y()).distance(toBody.applyInverseTo(Vector3D.PLUS_J)))
                    .isLessThan(2e-3);

            Vector3 aside = new Vector3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
            LocalFrame frame = LocalFrame.at(
                    state.positionM().unit().plus(aside.times(0.9)).unit().times(6.37e6));
            var orekit = new WindUpFactory().getWindUp(SatelliteSystem.GPS, 1, Dipole.CANONICAL_I_J, "receiver");
            orekit.cacheAngularWindUp(
                    new TimeStampedPVCoordinates[] {at(date, state.positionM()), at(date, frame.originEcefM())},
                    new Rotation(
                            Vector3D.PLUS_I,
                            Vector3D.PLUS_J,
                            theirs(frame.north()),
                            theirs(frame.east().times(-1))),
                    toBody.revert());
            double cycles = WindUp.cycles(
                    attitude,
                    frame,
                    state.positionM().minus(frame.originEcefM()).unit());
            assertThat(Math.IEEEremainder(cycles - orekit.getAngularWindUp() / (2 * PI), 1))
                    .isCloseTo(0, within(1e-3));
        }
    }

    /** An orbit whose plane holds the Sun to within 3°, so that the satellite turns at noon and in the shadow. */
    @Test
    void aSatelliteIsCalledManoeuvringWheneverItLeavesItsNominalYaw() {
        AbsoluteDate start = date(GpsTime.ofCalendar(LocalDateTime.of(2021, 3, 20, 0, 0)));
        Orbit orbit = orbit(start, 0.05, 1.5);
        var orekit = new GPSBlockIIF(
                GPSBlockIIF.DEFAULT_YAW_RATE, 0, start.shiftedBy(-1e5), start.shiftedBy(1e5), SUN, INERTIAL);
        int turning = 0;
        int flagged = 0;
        for (int minute = 0; minute < 720; minute += 2) {
            AbsoluteDate date = start.shiftedBy(60.0 * minute);
            Vector3D x = orekit.getAttitude(orbit, date, EARTH).getRotation().applyInverseTo(Vector3D.PLUS_I);
            SatelliteAttitude attitude = SatelliteAttitude.nominal(
                    Constellation.GPS, state(orbit, date), ours(SUN.getPosition(date, EARTH)));
            if (toDegrees(Vector3D.angle(x, theirs(attitude.x()))) > 3) {
                turning++;
                assertThat(attitude.manoeuvring()).as("at minute %d", minute).isTrue();
            }
            flagged += attitude.manoeuvring() ? 1 : 0;
        }
        assertThat(turning).isGreaterThan(10);
        assertThat(flagged).isLessThan(65);
    }

    /** Orekit has the law of the first four satellites: the same turn, at twice the rate of the later ones' 0.1°/s. */
    @Test
    void galileoTurnsSmoothlyUnderALowSun() {
        AbsoluteDate start = date(GpsTime.ofCalendar(LocalDateTime.of(2021, 3, 20, 0, 0)));
        Orbit orbit = new KeplerianOrbit(
                29_600e3, 0, 0.98, 0, 0.015, 2.8, PositionAngleType.MEAN, INERTIAL, start, 3.986004418e14);
        var orekit = new Galileo(Galileo.DEFAULT_YAW_RATE, start.shiftedBy(-1e5), start.shiftedBy(1e5), SUN, INERTIAL);
        Vector3D last = null;
        double fastestDegPerS = 0;
        for (int minute = 0; minute < 100; minute++) {
            AbsoluteDate date = start.shiftedBy(60.0 * minute);
            Vector3D expected =
                    orekit.getAttitude(orbit, date, EARTH).getRotation().applyInverseTo(Vector3D.PLUS_I);
            Vector3D x = theirs(SatelliteAttitude.nominal(
                            Constellation.GALILEO, state(orbit, date), ours(SUN.getPosition(date, EARTH)))
                    .x());
            assertThat(toDegrees(Vector3D.angle(x, expected))).isLessThan(25);
            fastestDegPerS = Math.max(fastestDegPerS, last == null ? 0 : toDegrees(Vector3D.angle(x, last)) / 60);
            last = x;
        }
        assertThat(fastestDegPerS).isBetween(0.08, 0.11);
    }

    private static Orbit orbit(AbsoluteDate date, double nodeRad, double anomalyRad) {
        return new KeplerianOrbit(
                26_560e3, 0.005, 0.96, 0, nodeRad, anomalyRad, PositionAngleType.MEAN, INERTIAL, date, 3.986004418e14);
    }

    private static OrbitState state(Orbit orbit, AbsoluteDate date) {
        PVCoordinates pv = orbit.getPVCoordinates(date, EARTH);
        return new OrbitState(ours(pv.getPosition()), ours(pv.getVelocity()), 0, 0);
    }

    private static PVCoordinatesProvider body(Function<SunAndMoon, Vector3> which) {
        return (date, frame) ->
                at(date, which.apply(SunAndMoon.at(GpsTime.nanos(date.durationFrom(SCALES.getGpsEpoch())))));
    }

    private static TimeStampedPVCoordinates at(AbsoluteDate date, Vector3 positionM) {
        return new TimeStampedPVCoordinates(date, theirs(positionM), Vector3D.ZERO);
    }

    private long anyTime() {
        return START_GPS_NS + random.nextLong(7 * 365 * GpsTime.DAY_NS);
    }

    private Geodetic anyPlace() {
        return Geodetic.ofDegrees(random.nextDouble(-85, 85), random.nextDouble(-180, 180), random.nextDouble(3000));
    }

    private static AbsoluteDate date(long gpsNs) {
        return SCALES.getGpsEpoch().shiftedBy(GpsTime.seconds(gpsNs));
    }

    private static Vector3D theirs(Vector3 v) {
        return new Vector3D(v.x(), v.y(), v.z());
    }

    private static Vector3 ours(Vector3D v) {
        return new Vector3(v.getX(), v.getY(), v.getZ());
    }
}
