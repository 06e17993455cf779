package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.archive.write.RinexNavigationWriter;
import io.fleetfix.archive.write.RinexObservationWriter;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A small file of each text format, with invented values. */
enum MadeUp {
    RINEX_3_OBSERVATIONS,
    RINEX_2_OBSERVATIONS,
    HATANAKA,
    RINEX_3_NAVIGATION,
    RINEX_2_NAVIGATION,
    SSR_TEXT,
    IONEX,
    US_TEC,
    SP3,
    CLOCKS,
    ANTEX,
    BIASES,
    TRACK,
    IMU;

    static final long START_GPS_NS = Samples.time("2025-06-02T12:00");
    static final int EPOCHS = 50;

    private static final String COMMENT = header("made up for a test", "COMMENT");
    private static final String END = header("", "END OF HEADER");

    String text() {
        return switch (this) {
            case RINEX_3_OBSERVATIONS ->
                RinexObservationWriter.text(epochs(), null).replace(END, COMMENT + END);
            case RINEX_2_OBSERVATIONS -> version2Header() + repeat(EPOCHS, MadeUp::version2Epoch);
            case HATANAKA -> hatanaka();
            case RINEX_3_NAVIGATION -> RinexNavigationWriter.text(navigation()).replace(END, COMMENT + END);
            case RINEX_2_NAVIGATION -> version2Navigation("N: GPS NAV DATA", Constellation.GPS);
            case SSR_TEXT -> repeat(40, MadeUp::ssrEpoch);
            case IONEX -> ionex();
            case US_TEC ->
                ":Product: 202506021200_TEC.txt\n# made up\n0" + repeat(30, i -> " " + (-1200 + 10 * i)) + "\n"
                        + repeat(30, row -> (200 + 10 * row) + repeat(30, i -> " " + (100 + row + i)) + "\n") + "999\n";
            case SP3 -> sp3();
            case CLOCKS ->
                header("     3.00           C                   G", "RINEX VERSION / TYPE")
                        + COMMENT
                        + END
                        + repeat(
                                100,
                                i -> format(
                                        "AS G%02d  2025 06 02 12 %02d  0.000000  1    %.12E\n",
                                        1 + i % 4, i / 4, 1e-4 + 1e-9 * i));
            case ANTEX ->
                header("     1.4            M", "ANTEX VERSION / SYST") + COMMENT + END + repeat(12, MadeUp::antenna);
            case BIASES ->
                "%=BIA 1.00 XYZ 2025:154:00000 XYZ 2025:153:00000 2025:154:00000 A 00000060\n+BIAS/SOLUTION\n"
                        + repeat(
                                60,
                                i -> format(
                                        " OSB  G0%02d G%02d           C%s       2025:153:00000 2025:154:00000 ns   %21.4f      0.0100\n",
                                        1 + i / 2, 1 + i / 2, i % 2 == 0 ? "1C" : "2W", 0.1 * i - 3))
                        + "-BIAS/SOLUTION\n%=ENDBIA\n";
            case TRACK ->
                "gps_week,gps_tow,lat_deg,lon_deg,height_m\n"
                        + repeat(
                                199,
                                i -> format("2369,%.3f,%.9f,-11.600000000,560.125\n", 129_600.0 + i, 48.1 + 1e-5 * i));
            case IMU ->
                "gps_week,gps_tow,acc_x_mps2,acc_y_mps2,acc_z_mps2,gyro_x_radps,gyro_y_radps,gyro_z_radps\n"
                        + repeat(
                                199,
                                i -> format(
                                        "2369,%.3f,0.03125,0.0,-9.81,0.001,-0.002,%.4f\n",
                                        129_600 + 0.02 * i, 1e-4 * i));
        };
    }

