package io.fleetfix.positioning.estimation.rtk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SingleDifferenceModelTest {
    private static final long GPS_NS = GpsTime.ofWeek(2300, 0);
    private static final LocalFrame HERE =
            LocalFrame.at(Geodetic.ofDegrees(48, 11, 300).ecefM());

    @ParameterizedTest
    @CsvSource({"0.9,0.2,-0.2", "-0.3,0.6,-0.7", "0,0.1,-1"})
    void theRowIsTheFiniteDifferenceOfRangeAndTroposphere(double north, double east, double down) {
        Vector3 sight = new Vector3(north, east, down).unit();
        Vector3 satelliteM = HERE.positionEcefM(sight.times(2.2e7));
        Observation rover = new Observation(Satellite.parse("G05"), "2L", 2.2e7, 0, 0, 45, 1, false);
        SingleDifference phase = new SingleDifference(
                rover, AmbiguityBlock.key(rover, "2W", false), 0, sight, 0.244, 1.647, 0, 1e-5, true, 0);
        Gaussian x = new Gaussian(
                new int[] {0, 1, 2, 3, 4, SlantDelayBlock.key(rover.satellite()), phase.key()}, StoredGaussian.NONE);
        for (int axis = 0; axis < 3; axis++) {
            Vector3 offsetM = Matrix3.IDENTITY.row(axis).times(2);
            x.set(OffsetBlock.OFFSET, offsetM);
            assertThat(-SingleDifferenceModel.residualM(x, phase))
                    .isCloseTo(pathM(satelliteM, offsetM) - pathM(satelliteM, Vector3.ZERO), within(5e-4));
        }
        x.set(OffsetBlock.OFFSET, Vector3.ZERO);
        x.set(5, 0.1);
        assertThat(SingleDifferenceModel.residualM(x, phase))
                .as("a delay advances the phase")
                .isCloseTo(0.1647, within(1e-9));
    }

    private static double pathM(Vector3 satelliteM, Vector3 offsetNedM) {
        LocalFrame at = LocalFrame.at(HERE.positionEcefM(offsetNedM));
        Vector3 lineM = at.offsetNedM(satelliteM);
        return lineM.norm()
                + Troposphere.zenithDelayM(at.place(), GPS_NS)
                        * Troposphere.slant(-lineM.unit().z());
    }
}
