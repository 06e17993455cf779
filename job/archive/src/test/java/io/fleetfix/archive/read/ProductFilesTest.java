package io.fleetfix.archive.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases.PhaseBias;
import io.fleetfix.positioning.gnss.correction.PreciseClock;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.correction.ProductConventions.ClockReference;
import io.fleetfix.positioning.gnss.correction.ReceiverAntenna;
import io.fleetfix.positioning.gnss.correction.SatelliteAntenna;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.SatelliteAttitude;
import io.fleetfix.positioning.gnss.model.SunAndMoon;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Phase biases, antenna calibrations and the conventions that files of products state. */
class ProductFilesTest {
    @TempDir
    private Path folder;

    @Test
    void aBiasFileGivesItsConventionsAndItsPhaseBiasesWithTheSignOfSsr() throws IOException {
        List<Item> items = read("""
                %=BIA 1.00 TST 2026:143:00000 TST 2026:142:00000 2026:143:00000 A 00000003
                 APC_MODEL                               IGS20_2417
                 SATELLITE_CLOCK_REFERENCE_OBSERVABLES   R
                 SATELLITE_CLOCK_REFERENCE_OBSERVABLES   C  C1P  C5P
                 OSB  C205 C23           C1P       2026:142:00000 2026:143:00000 ns                 -1.0000      0.0000
                 OSB  C205 C23           L1P       2026:142:00000 2026:143:00000 ns                 0.50000     0.00000
                 OSB  C205 C23           L5P       2026:142:00000 2026:143:00000 cyc               -0.25000     0.00000
                """);
        ProductConventions stated =
                Samples.corrections(items, ProductConventions.class).get(0);
        assertThat(stated.antennaModel()).isEqualTo("IGS20");
        assertThat(stated.clockReference(Constellation.BEIDOU))
                .isEqualTo(new ClockReference(Constellation.BEIDOU, "1P", "5P"));
        assertThat(stated.clockReference(Constellation.BEIDOU).isUsual()).isFalse();
        assertThat(stated.clockReference(Constellation.GLONASS).isUsual()).isTrue();
        PhaseBiases c23 = Samples.corrections(items, PhaseBiases.class).get(0);
        assertThat(c23.of("1X").valueM()).isCloseTo(-0.149896, within(1e-6));
        assertThat(c23.of("5P").valueM()).isCloseTo(0.063707, within(1e-6));
        assertThat(c23.of("2I")).isNull();
        assertThat(c23.validUntilGpsNs()).isEqualTo(Samples.time("2026-05-23T00:00"));
    }

