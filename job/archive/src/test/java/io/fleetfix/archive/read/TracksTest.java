package io.fleetfix.archive.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.archive.write.Nmea;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** One position at one time, in the forms that other programs write it. */
class TracksTest {
    /** 2025-06-02 12:00:18.5 in GPS time, which is 18 s ahead of UTC. */
    private static final long GPS_NS = GpsTime.ofWeek(2369, 129_618.5);

    private static final Vector3 ECEF_M =
            Geodetic.ofDegrees(48.5125, -0.255, 560.25).ecefM();
    private static final String XYZ = String.format(Locale.ROOT, "%.4f,%.4f,%.4f", ECEF_M.x(), ECEF_M.y(), ECEF_M.z());
    private static final String OURS = "gps_week,gps_tow,lat_deg,lon_deg,height_m\n";
    private static final String POS_DEGREES = " latitude(deg) longitude(deg)  height(m)   Q  ns\n";
    private static final String GGA = Nmea.sentence("GPGGA,120000.50,4830.75,N,00015.3,W,4,12,0.8,513.25,M,47.0,M,,");

    @TempDir
    Path folder;

    private record Read(List<Item> items, Faults faults) {}

    static Stream<String> forms() {
        return Stream.of(
                "GPS TOW (s),GPS Week,Latitude (deg),Longitude (deg),Ellipsoid Height (m)\n129618.5, 2369, 48.5125, -0.255, 560.25",
                "Week;SOW [ms];Lat [°];Lon [°];H-Ell [m]\n2369;129618500;48,5125;-0,255;560,25",
                "week,tow,lat,lon,height\n(weeks),(s),(rad),(rad),(m)\n2369,129618.5,0.846702853373749,-0.004450589592586,560.25",
                "week, tow, note, lat, lon, height\n2369, 129618.5, \"stop, go\", 48°30'45\"N, 0.255 W, 560.25",
                "week,tow,lat,lon,height_m\n-,s,rad,rad,metres\n# on the roof\n2369,129618.5,0.846702853373749,-0.004450589592586,560.25",
                OURS + "\"2,369\",\"129,618.500\",48.5125,−0.255,560.25",
                "time_utc,lat,lon,height\n2025-06-02T12:00:00.500Z,48.5125,-0.255,560.25",
                "Time (UTC),lat,lon,height\n2025-06-02 12:00:00.5,48.5125,-0.255,560.25",
                "timestamp,lat,lon,height\n2025-06-02T14:00:00.5+02:00,48.5125,-0.255,560.25",
                "timestamp,lat,lon,height\n1748865600500,48.5125,-0.255,560.25",
                "Date,UTC,lat,lon,height\n2025/06/02,12:00:00.5,48.5125,-0.255,560.25",
                "GPST,lat,lon,height\n2025-06-02 12:00:18.5,48.5125,-0.255,560.25",
                "gps_week,gps_tow,ECEF X (m),ECEF Y (m),ECEF Z (m)\n2369,129618.5," + XYZ,
                "  UTCTime Week GPSTime Latitude Longitude H-Ell Q\n (sec) (weeks) (sec) (+/-D M S) (+/-D M S) (m)\n"
                        + "1748865600.50 2369.00000 129618.50 48 30 45.00000 -0 15 18.00000 560.250 1",
                "% program : x\n%  GPST" + POS_DEGREES + "2025/06/02 12:00:18.500 48.5125 -0.255 560.25 1 9",
                "%  GPST" + POS_DEGREES + "2369 129618.500 48.5125 -0.255 560.25 1 9",
                "%  UTC " + POS_DEGREES + "2025/06/02 12:00:00.500 48.5125 -0.255 560.25 1 9",
                "%  JST " + POS_DEGREES + "2025/06/02 21:00:00.500 48.5125 -0.255 560.25 1 9",
                "%  GPST latitude(d'\") longitude(d'\") height(m) Q\n2369 129618.500 48 30 45.00000 -0 15 18.00000 560.25 1",
                "%  GPST , x-ecef(m), y-ecef(m), z-ecef(m), Q\n2025/06/02 12:00:18.500," + XYZ + ",1",
                GGA + Nmea.sentence("GPRMC,120000.50,A,4830.75,N,00015.3,W,0,0,020625,,,R"),
                Nmea.sentence("GNZDA,235959.00,01,06,2025,00,00")
                        + Nmea.sentence("GNZDA,000001.00,02,06,2025,00,00")
                        + GGA);
    }