    /** Six satellites each of GPS and Galileo, whose code, phase and Doppler agree. */
    static List<Epoch> epochs() {
        List<Epoch> epochs = new ArrayList<>();
        double wavelengthM = SPEED_OF_LIGHT_M_PER_S / Signals.L1_HZ;
        for (int second = 0; second < EPOCHS; second++) {
            List<Observation> observations = new ArrayList<>();
            for (int i = 0; i < 12; i++) {
                double rateMPerS = 130 * i - 700;
                double codeM = 2.1e7 + 1e5 * i + rateMPerS * second;
                observations.add(new Observation(
                        new Satellite(i < 6 ? Constellation.GPS : Constellation.GALILEO, 1 + i),
                        "1C",
                        codeM,
                        Math.rint(1000 * codeM / wavelengthM) / 1000,
                        Math.rint(-1000 * rateMPerS / wavelengthM) / 1000,
                        33 + i,
                        Double.NaN,
                        false));
            }
            epochs.add(new Epoch(START_GPS_NS + second * NS_PER_S, observations));
        }
        return epochs;
    }

    static List<Correction> navigation() {
        List<Correction> all = new ArrayList<>();
        all.add(new Klobuchar(START_GPS_NS, new double[] {1e-8, 0, 0, 0}, new double[] {9e4, 0, 0, 0}));
        for (Constellation system :
                List.of(Constellation.GPS, Constellation.GALILEO, Constellation.BEIDOU, Constellation.QZSS)) {
            for (int number = 6; number < 10; number++) {
                all.add(ephemeris(new Satellite(system, number)));
            }
        }
        all.add(GlonassEphemeris.ofKilometres(
                Satellite.parse("R03"),
                -4,
                true,
                new double[][] {{25_000, 0, 0}, {0, 1.5, 0}, {4000, 3, 0}},
                new ClockPolynomial(START_GPS_NS + 918 * NS_PER_S, 1e-5, 0, 0)));
        return all;
    }

    static KeplerEphemeris ephemeris(Satellite satellite) {
        long gpsNs = START_GPS_NS + satellite.constellation().weekLagNs();
        return new KeplerEphemeris(
                satellite,
                gpsNs,
                7,
                true,
                false,
                new KeplerElements(
                        5153.5,
                        0.01,
                        satellite.number() / 4.0,
                        4e-9,
                        1,
                        -8e-9,
                        0.96,
                        1e-10,
                        0.5,
                        1e-6,
                        2e-6,
                        200,
                        -30,
                        3e-8,
                        4e-8),
                new ClockPolynomial(gpsNs, 1e-4, 1e-12, 0),
                2e-9,
                0);
    }

    /** Version 2 has no system letters, two-digit years, and all its fields one column further left. */
    static String version2Navigation(String type, Constellation system) {
        String records = RinexNavigationWriter.text(IntStream.range(6, 16)
                        .mapToObj(number -> ephemeris(new Satellite(system, number)))
                        .toList())
                .split(END)[1]
                .replaceAll("(?m)^ ", "")
                .replaceAll("(?m)^[A-Z](\\d\\d) 20(25 06 02 12 00) 00", "$1 $2  0.0")
                .replace('E', 'D');
        return header("     2.12           " + type, "RINEX VERSION / TYPE") + COMMENT + END + records;
    }

    static String header(String content, String label) {
        return format("%-60s%s", content, label) + "\n";
    }

    private static String version2Header() {
        return header("     2.11           OBSERVATION DATA    M (MIXED)", "RINEX VERSION / TYPE")
                + COMMENT
                + header("     2    C1    L1", "# / TYPES OF OBSERV")
                + END;
    }

    /** The first place in the list changes between a GLONASS satellite and a GPS one without its letter. */
    private static String version2EpochLine(int second) {
        return format(" 25  6  2 12  0 %2d.0000000  0  3%s 12G17", second, second % 2 == 0 ? " 05" : "R09");
    }

    private static String version2Epoch(int second) {
        return version2EpochLine(second) + "\n"
                + repeat(3, i -> format("%14.3f  %14.3f\n", 2.1e7 + 1000 * i + second, 1.1e8 + 5000 * i + 5 * second));
    }

