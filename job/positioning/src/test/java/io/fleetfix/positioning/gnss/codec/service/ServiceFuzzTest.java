package io.fleetfix.positioning.gnss.codec.service;

import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.ServiceFrames.CLAS;
import static io.fleetfix.positioning.testing.ServiceFrames.MADOCA;
import static io.fleetfix.positioning.testing.ServiceFrames.bits;
import static io.fleetfix.positioning.testing.ServiceFrames.hasPage;
import static io.fleetfix.positioning.testing.ServiceFrames.join;
import static io.fleetfix.positioning.testing.ServiceFrames.spartnSatellite;
import static io.fleetfix.positioning.testing.ServiceFrames.subframe;
import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.compact.L6Frame;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.positioning.testing.ServiceFrames;
import io.fleetfix.positioning.testing.ServiceLog;
import io.fleetfix.positioning.testing.Shared;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Random;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Intact frames with senseless contents, which a checksum cannot stop. A decoder may refuse one only as an illegal
 * argument: any other exception is a fault of its own, even though the stream would go on.
 */
@Timeout(60)
class ServiceFuzzTest {
    private static final int ROUNDS = 4000;
    private static final String L6_MASK =
            "4073:12 1:4 100000:20 5:4 0:1 3:4 2:4 0:4 b1011:40 b101:16 0:1 2:4 b11:40 b1:16 0:1";

    private final Random random = new Random(1);
    private final ServiceLog log = new ServiceLog();
    private final ServiceDecoder services =
            new ServiceDecoder(ServiceDecoder.ServiceState.NEW, () -> SpartnKeys.parse("keys", "0".repeat(32)));

    private final ExtraFormats strict = new ExtraFormats() {
        @Override
        public int frameLength(byte[] bytes, int at) {
            return services.frameLength(bytes, at);
        }

        @Override
        public @Nullable String typeName(byte[] frame) {
            return services.typeName(frame);
        }

        @Override
        public void decode(byte[] frame, Context context) {
            try {
                services.decode(frame, context);
            } catch (IllegalArgumentException refused) {
                throw refused;
            } catch (RuntimeException fault) {
                throw new AssertionError(HexFormat.of().formatHex(frame), fault);
            }
        }
    };

    private final StreamDecoder decoder = new StreamDecoder(StreamState.NEW, strict, log);

    private byte[] noise(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private byte[] flipped(byte[] sound) {
        byte[] bytes = sound.clone();
        for (int left = random.nextInt(4); left > 0; left--) {
            bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
        }
        return bytes;
    }

    private void feed(byte[] bytes) {
        decoder.feed(bytes, gpsNs(0));
    }

    @Test
    void compactSsr() {
        for (int round = 0; round < ROUNDS; round++) {
            String start = L6_MASK + " 4073:12 %d:4 2800:12 2:4 0:1 3:4".formatted(random.nextInt(16));
            byte[] messages = join(flipped(bits(start)), noise(random.nextInt(40)));
            feed(subframe(random.nextInt(256), random.nextBoolean() ? CLAS : MADOCA, messages));
            feed(Arrays.copyOf(subframe(random.nextInt(256), CLAS, messages), L6Frame.BYTES));
        }
        assertThat(log.all(RegionalDelays.class)).isNotEmpty();
        assertThat(log.complaints).isNotEmpty();
        assertThat(services.state().l6().open()).hasSizeBetween(10, 16);
    }

    @Test
    void spartn() {
        for (int round = 0; round < ROUNDS; round++) {
            byte[] payload = random.nextBoolean() ? flipped(spartnSatellite(1, 0, 7)) : noise(random.nextInt(40));
            String key = random.nextInt(4) == 0 ? "0".repeat(32) : null;
            byte[] frame = ServiceFrames.spartn(random.nextInt(5), gpsNs(round), random.nextInt(2), payload, key);
            ByteBuffer pmp = Frames.payload(24 + frame.length).put(0, (byte) 1).putShort(2, (short) frame.length);
            feed(
                    round % 2 == 0
                            ? frame
                            : Frames.ubx(
                                    0x0272,
                                    ByteBuffer.wrap(flipped(pmp.put(24, frame).array()))));
            feed(noise(random.nextInt(8)));
        }
        assertThat(log.all(SsrClock.class)).isNotEmpty();
        assertThat(log.complaints).isNotEmpty();
        assertThat(services.state().link().pending()).hasSizeLessThan(1200);
    }

    @Test
    void has() {
        for (int round = 0; round < ROUNDS; round++) {
            String start = "2800:12 1:1 %d:5 0:4 %d:5 0:5 1:4 2:4 b101:40 b11:16 0:1 0:3 0:6"
                    .formatted(random.nextInt(32), random.nextInt(32));
            feed(hasPage(
                    gpsNs(10 * round), random.nextInt(4), random.nextInt(32), join(flipped(bits(start)), noise(40))));
        }
        assertThat(log.all(PhaseBiases.class)).isNotEmpty();
        assertThat(log.complaints).isNotEmpty();
        assertThat(services.state().has().known().masks()).hasSizeLessThanOrEqualTo(4);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ssr-samples/clas-2019-239.l6.gz",
                "ssr-samples/madoca-2025-091.l6.gz",
                "ssr-samples/madoca-2025-091-ionosphere.l6.gz",
                "ssr-samples/spartn-2024-110-clear.spartn.gz",
                "ubx-samples/all-band-colorado-2025.ubx.gz"
            })
    void aRealStreamWithHolesGivesNothingThatItDidNotHold(String file) {
        byte[] whole = Shared.bytes(file);
        long aboutGpsNs = GpsTime.ofWeek(2300, 200_000);
        ServiceLog sound = ServiceLog.of(whole, aboutGpsNs);
        Set<SsrClock> clocks = new HashSet<>(sound.all(SsrClock.class));
        Set<CodeBiases> biases = new HashSet<>(sound.all(CodeBiases.class));
        for (int round = 0; round < 10; round++) {
            int from = random.nextInt(whole.length);
            int to = min(whole.length, from + random.nextInt(600));
            ServiceLog holed = ServiceLog.of(
                    join(Arrays.copyOf(whole, from), Arrays.copyOfRange(whole, to, whole.length)), aboutGpsNs);
            assertThat(holed.all(SsrClock.class))
                    .allMatch(clocks::contains)
                    .hasSizeGreaterThanOrEqualTo(clocks.size() / 2);
            assertThat(holed.all(CodeBiases.class)).allMatch(biases::contains);
        }
    }
}
