package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.IggTropRow;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PreciseClock;
import io.fleetfix.positioning.gnss.correction.PreciseOrbit;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real files from data centres, with values read off them. */
class TextSamplesTest {
    @ParameterizedTest
    @CsvSource({
        "07590920.05o,2005-04-02T00:00,8,G03,24767686.375,55923622.160",
        "wsra0010.21o,2021-01-01T00:00,21,R09,22608259.047,120726836.675",
        "ACOR00ESP_R_20213550000_01D_30S_MO.rnx,2021-12-21T00:00,38,G01,24600158.420,129274705.784",
        "KMS300DNK_R_20221591000_01H_30S_MO.rnx,2022-06-08T10:00,49,G05,23083389.491,"
    })
    void observationsOfEveryVersion(
            String file, String time, int satellites, String satellite, double codeM, Double phaseCycles) {
        Epoch first = Samples.epochs("formats/rinex/" + file).get(0);
        assertThat(first.gpsNs()).isEqualTo(Samples.time(time));
        assertThat(first.observations().stream().map(Observation::satellite).distinct())
                .hasSize(satellites);
        assertThat(Samples.signal(first, satellite, "1C").codeM()).isEqualTo(codeM);
        if (phaseCycles != null) {
            assertThat(Samples.signal(first, satellite, "1C").phaseCycles()).isEqualTo(phaseCycles);
        }
    }

    @Test
    void furtherSignalsAndStrengths() {
        assertThat(Samples.signal(Samples.epochs("formats/rinex/07590920.05o").get(0), "G03", "2W")
                        .codeM())
                .isEqualTo(24_767_684.822);
        assertThat(Samples.signal(Samples.epochs("formats/rinex/wsra0010.21o").get(0), "R09", "1C")
                        .cn0DbHz())
                .isEqualTo(37.6);
        Epoch kms = Samples.epochs("formats/rinex/KMS300DNK_R_20221591000_01H_30S_MO.rnx")
                .get(0);
        assertThat(Samples.signal(kms, "G05", "1W").codeM()).isEqualTo(23_083_389.178);
        assertThat(kms.observations())
                .noneMatch(one ->
                        one.satellite().toString().equals("G05") && one.signal().equals("1L"));
    }

    @ParameterizedTest
    @CsvSource({
        "wsra0010.21,d,o,17",
        "ACOR00ESP_R_20213550000_01D_30S_MO.,crx,rnx,25",
        "KMS300DNK_R_20221591000_01H_30S_MO.,crx,rnx,19"
    })
    void hatanakaGivesThePlainFilesEpochs(String stem, String packed, String plain, int count) {
        assertThat(Samples.epochs("formats/rinex/" + stem + packed))
                .hasSize(count)
                .isEqualTo(Samples.epochs("formats/rinex/" + stem + plain));
    }

    @ParameterizedTest
    @CsvSource({
        "07590920.05n,G01,2005-04-02T02:00,3.966595977540e-4,140,5153.636478420,1.1180e-8 88060",
        "KMS300DNK_R_20221591000_01H_MN.rnx.gz,G02,2022-06-08T10:00,-6.528543308377e-4,96,5153.679471970,1.024454832077e-8 96256"
    })
    void navigationOfVersions2And4(
            String file, String satellite, String time, double biasS, int issue, double sqrtA, String alphaBeta) {
        double alpha0 = Double.parseDouble(alphaBeta.split(" ")[0]);
        double beta0 = Double.parseDouble(alphaBeta.split(" ")[1]);
        KeplerEphemeris first =
                Samples.first(Samples.corrections("formats/rinex/" + file, KeplerEphemeris.class), satellite);
        Klobuchar klobuchar =
                Samples.corrections("formats/rinex/" + file, Klobuchar.class).get(0);
        assertThat(first.gpsNs()).isEqualTo(Samples.time(time));
        assertThat(List.of(
                        first.clock().biasS(),
                        first.issueOfData(),
                        first.elements().sqrtA(),
                        klobuchar.alpha()[0],
                        klobuchar.beta()[0]))
                .isEqualTo(List.of(biasS, issue, sqrtA, alpha0, beta0));
    }

    @Test
    void navigationRecordsOfEverySystem() {
        assertThat(Samples.corrections("formats/rinex/KMS300DNK_R_20221591000_01H_MN.rnx.gz", Ephemeris.class).stream()
                        .collect(Collectors.groupingBy(
                                one -> one.satellite().constellation().letter()
                                        + (one instanceof KeplerEphemeris k && k.fnav() ? "f" : ""),
                                Collectors.counting())))
                .isEqualTo(Map.of("G", 30L, "E", 55L, "Ef", 53L, "C", 36L, "R", 24L, "J", 1L));
        List<Ephemeris> amel = Samples.corrections("formats/rinex/AMEL00NLD_R_20210010000_01D_MN.rnx", Ephemeris.class);
        assertThat(amel)
                .extracting(one -> one.satellite().toString())
                .containsExactlyInAnyOrder("C05", "C21", "E01", "E03", "R07", "R19");
        assertThat(((KeplerEphemeris) Samples.first(amel, "C05")).clock().biasS())
                .isEqualTo(-4.26337239332e-4);
    }

