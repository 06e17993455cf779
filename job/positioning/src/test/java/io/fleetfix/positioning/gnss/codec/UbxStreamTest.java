package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.positioning.testing.Shared;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UbxStreamTest {
    /** The receiver was switched on this long before the first second. */
    private static final int UPTIME_MS = 37_004;

    private final Decoded out = new Decoded();

    @Test
    void rawSamplesGetUnitsVehicleAxesAndGpsTime() {
        drive(0, 10, UPTIME_MS, localMs -> List.of(raw(localMs)));
        SensorSample last = out.samples.get(out.samples.size() - 1);
        assertThat(last.forceMPerS2()).isEqualTo(new Vector3(1, 0.5, -9.75));
        assertThat(last.rateRadPerS()
                        .minus(new Vector3(1, 2, -3).times(Math.PI / 180))
                        .norm())
                .isLessThan(1e-12);
        assertThat(last.gpsNs()).isCloseTo(gpsNs(9.999), within(2 * NS_PER_MS));
        assertThat(out.complaints).isEmpty();
    }

    @Test
    void averagesServeWhereThereAreNoRawSamples() {
        drive(
                0,
                10,
                UPTIME_MS,
                localMs -> List.of(
                        measured(localMs, 10 << 24 | 1 << 23 | localMs * 2, word(11, -2500)),
                        measured(localMs, word(16, 1024), word(17, -512), word(18, 9984)),
                        measured(localMs, word(14, 4096), word(13, 0), word(5, 0), word(12, 3000))));
        SensorSample last = out.samples.get(out.samples.size() - 1);
        assertThat(last.forceMPerS2()).isEqualTo(new Vector3(1, 0.5, -9.75));
        assertThat(last.gpsNs()).isCloseTo(gpsNs(9.999), within(2 * NS_PER_MS));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 0x7000_0000})
    void rawFramesWithAConstantFirstWordAreNamedOnceAndAveragesServe(int firstWord) {
        drive(
                0,
                10,
                UPTIME_MS,
                localMs -> List.of(
                        raw(firstWord),
                        measured(
                                localMs,
                                word(16, 1024),
                                word(17, 0),
                                word(18, 9984),
                                word(14, 0),
                                word(13, 0),
                                word(5, 0))));

        assertThat(out.complaints).singleElement().asString().contains("ESF-RAW", "ESF-MEAS");
        assertThat(out.samples).hasSizeGreaterThan(700);
        assertThat(out.samples.get(out.samples.size() - 1).gpsNs()).isCloseTo(gpsNs(9.999), within(2 * NS_PER_MS));
    }

    @Test
    void ticksThatAreAlwaysZeroAreNoWheelsAndHideNoOthers() {
        drive(0, 3, UPTIME_MS, localMs -> List.of(raw(localMs), measured(localMs, word(10, 0))));
        assertThat(out.wheels).isEmpty();

        drive(3, 6, UPTIME_MS, localMs -> List.of(raw(localMs), measured(localMs, word(10, 0), word(11, 2500))));
        assertThat(out.wheels).extracting(WheelSample::speed).containsOnly(2.5);
    }

    @Test
    void aRestartFindsTheTimeAgainAndOneWrongTagDoesNotMoveIt() {
        drive(0, 3, UPTIME_MS, localMs -> List.of(raw(localMs)));
        drive(
                20,
                30,
                -15_000,
                localMs -> localMs / 11 == 900 ? List.of(epoch(9000), raw(localMs)) : List.of(raw(localMs)));
        assertThat(out.samples.get(out.samples.size() - 1).gpsNs()).isCloseTo(gpsNs(29.999), within(2 * NS_PER_MS));
        assertThat(out.samples).allMatch(sample -> sample.gpsNs() < gpsNs(31));
    }

    @Test
    void tagsThatAreTheTimeOfWeekAreTakenAsTheyAre() {
        drive(0, 2, 100_000_000, localMs -> List.of(raw(localMs)));
        assertThat(out.samples.get(0).gpsNs()).isEqualTo(gpsNs(1.009));
    }

    @Test
    void aRealReceiversSamplesComeAt100HzBesideItsEpochs() {
        out.feed(Shared.bytes("ubx-samples/esf-with-rawx.ubx.gz"));
        List<SensorSample> settled = out.samples.subList(100, out.samples.size());
        assertThat(out.samples).hasSize(860);
        for (int i = 1; i < settled.size(); i++) {
            assertThat(settled.get(i).gpsNs() - settled.get(i - 1).gpsNs()).isBetween(5 * NS_PER_MS, 15 * NS_PER_MS);
        }
        assertThat(settled.stream()
                        .mapToDouble(one -> one.forceMPerS2().norm())
                        .average()
                        .orElseThrow())
                .isCloseTo(9.8, within(0.3));
        assertThat(settled.get(settled.size() - 1).gpsNs())
                .isCloseTo(out.epochs.get(out.epochs.size() - 1).gpsNs(), within(200 * NS_PER_MS));
    }

    /** Two ticks a millisecond, backwards. The counter wraps at 2^23, or at a limit of the vehicle's own. */
    @ParameterizedTest
    @ValueSource(ints = {1 << 23, 1 << 12, 1000})
    void ticksGiveTheSpeedOfTheMiddleOfTheirIntervalAcrossAWrap(int limit) {
        drive(
                0,
                4,
                UPTIME_MS,
                localMs -> List.of(
                        raw(localMs),
                        measured(
                                localMs, 10 << 24 | 1 << 23 | Math.floorMod(2 * (localMs - UPTIME_MS - 2500), limit))));

        assertThat(out.wheels).hasSizeGreaterThan(250).allSatisfy(one -> assertThat(one.speed())
                .isCloseTo(-2000, within(1e-6)));
        assertThat(out.wheels.get(out.wheels.size() - 1).gpsNs())
                .isEqualTo(out.samples.get(out.samples.size() - 1).gpsNs() - 11 * NS_PER_MS / 2);
    }

    @Test
    void theRearAxlesMeanIsPreferredAndAnotherSourceTakesOverWhenItStops() {
        drive(
                0,
                6,
                UPTIME_MS,
                localMs -> localMs < UPTIME_MS + 3000
                        ? List.of(
                                raw(localMs),
                                measured(localMs, word(11, -2500), word(6, 9 * localMs)),
                                measured(localMs, word(8, localMs)),
                                measured(localMs, word(9, 2 * localMs)))
                        : List.of(raw(localMs), measured(localMs, word(11, -2500))));

        assertThat(out.wheels.stream().map(one -> Math.round(10 * one.speed())).distinct())
                .containsExactly(15_000L, -25L);
    }

    /** The receiver's own solution has 4.2 m/s at the start and 5.3 m/s near the end, so a tick is about 2 cm. */
    @Test
    void aRealReceiversTicksFollowItsSpeed() {
        out.feed(Shared.bytes("ubx-samples/esf-with-rawx.ubx.gz"));

        assertThat(out.wheels)
                .hasSizeBetween(80, 87)
                .extracting(WheelSample::gpsNs)
                .isSorted();
        assertThat(ticksPerSAt(250_738) / ticksPerSAt(250_730)).isCloseTo(5.316 / 4.235, within(0.05));
        assertThat(4.235 / ticksPerSAt(250_730)).isCloseTo(0.021, within(0.001));
    }

    private double ticksPerSAt(double tow) {
        return out.wheels.stream()
                .filter(one -> Math.abs(GpsTime.secondsOfWeek(one.gpsNs()) - tow) < 0.2)
                .mapToDouble(WheelSample::speed)
                .average()
                .orElseThrow();
    }

    @Test
    void anOldReceiversRawMessageIsAnEpoch() {
        ByteBuffer payload = Frames.payload(32)
                .putInt(100_000_000) // time of week
                .putShort((short) 2300)
                .putShort((short) 1) // satellites
                .putDouble(110e6) // phase
                .putDouble(21e6) // code
                .putFloat(-800) // Doppler
                .put(new byte[] {5, 7, 44, 1}); // satellite, quality, strength, loss of lock
        out.feed(Frames.ubx(0x0210, payload));
        assertThat(out.epochs)
                .containsExactly(new Epoch(
                        gpsNs(0), List.of(new Observation(Collected.G05, "1C", 21e6, 110e6, -800, 44, 0, false))));
    }

    /** Sensor messages every 11 ms, and an epoch at each whole second, in order of time. */
    private void drive(int fromS, int toS, int uptimeMs, IntFunction<List<byte[]>> sensors) {
        for (int ms = 1000 * fromS; ms < 1000 * toS; ms++) {
            if (ms % 1000 == 0) {
                out.feed(epoch(ms / 1000));
            }
            if ((1000 * toS - 1 - ms) % 11 == 0) {
                sensors.apply(uptimeMs + ms).forEach(out::feed);
            }
        }
    }

    private static byte[] epoch(int second) {
        return Frames.rawx(new Epoch(gpsNs(second), List.of()));
    }

    private static byte[] raw(int localMs) {
        ByteBuffer payload = Frames.payload(4 + 8 * 7).putInt(localMs);
        IntStream.of(
                        word(16, 1024),
                        word(17, -512),
                        word(18, 9984),
                        word(14, 4096),
                        word(13, -8192),
                        word(5, 12_288),
                        word(12, 3000))
                .forEach(word -> payload.putInt(word).putInt(781_070));
        return Frames.ubx(0x1003, payload);
    }

    private static byte[] measured(int localMs, int... words) {
        ByteBuffer payload = Frames.payload(12 + 4 * words.length)
                .putInt(123) // the sender's tag
                .putShort((short) (words.length << 11 | 8))
                .putShort((short) 0);
        IntStream.of(words).forEach(payload::putInt);
        return Frames.ubx(0x1002, payload.putInt(localMs));
    }

    private static int word(int type, int value) {
        return type << 24 | (value & 0xFFFFFF);
    }
}
