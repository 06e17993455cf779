package io.fleetfix.positioning.estimation.code.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.inertial.Aiding;
import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.estimation.inertial.Motion;
import io.fleetfix.positioning.estimation.inertial.Mounting;
import io.fleetfix.positioning.estimation.inertial.WheelState;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.ImuSettings;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WheelSpeedModelTest {
    private static final long START_GPS_NS = GpsTime.ofWeek(2300, 0);
    private static final Vector3 PLACE_M = Geodetic.ofDegrees(45, 10, 0).ecefM();
    private static final double TICKS_PER_M = 24;

    /** @param slipMPerS what the wheels say less what the states predict */
    private record Row(int[] columns, double[] values, double slipMPerS) {}

    @Test
    void theRowIsTheFiniteDifference() {
        Row row = row(TICKS_PER_M * 11, 0, 0);

        assertThat(row.slipMPerS()).isCloseTo(0, within(0.2));
        for (int i = 0; i < row.columns().length; i++) {
            double change = row(TICKS_PER_M * 11, row.columns()[i], 1e-6).slipMPerS() - row.slipMPerS();
            // The scale's derivative is taken at the predicted speed, so that the wheels' noise does not bias it.
            double expected = row.values()[i] + (i == 3 ? row.slipMPerS() : 0);
            assertThat(-change / 1e-6).isCloseTo(expected, within(1e-4));
        }
    }

    @Test
    void theDirectionDoesNotMatterAndASlipGivesNoRow() {
        assertThat(row(-TICKS_PER_M * 11, 0, 0).slipMPerS())
                .isEqualTo(row(TICKS_PER_M * 11, 0, 0).slipMPerS());
        assertThat(row(TICKS_PER_M * 13, 0, 0)).isNull();
    }

    /** A car goes from 10 to 12 m/s in a second, with a sample half way. Then one state is nudged. */
    private static Row row(double wheelSpeed, int nudged, double by) {
        int[] keys = {0, 1, 2, 3, 4, 5, 6, 7, 8, WheelSpeedModel.SCALE};
        double[] mean = {0, 0, 0, 8, 6, 0.5, 0, 0, 0, Math.log(TICKS_PER_M)};
        StoredGaussian last = new StoredGaussian(keys, new float[10], mean, new double[55]);
        Motion motion = new Motion(IntStream.rangeClosed(0, 50)
                .mapToObj(i -> new ImuSample(
                        START_GPS_NS + GpsTime.nanos(i / 50.0), new Vector3(2, 0.5, -9.8), new Vector3(0, 0, 0.05)))
                .toList());
        Aiding aiding = new Aiding(
                new ImuSettings(Map.of("imu.lever_arm_m", "1 0.5 -1")).of("car"),
                motion,
                LocalFrame.at(PLACE_M)
                        .ecefToNed()
                        .transposed()
                        .times(Matrix3.ofAngles(new Vector3(0, 0, Math.atan2(6, 8)))),
                null,
                List.of(new WheelSample(START_GPS_NS + GpsTime.nanos(0.5), wheelSpeed)),
                WheelState.NEW,
                Mounting.asGiven(Matrix3.IDENTITY));
        InertialBlock inertial = new InertialBlock(PLACE_M, last, Tuning.DEFAULT.dynamics(), aiding);
        Gaussian x = new Gaussian(keys, last);
        x.set(MotionBlock.VELOCITY, inertial.path().velocityMPerS().value());
        x.set(nudged, x.mean(nudged) + by);
        Row[] row = {null};
        new WheelSpeedModel(inertial, WheelState.NEW, last, true)
                .measure(x, (columns, values, measured, variance, skew, weak) -> {
                    double predicted = IntStream.range(0, columns.length)
                            .mapToDouble(i -> values[i] * x.mean(columns[i]))
                            .sum();
                    row[0] = new Row(columns, values, measured - predicted);
                    return 0;
                });
        return row[0];
    }
}