    @Test
    void recordsThatAConverterDatedARolloverLateAreMovedBack() {
        assertThat(Samples.corrections("roma-2026-037/broadcast.nav", Ephemeris.class))
                .hasSize(55)
                .allMatch(one -> GpsTime.week(one.gpsNs()) == 2404);
    }

    @ParameterizedTest
    @CsvSource({
        "igs15904.sp3.gz,2010-07-01T00:00,18392619.117,7490690.408,-17846346.485,G02,269.108429e-6",
        "COD0MGXFIN_2026021_05M_ORB.SP3.gz,2026-01-21T00:00,21915152.988,14487881.217,4147325.877,G01,341.887066e-6"
    })
    void sp3(String file, String time, double x, double y, double z, String firstClock, double offsetS) {
        PreciseOrbit g01 = Samples.first(Samples.corrections("formats/products/" + file, PreciseOrbit.class), "G01");
        PreciseClock clock = Samples.corrections("formats/products/" + file, PreciseClock.class)
                .get(0);
        assertThat(g01.positionM(Samples.time(time)).minus(new Vector3(x, y, z)).norm())
                .isLessThan(1e-6);
        assertThat(clock.satellite()).hasToString(firstClock);
        assertThat(clock.offsetS()).isCloseTo(offsetS, within(1e-16));
    }

    @Test
    void preciseOrbitsLieWithinMetresOfTheBroadcastOnesBetweenTheirSamples() {
        List<Ephemeris> broadcast = Samples.corrections("formats/rinex/brdc1820.10n.gz", Ephemeris.class);
        double[] gapsM = Samples.corrections("formats/products/igs15904.sp3.gz", PreciseOrbit.class).stream()
                .flatMapToDouble(orbit -> {
                    long gpsNs = orbit.gpsNs() + 400 * NS_PER_S;
                    return broadcast.stream()
                            .filter(one -> one.slot() == orbit.slot()
                                    && one.healthy()
                                    && abs(one.gpsNs() - gpsNs) < 3600 * NS_PER_S)
                            .mapToDouble(one -> one.at(gpsNs)
                                    .positionEcefM()
                                    .minus(orbit.positionM(gpsNs))
                                    .norm());
                })
                .sorted()
                .toArray();
        assertThat(gapsM).hasSizeGreaterThan(2000);
        assertThat(gapsM[gapsM.length * 99 / 100]).isLessThan(6);
    }

    @ParameterizedTest
    @CsvSource({
        "igs15904.clk,360,G02,2.691084288582e-4,G32,2010-07-01T00:55,-2.762406435746e-5",
        "COD0MGXFIN_2026021_30S_CLK.CLK,1210,C06,3.66209646727e-5,R26,2026-01-21T00:04:30,-8.57328403117e-4"
    })
    void clocks(String file, int count, String first, double firstS, String last, String lastTime, double lastS) {
        List<PreciseClock> clocks = Samples.corrections("formats/products/" + file, PreciseClock.class);
        assertThat(clocks)
                .hasSize(count)
                .endsWith(new PreciseClock(Satellite.parse(last), Samples.time(lastTime), lastS));
        assertThat(Samples.first(clocks, first).offsetS()).isEqualTo(firstS);
    }

    @ParameterizedTest
    @CsvSource({"G01,1C,-6.1961", "G01,1L,-5.1773", "E02,1C,-1.3513"})
    void aSinexBiasIsSubtracted(String satellite, String signal, double nanoseconds) {
        CodeBiases biases = Samples.first(
                Samples.corrections("formats/products/COD0MGXFIN_2026021_01D_OSB.BIA", CodeBiases.class), satellite);
        assertThat(biases.valueM(signal)).isCloseTo(-nanoseconds * 0.299792458, within(1e-9));
    }

    /** The same satellite's bias in an SSR stream of that week is −2.87 m, which fixes the sign. */
    @Test
    void aLateBiasFileStillServesAndAgreesWithTheStream() {
        CodeBiases g01 =
                Samples.first(Samples.corrections("ucr-2021-052/CAS0MGXRAP_20210490000.BIA", CodeBiases.class), "G01");
        assertThat(g01.valueM("1C")).isCloseTo(-2.87, within(0.2));
        assertThat(g01.validUntilGpsNs()).isEqualTo(Samples.time("2021-03-20T00:00"));
    }

    @ParameterizedTest
    @CsvSource({
        "33.975,-117.326,330,52,2.29178",
        "52.5,13.4,50,200,2.45024",
        "-32,115.9,0,194,2.41071",
        "46.5,-1,2500,1,1.72777"
    })
    void iggTrop(double latDeg, double lonDeg, double heightM, int day, double expectedM) {
        List<IggTropRow> rows = Samples.corrections("models/IGGtropSHexpModel.ztd", IggTropRow.class);
        Geodetic place = Geodetic.ofDegrees(latDeg, lonDeg, heightM);
        int row = IggTropRow.rowAbove(place);
        assertThat(rows.get(row)
                        .zenithDelayM(rows.get(row + 1), place, Samples.time("2021-01-01T12:00") + (day - 1) * DAY_NS))
                .isCloseTo(expectedM, within(1e-5));
    }
}