    /** The same as version 2's epochs. Lines give what changed, and each value starts its differences afresh. */
    private static String hatanaka() {
        return header("1.0                 COMPACT RINEX FORMAT", "CRINEX VERS   / TYPE")
                + header("made up", "CRINEX PROG / DATE")
                + version2Header()
                + repeat(
                        EPOCHS,
                        second -> changes(second) + "\n\n"
                                + repeat(
                                        3,
                                        i -> format(
                                                "3&%.0f 3&%.0f\n",
                                                1000 * (2.1e7 + 1000 * i + second),
                                                1000 * (1.1e8 + 5000 * i + 5 * second))));
    }

    private static String changes(int second) {
        String line = version2EpochLine(second);
        if (second == 0) {
            return "&" + line.substring(1);
        }
        String last = version2EpochLine(second - 1);
        return repeat(
                        line.length(),
                        at -> line.charAt(at) == last.charAt(at)
                                ? " "
                                : line.substring(at, at + 1).replace(' ', '&'))
                .stripTrailing();
    }

    private static String ssrEpoch(int minute) {
        return format("> ORBIT 2025 06 02 12 %02d 00.0 2 2 MADEUP\n", minute)
                + repeat(2, i -> format("G0%d 7 0.1 -0.2 0.%d 0.0 0.0 0.0\n", 6 + i, minute))
                + format("> CLOCK 2025 06 02 12 %02d 00.0 2 2 MADEUP\n", minute)
                + repeat(2, i -> format("G0%d 7 0.%d 0.0 0.0\n", 6 + i, minute));
    }

    private static String ionex() {
        return header("     1.0            IONOSPHERE MAPS     GPS", "IONEX VERSION / TYPE")
                + COMMENT
                + header("   450.0 450.0   0.0", "HGT1 / HGT2 / DHGT")
                + header("    50.0  40.0  -5.0", "LAT1 / LAT2 / DLAT")
                + header("     0.0  15.0   5.0", "LON1 / LON2 / DLON")
                + END
                + repeat(
                        12,
                        map -> header(format("%6d", map + 1), "START OF TEC MAP")
                                + header(format("  2025     6     2%6d     0     0", 2 * map), "EPOCH OF CURRENT MAP")
                                + repeat(
                                        3,
                                        row -> header(
                                                        format("  %6.1f   0.0  15.0   5.0 450.0", 50.0 - 5 * row),
                                                        "LAT/LON1/LON2/DLON/H")
                                                + repeat(4, i -> format("%5d", 100 + map + row + i)) + "\n")
                                + header(format("%6d", map + 1), "END OF TEC MAP"));
    }

    private static String sp3() {
        return "#cP2025  6  2  0  0  0.00000000      24 ORBIT IGS20 FIT  XYZ\n"
                + "## 2369  86400.00000000   900.00000000 60828 0.0000000000000\n"
                + "%c G  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc\n"
                + repeat(
                        24,
                        k -> format("*  2025  6  2 %2d %2d  0.00000000\n", k / 4, 15 * (k % 4))
                                + repeat(
                                        3,
                                        i -> format(
                                                "PG%02d%14.6f%14.6f%14.6f%14.6f\n",
                                                1 + i,
                                                26_560 * Math.cos(0.13 * k + i),
                                                26_560 * Math.sin(0.13 * k + i),
                                                0.0,
                                                100.0 + k)))
                + "EOF\n";
    }

    private static String antenna(int i) {
        return header("", "START OF ANTENNA")
                + header(
                        format("BLOCK IIF           G%02d                 G0%02d      2014-001A", 1 + i, 60 + i),
                        "TYPE / SERIAL NO")
                + header("     0.0", "DAZI")
                + header("     0.0   2.0   1.0", "ZEN1 / ZEN2 / DZEN")
                + header("  2014     1     1     0     0    0.0000000", "VALID FROM")
                + repeat(
                        2,
                        band -> header("   G0" + (1 + band), "START OF FREQUENCY")
                                + header(format("    394.00      0.00%10.2f", 1500.0 + i), "NORTH / EAST / UP")
                                + "   NOAZI    6.10    4.40    2.80\n"
                                + header("   G0" + (1 + band), "END OF FREQUENCY"))
                + header("", "END OF ANTENNA");
    }

    private static String repeat(int count, IntFunction<String> text) {
        return IntStream.range(0, count).mapToObj(text).collect(Collectors.joining());
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
