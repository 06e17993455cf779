package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.positioning.testing.MadeSky;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RtcmStreamTest {
    private static final long TOW_MS = 100_000_000;

    private final Decoded out = new Decoded();

    @ParameterizedTest
    @CsvSource({
        // the order of the messages, the one that is off, by how much, what is left
        "GRE, R, 1, GE",
        "RGE, R, -1, GE",
        "GEC, C, 14, GE",
        "CG, C, 14, G",
        "GEC, C, 172800, GE",
        "GEC, G, 1, EC",
        "GRE, E, 1, GR",
        "GRE, E, -1, GR",
        "EG, E, -1, G"
    })
    void aConstellationWithAWrongTimeIsLeftOutAndNamed(String order, char wrong, int byS, String left) {
        for (int second = 0; second < 5; second++) {
            for (int i = 0; i < order.length(); i++) {
                char system = order.charAt(i);
                out.feed(message(system, second + (system == wrong ? byS : 0), i + 1 < order.length()));
            }
        }
        assertThat(epochs())
                .isEqualTo(
                        IntStream.range(0, 5).mapToObj(second -> second + left).toList());
        assertThat(out.complaints).hasSizeBetween(4, 5).allSatisfy(text -> assertThat(text)
                .contains(Constellation.ofLetter(wrong).title(), abs(byS) + (byS > 0 ? " s ahead" : " s behind")));
    }

    @Test
    void aStreamThatBeginsAtTheWrongConstellationBlamesNoOther() {
        out.feed(message('R', 0, true), message('E', 1, false));
        IntStream.range(1, 4)
                .forEach(second -> out.feed(
                        message('G', second, true), message('R', second, true), message('E', second + 1, false)));

        assertThat(epochs()).containsExactly("1GR", "2GR", "3GR");
        assertThat(out.complaints)
                .isNotEmpty()
                .allMatch(text -> text.startsWith("RTCM Galileo observations are left out"));
    }

    @Test
    void aWrongTimeThatNeverGoesBackIsNamedWhenItPersists() {
        IntStream.range(0, 12)
                .forEach(epoch -> out.feed(message('G', 30 * epoch, true), message('C', 30 * epoch + 14, false)));

        assertThat(epochs()).hasSize(12).allMatch(epoch -> epoch.endsWith("0G"));
        assertThat(out.complaints)
                .isNotEmpty()
                .allMatch(text -> text.contains("BeiDou") && text.contains("14 s ahead"));
    }

    @Test
    void constellationsThatAreSentInTurnAreAllUsed() {
        for (int second = 0; second < 6; second += 2) {
            out.feed(
                    message('G', second, true),
                    message('R', second, false),
                    message('E', second + 1, true),
                    message('C', second + 1, false));
        }

        assertThat(epochs()).containsExactly("0GR", "2GR", "3EC", "4GR", "5EC");
        assertThat(out.complaints).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.3, 0.5})
    void lostFramesAreNotTakenForAWrongTime(double loss) {
        Random random = new Random(1);
        int arrived = 0;
        for (int frame = 0; frame < 4 * 3600; frame++) {
            if (random.nextDouble() >= loss) {
                out.feed(message("GREC".charAt(frame % 4), frame / 4, frame % 4 < 3));
                arrived++;
            }
        }

        assertThat(out.complaints).isEmpty();
        assertThat(out.epochs.stream()
                        .mapToInt(epoch -> epoch.observations().size())
                        .sum())
                .isGreaterThan(arrived * 9 / 10);
    }

    @Test
    void aBitThatIsNeverSetCostsOneEpochItsOtherConstellations() {
        IntStream.range(0, 3)
                .forEach(second -> out.feed(
                        message('G', second, false), message('R', second, false), message('E', second, false)));
        assertThat(epochs()).containsExactly("0G", "1GRE", "2GRE");
        assertThat(out.complaints).hasSize(2).allMatch(text -> text.contains("multiple-message"));
    }

    @Test
    void aConstellationThatStopsIsWaitedForOnlyAWhile() {
        out.feed(message('G', 0, false), message('E', 0, false));
        IntStream.range(1, 40).forEach(second -> out.feed(message('G', second, false)));
        assertThat(epochs()).hasSize(40).endsWith("39G");
    }

    @Test
    void olderMessagesThatEndTheEpochDoNotCostTheNewerOnesBehindThem() {
        IntStream.range(0, 2)
                .forEach(second ->
                        out.feed(message('G', second, false), message('G', second, true), message('E', second, false)));
        assertThat(epochs()).containsExactly("0G", "1GE");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GR", "RG"})
    void glonassTakesItsDayFromTheOthersWhenTheReferenceIsDaysOff(String order) {
        out.feed(message(order.charAt(0), 172_800, true), message(order.charAt(1), 172_800, false));
        assertThat(epochs()).containsExactly("172800" + order);
    }

    @Test
    void aWrongTimeAndAWrongBitTogetherCostOnlyThatConstellation() {
        IntStream.range(0, 5)
                .forEach(second -> out.feed(message('G', second, false), message('C', second + 14, false)));
        assertThat(epochs()).containsExactly("0G", "1G", "2G", "3G", "4G");
    }

    @Test
    void aBitThatIsAlwaysSetAndLostMessagesCostNoOtherEpoch() {
        out.feed(
                message('E', 0, true),
                message('G', 1, true),
                message('E', 1, true),
                message('G', 2, true),
                message('G', 3, true),
                message('E', 3, false));
        assertThat(epochs()).containsExactly("1GE", "2G", "3GE");
    }

    @Test
    void aStreamThatChangesConstellationForGoodGoesOn() {
        out.feed(message('G', 0, false));
        IntStream.range(1, 5).forEach(second -> out.feed(message('C', second, false)));
        assertThat(epochs()).containsExactly("0G", "3C", "4C");
    }

    @ParameterizedTest
    @ValueSource(ints = {1007, 1008, 1033})
    void theAntennaIsNamedUntilTheStationChanges(int type) {
        BitString named = new BitString().put(type, 12).put(7, 12).put(20, 8);
        "TRM59800.00     SCIS".chars().forEach(letter -> named.put(letter, 8));
        out.feed(Frames.rtcm(named.put(0, 40)), position(7), gps(7, 0), position(8), gps(7, 1), gps(8, 2));
        assertThat(out.stations).extracting(Station::antennaType).containsExactly("TRM59800.00     SCIS", "", "");
        assertThat(out.stations).extracting(station -> station.ecefM() != null).containsExactly(true, false, true);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void theStationSaysWhetherItIsComputed(int indicator) {
        BitString stated = new BitString().put(1005, 12).put(7, 12).put(0, 6).put(0b111, 3);
        stated.put(indicator, 1).put(63_781_370_000L, 38).put(0, 40).put(0, 40);
        out.feed(Frames.rtcm(stated), gps(7, 0));
        assertThat(out.stations).containsExactly(new Station(7, new Vector3(6_378_137, 0, 0), "", indicator == 1));
    }

    @Test
    void aPositionUnderAnotherIdIsBelievedWhenItIsRepeated() {
        out.feed(position(1), gps(7, 0), gps(8, 1), position(1), gps(8, 2));
        assertThat(out.stations).extracting(station -> station.ecefM() != null).containsExactly(true, false, true);
    }

    @ParameterizedTest
    @CsvSource({"0, 3.0", "1, 0"})
    void aGlonassPhaseTakesItsChannelFromTheEphemerisAndItsBiasFrom1230(int aligned, double biasM) {
        out.feed(message('R', 0, false));
        out.glonassChannel = -4;
        out.feed(
                Frames.rtcm(new BitString()
                        .put(1230, 12)
                        .put(0, 12)
                        .put(aligned, 1)
                        .put(0, 3)
                        .put(0b1010, 4) // 1C and 2C
                        .put(150, 16)
                        .put(-50, 16)),
                message('R', 1, false));
        assertThat(out.epochs.get(0).observations().get(0).phaseCycles()).isNaN();
        Observation signal = out.epochs.get(1).observations().get(0);
        assertThat(signal.phaseCycles() * SPEED_OF_LIGHT_M_PER_S / 1599.75e6 - signal.codeM())
                .isCloseTo(biasM, within(1e-6));
    }

    @Test
    void qzssSignalThreeIsL1Cb() {
        out.feed(Frames.msm4(1114, 0, TOW_MS, false, 3));

        assertThat(out.epochs.get(0).observations())
                .extracting(Observation::signal)
                .containsExactly("1E");
    }

    private List<String> epochs() {
        return out.epochs.stream()
                .map(epoch -> (epoch.gpsNs() - Collected.START_GPS_NS) / NS_PER_S
                        + epoch.observations().stream()
                                .map(one -> one.satellite().toString().substring(0, 1))
                                .collect(Collectors.joining()))
                .toList();
    }

    private static byte[] position(int stationId) {
        return Arrays.copyOf(
                RtcmWriter.frames(stationId, MadeSky.HERE_ECEF_M, new Epoch(Collected.START_GPS_NS, List.of())), 25);
    }

    private static byte[] gps(int stationId, int second) {
        return Frames.msm4(1074, stationId, TOW_MS + 1000L * second, false);
    }

    private static byte[] message(char system, int second, boolean more) {
        long towMs = TOW_MS + 1000L * second;
        return switch (system) {
            case 'G' -> Frames.msm4(1074, 0, towMs, more);
            // The time of day in Moscow, which is 18 leap seconds behind GPS and three hours ahead.
            case 'R' -> Frames.msm4(1084, 0, (towMs - 18_000 + 10_800_000) % 86_400_000, more);
            case 'E' -> Frames.msm4(1094, 0, towMs, more);
            default -> Frames.msm4(1124, 0, towMs - 14_000, more);
        };
    }
}
