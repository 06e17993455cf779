package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.PI;
import static java.lang.Math.toRadians;
import static java.lang.StrictMath.asin;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.atmosphere.TecGrid;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.orekit.bodies.GeodeticPoint;
import org.orekit.models.earth.ionosphere.KlobucharIonoModel;
import org.orekit.time.AbsoluteDate;
import org.orekit.time.DateComponents;
import org.orekit.time.OffsetModel;
import org.orekit.time.TimeScale;
import org.orekit.time.TimeScales;

class AtmosphereTest {
    @Test
    void harmonicsGiveTheValuesComputedWithSciPy() {
        VtecHarmonics model = Samples.corrections("cut0-2015-194/corrections.ssr.gz", VtecHarmonics.class)
                .get(0);
        VtecHarmonics.Layer layer = model.layers().get(0);
        Vector3 perth =
                LocalFrame.at(Geodetic.ofDegrees(-32, 116, 0).ecefM()).down().times(-1);
        assertThat(layer.verticalTecu(perth, model.gpsNs())).isCloseTo(5.194, within(0.001));
        assertThat(layer.verticalTecu(new Vector3(1, 0, 0), model.gpsNs())).isCloseTo(40.130, within(0.001));
    }

    @Test
    void theSlantFactorUsesTheEarthCentredAngle() {
        VtecHarmonics even =
                new VtecHarmonics(1, List.of(new VtecHarmonics.Layer(450e3, 0, 0, new double[] {10}, new double[1])));
        LocalFrame frame = LocalFrame.at(Geodetic.ofDegrees(50, 8, 0).ecefM());
        double elevation = toRadians(15);
        double psi = PI / 2 - elevation - asin(6370.0 / 6820 * cos(elevation));
        assertThat(even.delayM(frame, frame.toEcef(new Vector3(cos(elevation), 0, -sin(elevation))), 1))
                .isCloseTo(1.62372 / sin(elevation + psi), within(1e-4));
    }

    @Test
    void ionexMapsHoldThePublishedValuesAndTurnWithTheSun() {
        List<TecGrid> maps = Samples.corrections("formats/products/jplg0010.17i.gz", TecGrid.class);
        TecGrid first = maps.get(0);
        assertThat(maps).hasSize(13);
        assertThat(GpsTime.toUtc(first.gpsNs())).isEqualTo(Samples.time("2017-01-01T00:00:00"));
        assertThat(first.intervalS()).isEqualTo(7200);
        assertThat(first.shellHeightM()).isEqualTo(450e3);
        assertThat(first.verticalTecu(87.5, -180, first.gpsNs())).isCloseTo(3.3, within(1e-5));
        assertThat(first.verticalTecu(35, -177.5, first.gpsNs())).isCloseTo((16.5 + 17.4) / 2, within(1e-5));
        assertThat(first.verticalTecu(35, 180, first.gpsNs() + 1200 * NS_PER_S)).isCloseTo(17.4, within(1e-5));
    }

    @Test
    void aRegionalMapKnowsNothingBeyondItsEdge() {
        TecGrid map =
                Samples.corrections("ucr-2021-052/ustec.21i.gz", TecGrid.class).get(0);
        assertThat(map.verticalTecu(60, -150, map.gpsNs())).isCloseTo(14.4, within(1e-5));
        assertThat(map.verticalTecu(40, 10, map.gpsNs())).isNaN();
    }

    @Test
    void klobucharAgreesWithOrekit() {
        Klobuchar ours = Samples.corrections("hk-klt-2021/broadcast.nav.gz", Klobuchar.class)
                .get(0);
        TimeScale gps = TimeScales.of(
                        List.of(new OffsetModel(new DateComponents(2017, 1, 1), 37)),
                        (conventions, scales) -> List.of())
                .getGPS();
        KlobucharIonoModel theirs = new KlobucharIonoModel(ours.alpha(), ours.beta(), gps);
        Random random = new Random(4);
        for (int i = 0; i < 200; i++) {
            Geodetic place = Geodetic.ofDegrees(140 * random.nextDouble() - 70, 360 * random.nextDouble() - 180, 0);
            double elevation = 0.1 + 1.4 * random.nextDouble();
            double azimuth = 2 * PI * random.nextDouble();
            int second = random.nextInt(86_400);
            Vector3 sightNed =
                    new Vector3(cos(elevation) * cos(azimuth), cos(elevation) * sin(azimuth), -sin(elevation));
            double expectedM = theirs.pathDelay(
                    new AbsoluteDate(2021, 6, 10, gps).shiftedBy(second),
                    new GeodeticPoint(place.latRad(), place.lonRad(), 0),
                    elevation,
                    azimuth,
                    Signals.L1_HZ,
                    new double[0]);
            assertThat(ours.delayM(place, sightNed, Samples.time("2021-06-10T00:00:00") + second * NS_PER_S))
                    .isCloseTo(expectedM, within(0.001));
        }
    }

    /** The expected delays are those of IGGtrop, a model fitted to other data. */
    @ParameterizedTest
    @CsvSource({"33.975,330,52,2.29178", "52.5,50,200,2.45024", "-32,0,194,2.41071", "46.5,2500,1,1.72777"})
    void theTroposphereIsWithinCentimetresOfAnIndependentModel(
            double latDeg, double heightM, int day, double expectedM) {
        long gpsNs = Samples.time("2021-01-01T12:00:00") + (day - 1) * DAY_NS;
        assertThat(Troposphere.zenithDelayM(Geodetic.ofDegrees(latDeg, 0, heightM), gpsNs))
                .isCloseTo(expectedM, within(0.06));
    }
}
