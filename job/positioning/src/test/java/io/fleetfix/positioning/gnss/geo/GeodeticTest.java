package io.fleetfix.positioning.gnss.geo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.hipparchus.geometry.euclidean.threed.Vector3D;
import org.junit.jupiter.api.Test;
import org.orekit.bodies.GeodeticPoint;
import org.orekit.bodies.OneAxisEllipsoid;
import org.orekit.frames.Frame;
import org.orekit.utils.Constants;

class GeodeticTest {
    @Test
    void agreesWithOrekitEverywhere() {
        OneAxisEllipsoid earth = new OneAxisEllipsoid(
                Constants.WGS84_EARTH_EQUATORIAL_RADIUS, Constants.WGS84_EARTH_FLATTENING, Frame.getRoot());
        Random random = new Random(1);
        for (int i = 0; i < 500; i++) {
            Geodetic place = Geodetic.ofDegrees(
                    179.99 * random.nextDouble() - 89.995, 360 * random.nextDouble() - 180, 9000 * random.nextDouble());
            GeodeticPoint point = new GeodeticPoint(place.latRad(), place.lonRad(), place.heightM());
            Vector3 expectedM = of(earth.transform(point));
            LocalFrame frame = LocalFrame.at(expectedM);
            assertThat(place.ecefM().minus(expectedM).norm()).isLessThan(1e-6);
            assertThat(frame.place().heightM()).isCloseTo(place.heightM(), within(1e-6));
            assertThat(frame.north().minus(of(point.getNorth())).norm()).isLessThan(1e-10);
            assertThat(frame.east().minus(of(point.getEast())).norm()).isLessThan(1e-10);
            assertThat(frame.down().minus(of(point.getNadir())).norm()).isLessThan(1e-10);
        }
    }

    private static Vector3 of(Vector3D v) {
        return new Vector3(v.getX(), v.getY(), v.getZ());
    }
}
