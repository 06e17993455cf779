package io.fleetfix.positioning.estimation.inertial;

import static java.lang.Math.PI;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StrapdownTest {
    private static final long START_GPS_NS = GpsTime.ofWeek(2300, 0);
    private static final Geodetic PLACE = Geodetic.ofDegrees(45, 10, 0);

    /** WGS 84's normal gravity and the Earth's rate at 45° north. */
    private static final Vector3 GRAVITY = new Vector3(0, 0, 9.8061978);

    private static final Vector3 EARTH = new Vector3(5.1563040e-5, 0, -5.1563040e-5);

    @Test
    void atRestNothingMoves() {
        Vector3 anglesRad = new Vector3(0.1, -0.2, 2);
        Matrix3 attitude = Matrix3.ofAngles(anglesRad);
        Motion motion =
                motion(100, t -> attitude.transposedTimes(GRAVITY.times(-1)), t -> attitude.transposedTimes(EARTH));
        Strapdown path = new Strapdown(PLACE, attitude, Vector3.ZERO, Vector3.ZERO, Vector3.ZERO)
                .through(motion, new Vector3(1, 2, -1));
        assertThat(path.stepM().value().norm()).isLessThan(0.002);
        assertThat(path.attitude().anglesRad().minus(anglesRad).norm()).isLessThan(1e-9);
    }

    @Test
    void anglesHaveTheSignsOfAviation() {
        Vector3 nose = Matrix3.ofAngles(new Vector3(0, PI / 6, PI / 2)).times(new Vector3(1, 0, 0));
        assertThat(nose.minus(new Vector3(0, sqrt(3) / 2, -0.5)).norm()).isLessThan(1e-12);
        assertThat(Matrix3.ofAngles(new Vector3(PI / 2, 0, 0))
                        .times(new Vector3(0, 1, 0))
                        .z())
                .isCloseTo(1, within(1e-12));
        assertThat(Matrix3.ofAngles(new Vector3(0, 0, PI / 2))
                        .transposed()
                        .times(new Vector3(0, 1, 0))
                        .x())
                .isCloseTo(1, within(1e-12));
    }

    /** From heading north, 10 m/s round a circle of 50 m to the right, with the antenna 2 m ahead of the sensor. */
    @Test
    void aCircleIsFollowed() {
        Motion motion = motion(
                20,
                t -> new Vector3(0, 2, 0)
                        .minus(GRAVITY)
                        .plus(EARTH.turnedAboutZ(-0.2 * t).cross(new Vector3(20, 0, 0))),
                t -> new Vector3(0, 0, 0.2).plus(EARTH.turnedAboutZ(-0.2 * t)));
        Strapdown path = new Strapdown(PLACE, Matrix3.IDENTITY, new Vector3(10, 0.4, 0), Vector3.ZERO, Vector3.ZERO)
                .through(motion, new Vector3(2, 0, 0));
        Vector3 expectedM = new Vector3(50 * sin(4) + 2 * cos(4) - 2, 50 * (1 - cos(4)) + 2 * sin(4), 0);
        assertThat(path.stepM().value().minus(expectedM).norm()).isLessThan(0.002);
        assertThat(path.velocityMPerS()
                        .value()
                        .minus(new Vector3(10, 0.4, 0).turnedAboutZ(4))
                        .norm())
                .isLessThan(2e-4);
        assertThat(path.attitude().anglesRad().z()).isCloseTo(4, within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void theJacobiansAreTheFiniteDifferences(int seed) {
        Random random = new Random(seed);
        Supplier<Vector3> any = () -> new Vector3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
        Vector3 force = any.get();
        Vector3 rate = any.get().times(0.3);
        Vector3 lever = any.get();
        Vector3 velocity = any.get().times(10);
        Matrix3 attitude = Matrix3.ofAngles(any.get());
        Motion motion = motion(1, t -> force.times(cos(3 * t)).minus(GRAVITY), t -> rate.turnedAboutZ(2 * t));
        Function<List<Vector3>, Strapdown> run = errors -> new Strapdown(
                        PLACE, Matrix3.rotation(errors.get(0)).times(attitude), velocity, errors.get(1), errors.get(2))
                .through(motion, lever);
        Strapdown path = run.apply(List.of(Vector3.ZERO, Vector3.ZERO, Vector3.ZERO));
        NonHolonomicConstraint slip = NonHolonomicConstraint.of(1 + seed % 2, attitude, velocity, lever, mounted(0, 0));

        for (int axis = 0; axis < 3; axis++) {
            Vector3 nudge = Matrix3.IDENTITY.row(axis).times(1e-6);
            Strapdown tilted = run.apply(List.of(nudge, Vector3.ZERO, Vector3.ZERO));
            Strapdown pushed = run.apply(List.of(Vector3.ZERO, nudge, Vector3.ZERO));
            Strapdown spun = run.apply(List.of(Vector3.ZERO, Vector3.ZERO, nudge));
            for (Function<Strapdown, Strapdown.Sensitive> part :
                    List.<Function<Strapdown, Strapdown.Sensitive>>of(Strapdown::stepM, Strapdown::velocityMPerS)) {
                Strapdown.Sensitive base = part.apply(path);
                assertAlike(
                        part.apply(tilted).value().minus(base.value()),
                        base.byAttitude().times(nudge));
                assertAlike(
                        part.apply(pushed).value().minus(base.value()),
                        base.byForceBias().times(nudge));
                assertAlike(
                        part.apply(spun).value().minus(base.value()),
                        base.byRateBias().times(nudge));
            }
            Matrix3 turn = spun.attitude().times(path.attitude().transposed());
            assertAlike(
                    new Vector3(turn.z().y(), turn.x().z(), turn.y().x()),
                    path.attitudeByRateBias().times(nudge));
            assertAlike(
                    new Vector3(
                            NonHolonomicConstraint.of(
                                                    1 + seed % 2,
                                                    Matrix3.rotation(nudge).times(attitude),
                                                    velocity,
                                                    lever,
                                                    mounted(0, 0))
                                            .mPerS()
                                    - slip.mPerS(),
                            NonHolonomicConstraint.of(
                                                    1 + seed % 2, attitude, velocity.plus(nudge), lever, mounted(0, 0))
                                            .mPerS()
                                    - slip.mPerS(),
                            NonHolonomicConstraint.of(
                                                    1 + seed % 2,
                                                    attitude,
                                                    velocity,
                                                    lever,
                                                    mounted(seed % 2 == 0 ? 1e-6 : 0, seed % 2 == 0 ? 0 : 1e-6))
                                            .mPerS()
                                    - slip.mPerS()),
                    new Vector3(slip.byAttitude().dot(nudge), slip.byVelocity().dot(nudge), 1e-6 * slip.byMounting()));
        }
    }

    private static Matrix3 mounted(double moreRightRad, double moreDownRad) {
        return new Mounting(Matrix3.IDENTITY, 0.4 + moreRightRad, 0.1 + moreDownRad, 0, false).correction();
    }

    /** The Jacobians leave out the Earth's rate. */
    private static void assertAlike(Vector3 difference, Vector3 predicted) {
        assertThat(difference.minus(predicted).norm()).isLessThan(2e-3 * difference.norm());
    }

    private static Motion motion(int seconds, DoubleFunction<Vector3> force, DoubleFunction<Vector3> rate) {
        return new Motion(IntStream.rangeClosed(0, 50 * seconds)
                .mapToObj(i -> new ImuSample(
                        START_GPS_NS + GpsTime.nanos(i / 50.0), force.apply(i / 50.0), rate.apply(i / 50.0)))
                .toList());
    }
}