    @ParameterizedTest
    @MethodSource("forms")
    void everyFormGivesTheSamePlaceAndTime(String text) throws IOException {
        Read read = read(text, 0);
        assertThat(read.faults().first()).isEmpty();
        assertThat(read.items()).extracting(Item::gpsNs).containsExactly(GPS_NS);
        double[] row = read.items().get(0).row();
        assertThat(Geodetic.ofDegrees(row[0], row[1], row[2])
                        .ecefM()
                        .minus(ECEF_M)
                        .norm())
                .isLessThan(0.001);
    }

    @Test
    void ggaAloneNeedsADateAndCarriesItOverMidnight() throws IOException {
        String night = Nmea.sentence(GGA.substring(1, GGA.indexOf('*')).replace("120000.50", "235959.00"))
                + Nmea.sentence(GGA.substring(1, GGA.indexOf('*')).replace("120000.50", "000001.00"));
        assertThatThrownBy(() -> read(night, 0)).hasMessageContaining("no RMC or ZDA");
        assertThat(read(night, GPS_NS).items())
                .extracting(Item::gpsNs)
                .containsExactly(Samples.time("2025-06-03T00:00:17"), Samples.time("2025-06-03T00:00:19"));
        assertThat(read(GGA.replace("4830", "4831"), GPS_NS).faults().first())
                .containsExactly("line 1: the checksum is wrong");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "gps_week,gps_tow | 2369,129618.5 | −9.6é | '−9.6é' is not a number",
                "gps_week,gps_tow | 2369,129618.5 | \"1,2,3.0\" | '1,2,3.0' is not a number",
                "gps_week,gps_tow | 2369,\"964,532.000\" | 5 | second '964,532.000'",
                "gps_week,gps_tow | #DIV/0!,1 | 5 | '#DIV/0!' is not a number",
                "time | 2025-06-02 12:00:00 | 5 | does not say its time scale",
                "utc | 02/06/2025 12:00:00 | 5 | '02/06/2025 12:00:00' is not a time",
                "utc | 2025-02-30 12:00:00 | 5 | '2025-02-30 12:00:00' is not a time"
            })
    void aMessageQuotesTheCellAsItStands(String titles, String time, String height, String message) throws IOException {
        assertThat(read(titles + ",lat,lon,height\n" + time + ",48,11," + height, 0)
                        .faults()
                        .first())
                .singleElement()
                .asString()
                .contains("line 2", message);
    }

    @Test
    void whatHadToBeAssumedIsSaid() throws IOException {
        assertThat(read(OURS + "2369,129618.5,48,11,−9.6", 0).faults().notes())
                .singleElement()
                .asString()
                .contains("'−9.6' is read as -9.6");
        assertThat(read("week,tow,lat,lon,Altitude (m)\n2369,1,48,11,5", 0)
                        .faults()
                        .notes())
                .singleElement()
                .asString()
                .contains("'Altitude (m)'", "sea level");
        assertThatThrownBy(() -> read("% (lat/lon/height=WGS84/geodetic)\n%  GPST" + POS_DEGREES, 0))
                .hasMessageContaining("out-height=ellipsoidal");
    }

    @Test
    void aStrayQuoteCostsOneRow() throws IOException {
        Read read = read(OURS + "2369,1,48,11,5\n2369,2,\"48,11,5\n2369,3,48,11,5\n", 0);
        assertThat(read.items()).hasSize(2);
        assertThat(read.faults().count()).isOne();
    }

    @Test
    void anImuLogsUnitsAreConvertedAndNeverGuessed() throws IOException {
        String titles =
                "week,tow,Acc X (g),Acc Y (m/s²),Acceleration Z (m/s^2),Gyro X (deg/s),Angular rate Y (rad/s),gyro_z_dps";
        Path file = Files.writeString(folder.resolve("imu.csv"), titles + "\n2369,1,1,2,3,180,5,-90");
        assertThat(Samples.items(file, 0).get(0).row())
                .containsExactly(new double[] {9.80665, 2, 3, Math.PI, 5, -Math.PI / 2}, within(1e-12));
        Files.writeString(file, titles.replace("Acc X (g)", "Acc X"));
        assertThatThrownBy(() -> Samples.items(file, 0)).hasMessageContaining("no column acc_x_mps2");
    }

    private Read read(String text, long dateGpsNs) throws IOException {
        try (Recording recording = Recording.ofPositions(Files.writeString(folder.resolve("track"), text), dateGpsNs)) {
            return new Read(
                    Stream.generate(recording::next).takeWhile(Objects::nonNull).toList(), recording.faults());
        }
    }
}
