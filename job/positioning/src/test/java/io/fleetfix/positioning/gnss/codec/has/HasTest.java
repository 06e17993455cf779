package io.fleetfix.positioning.gnss.codec.has;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.ServiceFrames.bits;
import static io.fleetfix.positioning.testing.ServiceFrames.hasPage;
import static io.fleetfix.positioning.testing.ServiceFrames.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.GaloisField;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.ServiceLog;
import io.fleetfix.positioning.testing.Shared;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HasTest {
    private static final long HOUR_GPS_NS = GpsTime.ofWeek(2300, 97_200);
    private static final int OPERATIONAL = 1;
    private static final int G05 = Satellite.parse("G05").index();

    private static long at(int second) {
        return HOUR_GPS_NS + second * NS_PER_S;
    }

    private static byte[] orbits(int sentS, int epochS, int set) {
        String mask = " 1:4 0:4 b00001:40 b1:16 0:1 0:3 0:6";
        String message = "%d:12 b11:6 0:4 3:5 %d:5".formatted(epochS, set) + mask + " 10:4 77:8 40:13 10:12 -10:12";
        return hasPage(at(sentS), OPERATIONAL, sentS % 32, bits(message));
    }

    private static byte[] clock(int sentS, int epochS, int set, int counts) {
        String message = "%d:12 b001:6 0:4 3:5 %d:5 5:4 1:2 %d:13".formatted(epochS, set, counts);
        return hasPage(at(sentS), OPERATIONAL, sentS % 32, bits(message));
    }

    private static @Nullable SsrClock clockAt(ServiceLog log, int second) {
        return log.viewAt(at(second)).sources().get(0).latest(SsrClock.class, G05, at(second));
    }

    @Test
    void orbitsChangeSignAndAMessageMayBeOfTheHourBefore() {
        ServiceLog log = ServiceLog.of(join(orbits(3, 3590, 1), clock(8, 7, 1, 100)), 0);
        assertThat(log.one(SsrOrbit.class, "G05", at(-10)).offsetM()).isEqualTo(new Vector3(-0.1, -0.08, 0.08));
        assertThat(clockAt(log, 8).c0M()).isEqualTo(0.5);
    }

    @Test
    void aClockIsTiedOnlyToTheOrbitsOfItsSet() {
        ServiceLog log = ServiceLog.of(
                join(orbits(3, 0, 1), clock(58, 57, 1, 1), orbits(60, 50, 2), clock(62, 61, 3, 2), clock(68, 67, 2, 3)),
                0);
        assertThat(log.all(SsrClock.class)).extracting(SsrClock::gpsNs).containsExactly(at(57), at(67));
        assertThat(log.all(SsrOrbit.class).get(1).gpsNs()).isGreaterThan(at(57)).isLessThan(at(67));
    }

    @Test
    void doNotUseIsObeyedForASatelliteAndForTheService() {
        ServiceLog log = ServiceLog.of(
                join(
                        orbits(3, 0, 1),
                        clock(8, 7, 1, 1),
                        clock(18, 17, 1, 4095),
                        clock(28, 27, 1, 1),
                        hasPage(at(30), 3, 0, new byte[0])),
                0);
        assertThat(IntStream.of(10, 20, 29, 30).mapToObj(second -> clockAt(log, second) != null))
                .containsExactly(true, false, true, false);
    }

    @Test
    void anyPagesOfAMessageRecoverIt() {
        Random random = new Random(1);
        GaloisField field = new GaloisField(0x11D);
        for (int size : new int[] {1, 2, 11, 32}) {
            byte[] message = new byte[size * 53];
            random.nextBytes(message);
            List<HasDecoder.CodedPage> pages = new ArrayList<>();
            random.ints(0, 255)
                    .filter(row -> row < size || row >= 32)
                    .distinct()
                    .limit(size)
                    .forEach(row -> {
                        byte[] coded = new byte[53];
                        for (int i = 0; i < message.length; i++) {
                            coded[i % 53] ^= (byte) field.times(ErasureCode.factor(row, i / 53), message[i] & 0xFF);
                        }
                        pages.add(new HasDecoder.CodedPage(row + 1, coded));
                    });
            assertThat(ErasureCode.recover(pages)).isEqualTo(message);
        }
    }

    @Test
    void theComputedMatrixIsThatOfTheInterfaceDocument() {
        List<String> expected =
                Shared.text("tokyo-has-2026-162/generator-matrix.csv").lines().toList();
        assertThat(IntStream.range(0, ErasureCode.CODE_PAGES)
                        .mapToObj(row -> IntStream.range(0, ErasureCode.MESSAGE_PAGES)
                                .mapToObj(column -> String.valueOf(ErasureCode.factor(row, column)))
                                .collect(Collectors.joining(","))))
                .containsExactlyElementsOf(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "tokyo-has-2026-162/corrections.ubx.gz, tokyo-has-2026-162/expected-messages.csv",
        "ubx-samples/all-band-colorado-2025.ubx.gz, ssr-samples/has-colorado-2025.expected.csv"
    })
    void realPagesGiveThePeersValuesAtThePeersTime(String stream, String expected) {
        ServiceLog log = ServiceLog.of(Shared.bytes(stream), 0, SpartnKeys.NONE, 1000);
        assertThat(log.complaints).noneMatch(reason -> reason.contains("E6"));
        List<String[]> rows = Shared.text(expected)
                .lines()
                .skip(1)
                .map(line -> line.split(",", -1))
                .filter(row -> row[7].endsWith("_m") && !row[8].isEmpty())
                .toList();
        for (String[] row : rows) {
            ServiceLog.Sent sent = log.messages.get(Integer.parseInt(row[0]) - 1);
            assertThat((int) GpsTime.secondsOfWeek(sent.gpsNs())).isEqualTo(Integer.parseInt(row[1]));
            long gpsNs = sent.corrections().get(0).gpsNs();
            assertThat(gpsNs / NS_PER_S % 3600).isEqualTo(Long.parseLong(row[2]));
            double decoded =
                    switch (row[7]) {
                        case "radial_m" ->
                            -log.one(SsrOrbit.class, row[5], gpsNs).offsetM().x();
                        case "along_m" ->
                            -log.one(SsrOrbit.class, row[5], gpsNs).offsetM().y();
                        case "cross_m" ->
                            -log.one(SsrOrbit.class, row[5], gpsNs).offsetM().z();
                        case "clock_m" -> log.one(SsrClock.class, row[5], gpsNs).c0M();
                        default -> log.one(CodeBiases.class, row[5], gpsNs).valueM(row[6].substring(1));
                    };
            assertThat(decoded).as(String.join(",", row)).isCloseTo(Double.parseDouble(row[8]), within(1e-4));
        }
        assertThat(rows).hasSizeGreaterThan(400);
    }
}
