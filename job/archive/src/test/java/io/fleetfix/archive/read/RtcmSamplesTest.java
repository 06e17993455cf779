package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.StrictMath.pow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.SsrAccuracy;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected values are pyrtcm's and RTKLIB's, read from the table that comes with the samples. */
class RtcmSamplesTest {
    private static final long DATE_GPS_NS = GpsTime.ofWeek(2305, 302_400);
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?(e-?\\d+)?");

    /** The rows of the table that follows this heading, as cells. */
    static List<String[]> table(String heading, int columns) {
        String section = Shared.text("formats/EXPECTED.md")
                .split(Pattern.quote(heading))[1]
                .split("\n## ")[0];
        return section.lines()
                .map(line -> line.replaceAll("^\\| | \\|$", "").split(" ?\\| ?", -1))
                .filter(cells -> cells.length == columns)
                .skip(2)
                .toList();
    }

    @Test
    void everyFrameIsCounted() {
        List<String[]> rows = table("## Frames with a valid CRC", 3);
        assertThat(rows).hasSize(10);
        for (String[] row : rows) {
            Map<String, Long> expected = Stream.of(row[2].split(", "))
                    .map(cell -> cell.split(" x"))
                    .collect(Collectors.toMap(
                            cell -> "RTCM " + cell[0], cell -> cell.length > 1 ? Long.parseLong(cell[1]) : 1));
            // This one is from 2009, when GLONASS time was 3 s nearer to GPS time. The date is two days before its own.
            long dateGpsNs = row[0].equals("legacy-1004") ? GpsTime.ofWeek(1562, 302_400) : DATE_GPS_NS;
            try (Recording recording = new Recording(Shared.data("formats/rtcm/" + row[0] + ".rtcm3"), dateGpsNs)) {
                assertThat(Stream.generate(recording::next)
                                .takeWhile(Objects::nonNull)
                                .count())
                        .isPositive();
                Map<String, Long> counted = new TreeMap<>(recording.messages());
                counted.keySet().removeIf(type -> !type.startsWith("RTCM"));
                assertThat(counted).isEqualTo(expected);
                // One file joins messages of different days.
                assertThat(recording.faults().first())
                        .filteredOn(fault -> !fault.contains("QZSS observations are left out"))
                        .hasSize(row[0].equals("legacy-1004") ? 1 : 0);
            }
        }
    }

    @Test
    void everySsrValueIsDecoded(@TempDir Path folder) throws IOException {
        List<String[]> rows = table("## SSR (pyrtcm)", 7);
        assertThat(rows).hasSize(35);
        for (String[] row : rows) {
            Map<Satellite, List<Correction>> bySatellite = new LinkedHashMap<>();
            Samples.corrections(frame(folder, row[0], row[1]), Correction.OfSatellite.class)
                    .forEach(one -> bySatellite
                            .computeIfAbsent(one.satellite(), any -> new ArrayList<>())
                            .add(one));
            List<Satellite> satellites = List.copyOf(bySatellite.keySet());
            assertThat(satellites).as(row[2]).hasSize(Integer.parseInt(row[4]));
            Constellation scale = row[2].startsWith("4076")
                    ? Constellation.GPS
                    : satellites.get(0).constellation();
            long gpsNs = bySatellite.get(satellites.get(0)).get(0).gpsNs();
            double epochS = scale == Constellation.GLONASS
                    ? GpsTime.secondsOfDay(GpsTime.toUtc(gpsNs) + 10_800 * NS_PER_S)
                    : GpsTime.secondsOfWeek(gpsNs - (scale == Constellation.BEIDOU ? GpsTime.BEIDOU_LAG_NS : 0));
            assertThat(epochS).isEqualTo(Double.parseDouble(row[3]));
            assertSatellite(row[5], satellites.get(0), bySatellite);
            assertSatellite(row[6], satellites.get(satellites.size() - 1), bySatellite);
        }
    }