    @Test
    void aBlockOfPhaseBiasesInText() throws IOException {
        PhaseBiases g03 = Samples.corrections(read("""
                        > PHASE_BIAS 2025 06 02 12 00 00.0 2 1 TEST
                         0   1
                        G03 270.00000000   0.10000000    2   1C     0.2301   1   2   4   2W    -0.0135   0   2   5
                        """), PhaseBiases.class).get(0);
        assertThat(g03.biases())
                .containsExactly(new PhaseBias("1C", 0.2301, true, 4), new PhaseBias("2W", -0.0135, false, 5));
        assertThat(Math.toDegrees(g03.yawRad(g03.gpsNs() + 10 * GpsTime.NS_PER_S)))
                .isCloseTo(271, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({"GPS,0", "TAI,-19", "UTC,18", "BDT,14"})
    void anSp3IsReadInItsOwnTimeScaleAndNamesItsAntennaModel(String scale, int aheadS) throws IOException {
        List<Item> items = read("""
                #dP2026  1 21  0  0  0.00000000       1 d+D   IGc20 FIT TEST
                ## 2402 259200.00000000   300.00000000 61061 0.0000000000000
                %%c M  cc %s ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc
                /* PCV:IGS14_2163 OL/AL:FES2014b NONE     YN ORB:CoN CLK:CoN
                *  2026  1 21  0  0  0.00000000
                PG01  20000.000000  15000.000000   5000.000000    300.000000
                """.formatted(scale));
        assertThat(Samples.corrections(items, PreciseClock.class).get(0).gpsNs())
                .isEqualTo(Samples.time("2026-01-21T00:00") + aheadS * GpsTime.NS_PER_S);
        assertThat(Samples.corrections(items, ProductConventions.class).get(0).antennaModel())
                .isEqualTo("IGS14");
    }

    @Test
    void theAntennasOfTheIgsFile() {
        List<Item> items = Samples.items(Shared.data("formats/products/igs20-excerpt.atx.gz"), 0);
        List<SatelliteAntenna> satellites = Samples.corrections(items, SatelliteAntenna.class);
        SatelliteAntenna g01 = Samples.first(satellites, "G01");
        assertThat(satellites).hasSize(36);
        assertThat(g01.gpsNs()).isEqualTo(Samples.time("2024-12-17T00:00"));
        assertThat(g01.model()).isEqualTo("IGS20");
        assertThat(g01.at(Signals.L1_HZ)
                        .offsetM()
                        .minus(new Vector3(-0.06594, 0.02044, 1.18575))
                        .norm())
                .isLessThan(1e-9);
        assertThat(g01.at(1227.6e6).offsetM().z()).isLessThan(0.8);

        ReceiverAntenna ground =
                Samples.corrections(items, ReceiverAntenna.class).get(0);
        assertThat(ground.type()).isEqualTo("TRM55971.00 NONE");
        assertThat(ground.rangeM(Signals.L1_HZ, new Vector3(0, 0, -1))).isCloseTo(-0.06419, within(1e-9));
        // 30° from the zenith, to the north: the offsets are 0.85 mm north and 64.19 mm up, and the variation −2.01 mm.
        assertThat(ground.rangeM(Signals.L1_HZ, new Vector3(0.5, 0, -Math.sqrt(0.75))))
                .isCloseTo(-0.000425 - 0.05559 - 0.00201, within(1e-5));
    }

    /** This checks the direction in which a stated yaw is counted, against a real provider. */
    @Test
    void aRealStreamsYawIsTheNominalOne() {
        List<KeplerEphemeris> ephemerides = Samples.corrections("cut0-2015-194/broadcast.nav", KeplerEphemeris.class);
        List<PhaseBiases> streamed = Samples.corrections("cut0-2015-194/corrections.ssr.gz", PhaseBiases.class);
        for (String name : List.of("G01", "G03", "G06", "G09", "G25")) {
            PhaseBiases biases = Samples.first(streamed, name);
            OrbitState orbit = new OrbitCache().state(Samples.first(ephemerides, name), biases.gpsNs());
            Vector3 nominal = SatelliteAttitude.nominal(
                            Constellation.GPS,
                            orbit,
                            SunAndMoon.at(biases.gpsNs()).sunEcefM())
                    .x();
            assertThat(SatelliteAttitude.ofYaw(orbit, biases.yawRad())
                            .x()
                            .minus(nominal)
                            .norm())
                    .as(name)
                    .isLessThan(0.03);
        }
    }

    @Test
    void aRealRtcmStreamsPhaseBiases() {
        List<Item> items =
                Samples.items(Shared.data("roma-2026-037/corrections.rtcm3.gz"), Samples.time("2026-02-06T20:00"));
        List<PhaseBiases> all = Samples.corrections(items, PhaseBiases.class);
        assertThat(all)
                .extracting(one -> one.satellite().constellation())
                .contains(Constellation.GPS, Constellation.GALILEO);
        assertThat(Samples.first(all, "G02").biases())
                .extracting(PhaseBias::signal)
                .contains("1C", "2W");
    }

    private List<Item> read(String text) throws IOException {
        return Samples.items(Files.writeString(folder.resolve("product"), text), 0);
    }
}
