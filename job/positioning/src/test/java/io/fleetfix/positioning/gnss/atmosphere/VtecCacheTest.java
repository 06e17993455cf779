package io.fleetfix.positioning.gnss.atmosphere;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VtecCacheTest {
    @Test
    void theMeshFollowsTheModelEverywhereAndItsHistoryChangesNothing() {
        Random random = new Random(9);
        int count = VtecHarmonics.Layer.coefficients(16, 16);
        // Real spectra fall off with the degree.
        double[] cosineTecu = IntStream.range(0, count)
                .mapToDouble(i -> i == 0 ? 40 : 5 * random.nextGaussian() / (1 + i / 17 * (i / 17)))
                .toArray();
        VtecHarmonics model =
                new VtecHarmonics(1, List.of(new VtecHarmonics.Layer(450e3, 16, 16, cosineTecu, cosineTecu)));
        VtecCache shared = new VtecCache();
        for (int trial = 0; trial < 20_000; trial++) {
            LocalFrame frame =
                    LocalFrame.at(Geodetic.ofDegrees(random.nextDouble(-90, 90), random.nextDouble(-180, 180), 0)
                            .ecefM());
            Vector3 sight = frame.toEcef(new Vector3(random.nextGaussian(), random.nextGaussian(), -0.6).unit());
            long gpsNs = random.nextLong(GpsTime.DAY_NS);
            double delayM = shared.delayM(model, frame, sight, gpsNs);
            assertThat(delayM).isCloseTo(model.delayM(frame, sight, gpsNs), within(0.005));
            assertThat(
                            trial % 20 == 0
                                    ? new VtecCache().delayM(model, frame, sight, gpsNs)
                                    : shared.delayM(model, frame, sight, gpsNs))
                    .isEqualTo(delayM);
        }
    }
}
