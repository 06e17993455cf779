package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.analysis.report.Truth;
import io.fleetfix.archive.write.Geoid;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;

class OutputsTest {
    private static final String NAME = "../<b>&\"é";
    private static final String FILE = "%2E.%2F%3Cb%3E%26%22%C3%A9";
    private static final int SECONDS = 20;
    private static final ObjectMapper JSON = new ObjectMapper();

    @TempDir
    Path folder;

    @Test
    void everyFormatHasUtcSeaLevelAndTheNameAsText() throws Exception {
        assertThat(solve("pos,nmea,gpx", "--format", "KML,geojson").out())
                .containsPattern("Carrier phase: ([5-9]\\d|100)\\.\\d % of epochs fixed");
        assertThat(folder.resolve("out").toFile().list()).hasSize(7);

        Document gpx = xml(track("gpx"));
        JsonNode point = JSON.readTree(track("geojson").toFile()).at("/features/0");
        assertThat(List.of(
                        first(gpx, "name"),
                        first(xml(track("kml")), "name"),
                        point.at("/properties/vehicle").asText()))
                .containsOnly(NAME);
        assertThat(first(gpx, "time")).isEqualTo("2025-06-02T11:59:42.000Z");
        // Sea level in Munich lies about 45 m above the ellipsoid.
        assertThat(point.at("/geometry/coordinates/2").asDouble() - Double.parseDouble(first(gpx, "ele")))
                .isCloseTo(45.5, within(1.5));
    }

    @Test
    void ourOwnTracksServeAsReferencesToTheMillimetre() throws IOException {
        solve("pos,nmea");
        List<Geodetic> solved = places(folder.resolve("out/solutions.csv"));
        for (String format : List.of("pos", "nmea")) {
            assertThat(places(track(format))).hasSize(SECONDS).zipSatisfy(solved, (read, written) -> assertThat(
                            read.ecefM().minus(written.ecefM()).norm())
                    .isLessThan(0.002));
        }
    }

    @Test
    void parquetHasTheTablesRows() throws Exception {
        solve("parquet");
        Map<String, String> last = Cli.rows(folder.resolve("out/solutions.csv")).get(SECONDS - 1);
        try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
                PreparedStatement query =
                        duckDb.prepareStatement("SELECT count(*), max(gps_tow), last(carrier) FROM read_parquet(?)")) {
            query.setString(1, folder.resolve("out/solutions.parquet").toString());
            ResultSet found = query.executeQuery();
            assertThat(found.next()).isTrue();
            assertThat(found.getInt(1)).isEqualTo(SECONDS);
            assertThat(found.getDouble(2)).isCloseTo(Double.parseDouble(last.get("gps_tow")), within(0.001));
            assertThat(found.getString(3)).isEqualTo(last.get("carrier"));
        }
        assertThat(folder.resolve("out/alerts.parquet")).exists();
    }

    @Test
    void rtklibReadsThePosAndTheNmea() throws Exception {
        Shared.program("pos2kml");
        solve("pos,nmea");
        double latDeg = Math.toDegrees(places(track("pos")).get(0).latRad());
        for (String format : List.of("pos", "nmea")) {
            Path plain = Files.copy(track(format), folder.resolve("plain." + format));
            Shared.run("pos2kml", "-gpx", "-tu", "-o", folder + "/theirs.gpx", plain.toString());
            var points = xml(folder.resolve("theirs.gpx")).getElementsByTagName("trkpt");
            assertThat(points.getLength()).as(format).isEqualTo(SECONDS);
            assertThat(Double.parseDouble(
                            points.item(0).getAttributes().getNamedItem("lat").getNodeValue()))
                    .isCloseTo(latDeg, within(1e-8));
            assertThat(Files.readString(folder.resolve("theirs.gpx")))
                    .as(format)
                    .contains("<fix>fix</fix>", "2025-06-02T11:59:4");
        }
    }

    /** The values are those that NGA publishes for testing EGM96, and the nodes of its grid that stand out most. */
    @ParameterizedTest
    @CsvSource({
        "38.628155,-90.220845,-31.628",
        "-14.621217,-54.978886,-2.969",
        "46.874319,102.448729,-43.575",
        "-23.617446,133.874712,15.871",
        "38.625473,-0.0005,50.066",
        "10.75,-73.75,5.658",
        "11.25,141.75,35.178",
        "90,180,13.606"
    })
    void theGeoidIsEgm96(double latDeg, double lonDeg, double expectedM) {
        assertThat(Geoid.heightM(latDeg, lonDeg)).isCloseTo(expectedM, within(0.1));
    }

    @Test
    void inspectSaysWhatARealLogHolds() throws IOException {
        JsonNode log = JSON.readTree(Cli.run("inspect", "--json", Shared.data("ubx-samples/f9p-hongkong-2024.ubx.gz"))
                .succeeded()
                .out());
        assertThat(log.at("/messages/UBX RXM-SFRBX").asInt()).isEqualTo(2381);
        assertThat(log.at("/from").asText()).isEqualTo("2024-09-25 07:25:19");
        assertThat(log.at("/problems")).isEmpty();
        assertThat(Cli.run("inspect", Shared.data("formats/rtcm/msm4.rtcm3"))
                        .succeeded()
                        .out())
                .contains("RTCM 1074 (1)", "--date");
    }

    @Test
    void inspectSaysWhatIsMissing() throws IOException {
        byte[] acknowledgement = HexFormat.of().parseHex("b56205010200068a98c1");
        assertThat(Cli.run("inspect", Files.write(folder.resolve("a.ubx"), acknowledgement))
                        .succeeded()
                        .out())
                .contains("Problem", "CFG-MSGOUT-UBX_RXM_RAWX");
    }

    @Test
    void benchReportsEachRowWithItsComparison() {
        assertThat(Cli.run("bench", "--vehicles", 10, "--seconds", 10, "--only", "solve,step,state,scale,rtk10")
                        .succeeded()
                        .out())
                .contains("skipped", "ratio of the medians", "10 vehicles", "100.0 % fixed")
                .containsPattern("kf +median \\d+ us")
                .containsPattern("\\d{4} bytes at most");
    }

    private Cli solve(String formats, Object... more) throws IOException {
        List<String> command = new ArrayList<>(SimulatedDrive.write(folder, SECONDS)
                .command(
                        "solve",
                        "--format",
                        formats,
                        "--out",
                        folder.resolve("out").toString()));
        command.replaceAll(word -> word.endsWith("rover.obs") ? NAME + "=" + word : word);
        return Cli.run(command, more).succeeded();
    }

    private Path track(String format) {
        return folder.resolve("out/" + FILE + "." + format);
    }

    private static List<Geodetic> places(Path track) {
        return List.copyOf(Truth.read(track, Assertions::fail).places().values());
    }

    private static Document xml(Path file) throws Exception {
        return DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(file.toFile());
    }

    private static String first(Document document, String tag) {
        return document.getElementsByTagName(tag).item(0).getTextContent();
    }
}