    @Test
    void bothVtecMessagesAreDecoded(@TempDir Path folder) throws IOException {
        List<String[]> rows = table("## VTEC", 9);
        assertThat(rows).hasSize(2);
        for (String[] row : rows) {
            VtecHarmonics model = Samples.corrections(frame(folder, row[0], row[1]), VtecHarmonics.class)
                    .get(0);
            double[] c = model.layers().get(0).cosineTecu();
            double[] s = model.layers().get(0).sineTecu();
            assertThat(model.layers().get(0).heightM()).isEqualTo(450e3);
            assertThat(new double[] {
                        GpsTime.secondsOfWeek(model.gpsNs()), c[0], c[13], c[26], c[14], c[168], s[14], s[27], s[168]
                    })
                    .containsExactly(numbers(String.join(" ", List.of(row).subList(3, 9))), within(1e-9));
        }
    }

    @Test
    void everyObservationValueIsDecoded(@TempDir Path folder) throws IOException {
        List<String[]> rows = table("## Observations in RTCM", 10);
        assertThat(rows).hasSize(12);
        for (String[] row : rows) {
            List<Epoch> epochs = Samples.epochs(
                    row[1].isEmpty()
                            ? Samples.items(
                                    Shared.data("formats/rtcm/legacy-1004.rtcm3"), Samples.time("2009-12-18T12:00:00"))
                            : frame(folder, row[0], row[1]));
            Observation actual = Samples.signal(epochs.get(0), row[5].substring(0, 3), row[5].substring(4));
            assertThat(DoubleStream.of(actual.codeM(), actual.phaseCycles(), actual.dopplerHz(), actual.cn0DbHz())
                            .filter(Double::isFinite)
                            .toArray())
                    .containsExactly(numbers(String.join(" ", List.of(row).subList(6, 10))), within(0.00051));
            if (row[1].isEmpty()) {
                assertThat(epochs).hasSize(186);
                assertThat(GpsTime.text(epochs.get(0).gpsNs())).isEqualTo(row[3]);
            } else {
                double lagS = row[5].startsWith("C") ? 14 : 0;
                assertThat(GpsTime.secondsOfWeek(epochs.get(0).gpsNs()))
                        .isCloseTo(Long.parseLong(row[3]) / 1000.0 + lagS, within(1e-6));
                assertThat(epochs.get(0).observations().stream()
                                .map(Observation::satellite)
                                .distinct())
                        .hasSize((int) numbers(row[4])[0]);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "msm4,-4472357.5368,2670485.1794,-3669374.4263,G02,23297257.447",
        "mixed-with-nmea,4444030.8028,3085671.2349,3366658.2560,G05,22486233.844",
        "station-all-types,1762489.6191,-5027633.8438,-3496008.8438,G02,"
    })
    void aWholeEpochHasItsStationAndOneClock(
            String file, double x, double y, double z, String satellite, Double codeM) {
        Item item = Samples.items(Shared.data("formats/rtcm/" + file + ".rtcm3"), DATE_GPS_NS).stream()
                .filter(one -> one.epoch() != null)
                .findFirst()
                .orElseThrow();
        assertThat(item.antennaEcefM()).isEqualTo(new Vector3(x, y, z));
        // In the last file the ranges of 1077 are 107.7 km longer than those of 1004 and 1076.
        assertThat(Samples.signal(item.epoch(), satellite, "1C").codeM())
                .isCloseTo(codeM != null ? codeM : 22_766_494.35 + 107_745, within(codeM != null ? 0.001 : 100));
    }

    @Test
    void everyEphemerisValueIsDecodedAndTheStreamDatesItself() {
        Path file = Shared.data("formats/rtcm/station-all-types.rtcm3");
        List<Item> items = Samples.items(file, Dating.ownDateGpsNs(FilePart.whole(file)));
        List<String[]> rows = table("## Ephemerides in", 10);
        assertThat(rows).hasSize(4);
        for (String[] row : rows) {
            KeplerEphemeris e = Samples.first(Samples.corrections(items, KeplerEphemeris.class), row[2]);
            double[] delays = numbers(row[9]);
            assertThat(e.gpsNs())
                    .isEqualTo(GpsTime.ofWeek(2305, numbers(row[4])[0] + (row[2].startsWith("C") ? 14 : 0)));
            assertThat(e.issueOfData()).hasToString(row[3]);
            assertThat(new double[] {
                        e.clock().biasS() * 1e4,
                        e.elements().sqrtA(),
                        e.elements().eccentricity(),
                        e.elements().m0Rad(),
                        e.groupDelay1S() * 1e9,
                        e.groupDelay2S() * 1e9
                    })
                    .containsExactly(
                            new double[] {
                                numbers(row[5])[0] * 1e4,
                                numbers(row[6])[0],
                                numbers(row[7])[0],
                                numbers(row[8])[0],
                                delays[0] * 1e9,
                                delays.length > 1 ? delays[1] * 1e9 : 0
                            },
                            within(1e-8));
        }
        GlonassEphemeris r09 = Samples.first(Samples.corrections(items, GlonassEphemeris.class), "R09");
        assertThat(r09.channel()).isEqualTo(-2);
        assertThat(GpsTime.toUtc(r09.gpsNs())).isEqualTo(Samples.time("2024-03-13T16:45:00"));
        assertThat(r09.positionM()
                        .minus(new Vector3(19_637_818.8477, 33_108.8867188, -16_217_087.4023))
                        .norm())
                .isLessThan(1e-3);
        assertThat(r09.velocityMPerS()
                        .minus(new Vector3(-2059.71336365, 844.903945923, -2497.62725830))
                        .norm())
                .isLessThan(1e-6);
    }

    @Test
    void aLongMsmLogAgreesWithConvbin() {
        List<Epoch> ours = Samples.epochs(
                Samples.items(Shared.data("roma-2026-037/rover.rtcm3.gz"), Samples.time("2026-02-06T12:00:00")));
        List<Epoch> theirs = Samples.epochs("roma-2026-037/rover.obs.gz");
        assertThat(ours)
                .extracting(Epoch::gpsNs)
                .isEqualTo(theirs.stream().map(Epoch::gpsNs).toList());
        for (int i = 0; i < ours.size(); i += 50) {
            for (Observation expected : theirs.get(i).observations()) {
                Observation actual =
                        Samples.signal(ours.get(i), expected.satellite().toString(), expected.signal());
                assertThat(new double[] {actual.codeM(), actual.dopplerHz()})
                        .containsExactly(new double[] {expected.codeM(), expected.dopplerHz()}, within(0.001));
            }
        }
    }

    private static void assertSatellite(String cell, Satellite satellite, Map<Satellite, List<Correction>> all) {
        List<Double> actual = new ArrayList<>(List.of((double) satellite.number()));
        double[] expected = numbers(cell.replaceAll("toe modulo \\d+ s|c0|\\d+=", ""));
        for (Correction correction : all.get(satellite)) {
            if (correction instanceof SsrOrbit orbit) {
                actual.add((double) orbit.issueOfData());
                Stream.of(orbit.offsetM(), orbit.rateMPerS())
                        .forEach(v -> actual.addAll(List.of(1000 * v.x(), 1000 * v.y(), 1000 * v.z())));
            } else if (correction instanceof SsrClock clock) {
                actual.add(1000 * clock.c0M());
            } else if (correction instanceof CodeBiases biases) {
                actual.add((double) biases.biases().size());
                biases.biases().stream().limit(3).forEach(bias -> actual.add(bias.valueM()));
            } else {
                int code = (int) expected[1];
                expected[1] = pow(3, code / 8) * (1 + code % 8 / 4.0) - 1;
                actual.add(1000 * ((SsrAccuracy) correction).sigmaM());
            }
        }
        assertThat(actual.stream().mapToDouble(value -> value).toArray())
                .as(cell)
                .containsExactly(expected, within(1e-6));
    }

    private static List<Item> frame(Path folder, String file, String offset) throws IOException {
        byte[] bytes = Shared.bytes("formats/rtcm/" + file + ".rtcm3");
        int from = Integer.parseInt(offset);
        byte[] frame = Arrays.copyOfRange(
                bytes, from, from + 6 + new Bits(bytes, from, from + 3).skip(14).count(10));
        return Samples.items(Files.write(folder.resolve("frame"), frame), DATE_GPS_NS);
    }

    private static double[] numbers(String text) {
        return NUMBER.matcher(text)
                .results()
                .mapToDouble(match -> Double.parseDouble(match.group()))
                .toArray();
    }
}
