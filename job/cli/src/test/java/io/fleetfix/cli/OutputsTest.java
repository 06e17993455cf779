package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.archive.write.Geoid;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;

class OutputsTest {
    private static final String NAME = "../<b>&\"é";
    private static final String FILE = "%2E.%2F%3Cb%3E%26%22%C3%A9";
    private static final ObjectMapper JSON = new ObjectMapper();

    @TempDir
    Path folder;

    @Test
    void everyFormatOpensElsewhereWithUtcSeaLevelAndTheNameAsText() throws Exception {
        Cli.run(
                        "solve",
                        "--obs",
                        NAME + "=" + Drive.KLT.file("rover.obs.gz"),
                        "--nav",
                        Drive.KLT.file("broadcast.nav.gz"),
                        "--format",
                        "pos,nmea,gpx",
                        "--format",
                        "KML,geojson",
                        "--out",
                        folder)
                .succeeded();
        assertThat(folder.toFile().list()).hasSize(7);

        Document gpx = xml(folder.resolve(FILE + ".gpx"));
        JsonNode point =
                JSON.readTree(folder.resolve(FILE + ".geojson").toFile()).at("/features/0");
        assertThat(List.of(
                        first(gpx, "name"),
                        first(xml(folder.resolve(FILE + ".kml")), "name"),
                        point.at("/properties/vehicle").asText()))
                .containsOnly(NAME);
        assertThat(first(gpx, "time")).isEqualTo("2021-06-10T03:35:36.005Z");
        // Sea level in Kowloon lies about 2 m below the ellipsoid.
        assertThat(Double.parseDouble(first(gpx, "ele"))
                        - point.at("/geometry/coordinates/2").asDouble())
                .isCloseTo(2.2, within(0.5));

        for (String format : List.of("pos", "nmea")) {
            Path plain = Files.copy(folder.resolve(FILE + "." + format), folder.resolve("plain." + format));
            Shared.run("pos2kml", "-gpx", "-o", folder + "/theirs.gpx", plain.toString());
            var points = xml(folder.resolve("theirs.gpx")).getElementsByTagName("trkpt");
            assertThat(points.getLength()).as(format).isEqualTo(205);
            assertThat(Double.parseDouble(
                            points.item(0).getAttributes().getNamedItem("lat").getNodeValue()))
                    .isCloseTo(point.at("/geometry/coordinates/1").asDouble(), within(1e-8));
        }
    }

    /** The values are those that NGA publishes for testing EGM96. */
    @ParameterizedTest
    @CsvSource({
        "38.628155,-90.220845,-31.628",
        "-14.621217,-54.978886,-2.969",
        "46.874319,102.448729,-43.575",
        "-23.617446,133.874712,15.871",
        "38.625473,-0.0005,50.066"
    })
    void theGeoidIsEgm96(double latDeg, double lonDeg, double expectedM) {
        assertThat(Geoid.heightM(latDeg, lonDeg)).isCloseTo(expectedM, within(0.5));
    }

    @Test
    void inspectSaysWhatAFileHoldsAndWhatIsMissing() throws IOException {
        JsonNode log = JSON.readTree(Cli.run("inspect", "--json", Shared.data("ubx-samples/f9p-hongkong-2024.ubx.gz"))
                .succeeded()
                .out());
        assertThat(log.at("/messages/UBX RXM-SFRBX").asInt()).isEqualTo(2381);
        assertThat(log.at("/from").asText()).isEqualTo("2024-09-25 07:25:19");
        assertThat(log.at("/problems")).isEmpty();

        byte[] acknowledgement = HexFormat.of().parseHex("b56205010200068a98c1");
        assertThat(Cli.run("inspect", Files.write(folder.resolve("a.ubx"), acknowledgement))
                        .succeeded()
                        .out())
                .contains("Problem", "CFG-MSGOUT-UBX_RXM_RAWX");
        assertThat(Cli.run("inspect", Shared.data("formats/rtcm/msm4.rtcm3"))
                        .succeeded()
                        .out())
                .contains("RTCM 1074 (1)", "--date");
    }

    @Test
    void benchReportsEachRowWithItsComparison() {
        assertThat(Cli.run("bench", "--vehicles", 10, "--seconds", 10, "--only", "solve,step,state,scale")
                        .succeeded()
                        .out())
                .contains("skipped", "ratio of the medians", "10 vehicles")
                .containsPattern("kf +median \\d+ us")
                .containsPattern("\\d{4} bytes at most");
    }

    private static Document xml(Path file) throws Exception {
        return DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(file.toFile());
    }

    private static String first(Document document, String tag) {
        return document.getElementsByTagName(tag).item(0).getTextContent();
    }
}
