package io.fleetfix.archive.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.PhaseReport;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.result.SolutionBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResultFolderTest {
    private static final Set<TrackFormat> ALL = EnumSet.allOf(TrackFormat.class);
    private static final double NONE = Double.NaN;

    @TempDir
    Path folder;

    @Test
    void everyFormatHasMillimetresUtcAndTheCarrierState() throws IOException {
        Alert alert = new Alert(
                AlertKind.NO_FIX,
                Alert.State.RAISED,
                AlertKind.Severity.CRITICAL,
                "van",
                null,
                2369,
                129_618,
                List.of(),
                1,
                4,
                "x",
                "");
        try (ResultFolder results = new ResultFolder(folder, true, ALL)) {
            results.solution(solution("van", 18, Mode.DGNSS, Carrier.FIXED));
            results.alert(alert);
            results.commit();
        }
        assertThat(text("solutions.csv"))
                .endsWith(
                        "heading_deg,carrier,base_age_s,base_distance_m,covariance_ne_m2,time_utc,late,along_track_pl_m,cross_track_pl_m,clock_offset_s,hdop,usable\n"
                                + "van,2369,129618.000,48.123456789,-11.987654321,560.123,3.000,-4.000,0.000,0.005,0.005,0.009,0.050,0.080,"
                                + "dgnss,20,9,1.500,true,0.000,\"a;b\",,,,,fixed,2.000,2800.000,-0.00001600,2025-06-02T12:00:00.000Z,false,0.040,0.030,0.000000,0.850,true\n");
        assertThat(text("signals.csv"))
                .contains("phase_weight,phase_residual_m,ambiguity\n")
                .endsWith(",-0.0021,fixed\n");
        assertThat(text("alerts.jsonl"))
                .endsWith("\"id\":\"" + alert.id() + "\",\"time_utc\":\"2025-06-02T12:00:00.000Z\"}\n");
        assertThat(text("van.pos"))
                .contains("% time_utc  : 2025-06-02T12:00:00.000Z")
                .endsWith(
                        "48.123456789  -11.987654321   560.1230   1   9   0.0050   0.0050   0.0090  -0.0040   0.0000   0.0000   2.00    0.0\n");
        // The variances along the two diagonals are 25 + 16 and 25 - 16 square millimetres.
        assertThat(text("van.nmea"))
                .contains(
                        "4807.4074073,N,01159.2592593,W,4,09,0.85,",
                        ",M,2.0,*",
                        "GST,120000.00,,0.006,0.003,135.0,",
                        "GFA,120000.00,0.050,0.080,0.006,0.003,135.0,0.009,,SVV*");
        assertThat(text("van.gpx"))
                .contains(
                        "lat=\"48.123456789\"",
                        "<time>2025-06-02T12:00:00.000Z</time><fix>dgps</fix><sat>9</sat><hdop>0.85</hdop>");
        assertThat(text("van.kml")).contains("-11.987654321,48.123456789,", "<begin>2025-06-02T12:00:00.000Z</begin>");
        assertThat(text("van.geojson"))
                .contains(
                        "[-11.987654321,48.123456789,560.123]",
                        "\"vpl_m\":0.080,\"sigma_n_m\":0.005",
                        "\"speed_mps\":5.000,\"heading_deg\":306.870")
                .contains(
                        "\"carrier\":\"fixed\",\"time_utc\":\"2025-06-02T12:00:00.000Z\"",
                        "\"along_track_pl_m\":0.040,\"cross_track_pl_m\":0.030,\"usable\":true");
    }

    @ParameterizedTest
    @CsvSource({
        "DGNSS,FIXED,4,R,1",
        "DGNSS,FLOAT,5,F,2",
        "DGNSS,NONE,2,D,4",
        "PPP,FLOAT,5,F,6",
        "BROADCAST,NONE,1,A,5",
        "PREDICTED,NONE,6,E,7"
    })
    void eachKindOfFixHasItsCodes(Mode mode, Carrier carrier, String gga, String rmc, String pos) {
        Solution solution = solution("van", 0, mode, carrier);
        assertThat(Nmea.sentences(solution)).contains(",W," + gga + ",09,", ",,," + rmc + "*");
        assertThat(TrackFormat.POS.row(solution).split(" +")[5]).isEqualTo(pos);
    }

    @Test
    void everyFormatSaysThatAnUnusableFixMustNotBeUsed() {
        Solution solution = solution("van", 0, Mode.DGNSS, Carrier.FIXED).asUnusable();

        assertThat(Nmea.sentences(solution)).contains(".00,V,4807.", ",,,N*", ",W,0,09,", ",,UVV*");
        assertThat(TrackFormat.POS.row(solution).split(" +")[5]).isEqualTo("0");
        assertThat(TrackFormat.GPX.row(solution)).contains("<fix>none</fix>");
        assertThat(TrackFormat.GEOJSON.row(solution)).contains("\"usable\":false");
        assertThat(Rows.solution(solution)).endsWith(",false\n");
    }

    /** The position is of 11:59:59.9864. In NMEA's 3.6 ms more, 3 m/s north is 10.8 mm, or 58 units of the last digit. */
    @Test
    void theTimeIsTheTrueOneAndThePositionMovesWithItsRounding() {
        Solution solution = solution("van", 18, Mode.DGNSS, Carrier.FIXED, 0.0136);

        assertThat(Rows.solution(solution)).contains(",129618.000,48.123456789,", "T11:59:59.986Z", ",0.013600,");
        assertThat(Nmea.sentences(solution)).contains("GGA,115959.99,4807.4074132,N");
        assertThat(TrackFormat.POS.row(solution)).startsWith("2369 129617.986   48.123456778");
        assertThat(TrackFormat.GPX.row(solution)).contains("lat=\"48.123456778\"", "T11:59:59.986Z");
    }

    /** There are enough rows for most of them to wait on disk. */
    @Test
    void aBacklogsRowsTakeTheirPlaceInTimeAndReplaceAPrediction() throws IOException {
        int count = 20_000;
        try (ResultFolder results = new ResultFolder(folder, false, Set.of())) {
            for (int second = 0; second < count; second++) {
                results.solution(solution("in order", second, Mode.DGNSS, Carrier.NONE));
                if (second < 3 || second > 5) {
                    results.solution(solution("away", second, second == 2 ? Mode.PREDICTED : Mode.DGNSS, Carrier.NONE));
                }
            }
            IntStream.of(4, 5, 2, 3)
                    .forEach(second -> results.solution(
                            solution("away", second, Mode.DGNSS, Carrier.NONE).asLate()));
            results.commit();
        }
        List<String> rows = text("solutions.csv").lines().skip(1).toList();
        assertThat(rows.size()).isEqualTo(2 * count);
        for (int second = 0; second < count; second++) {
            String inOrder = rows.get(count + second);
            assertThat(inOrder).startsWith("in order,2369," + (129_600 + second) + ".000,");
            assertThat(rows.get(second))
                    .isEqualTo(inOrder.replace("in order", "away")
                            .replace("false", String.valueOf(second >= 2 && second <= 5)));
        }
    }

    @Test
    void aSecondRunLeavesNothingOfTheFirstAndAllOfTheUsers() throws IOException {
        try (ResultFolder results = new ResultFolder(folder, true, ALL)) {
            for (String vehicle : List.of("=a,b", "van")) {
                results.solution(solution(vehicle, 0, Mode.DGNSS, Carrier.NONE));
                results.smoothed(solution(vehicle, 0, Mode.DGNSS, Carrier.NONE));
            }
            results.record(Settings.DEFAULT.with("estimator", "kf"));
            Files.writeString(results.pathFor(ResultFolder.Extra.DRIVES), "");
            results.commit();
        }
        assertThat(Settings.parse(text("settings.conf")).values()).containsEntry("estimator", "kf");
        Files.writeString(folder.resolve("report.html"), "of the first run");
        Files.copy(folder.resolve("van.gpx"), folder.resolve("kept.gpx"));
        Files.writeString(folder.resolve("van.pos"), "% program   : RTKPOST\n");
        Files.writeString(folder.resolve("van.nmea"), "$GNRMC,1,V\r\n$GNGGA,1,,,,,0,00,99.99,,,,,,\r\n");

        runAgain(Settings.DEFAULT);
        assertThat(folder.toFile().list())
                .containsOnly("solutions.csv", "alerts.jsonl", "kept.gpx", "van.pos", "van.nmea");

        Files.writeString(folder.resolve("settings.conf"), "# mine");
        runAgain(Settings.DEFAULT.with("estimator", "kf"));
        assertThat(text("settings.conf")).isEqualTo("# mine");
    }

    private void runAgain(Settings settings) throws IOException {
        try (ResultFolder results = new ResultFolder(folder, false, Set.of())) {
            results.solution(solution("other", 0, Mode.DGNSS, Carrier.NONE));
            results.record(settings);
            results.commit();
        }
    }

    private String text(String name) throws IOException {
        return Files.readString(folder.resolve(name));
    }

    private static Solution solution(String vehicle, int second, Mode mode, Carrier carrier) {
        return solution(vehicle, second, mode, carrier, 0);
    }

    private static Solution solution(String vehicle, int second, Mode mode, Carrier carrier, double clockOffsetS) {
        return new SolutionBuilder(vehicle, 2369, 129_600 + second)
                .position(mode, 48.123456789, -11.987654321, 560.123)
                .velocity(3, -4, 0)
                .sigmas(0.005, 0.005, 0.009)
                .covarianceNeM2(-16e-6)
                .levels(0.05, 0.08)
                .trackLevels(0.04, 0.03)
                .satellites(20, 9)
                .selection(1.5, true, 0)
                .source("a;b")
                .carrier(carrier)
                .base(2, 2800)
                .clockOffsetS(clockOffsetS)
                .hdop(0.85)
                .explanation(
                        List.of(new SignalReport("G05", "1C", "used", true, 10, 50, 45, 0.2, 0.3, 1, 1, 1)),
                        List.of(new PhaseReport(-0.0021, "fixed")),
                        List.of())
                .build();
    }
}
