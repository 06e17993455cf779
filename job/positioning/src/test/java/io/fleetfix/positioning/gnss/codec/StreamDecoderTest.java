package io.fleetfix.positioning.gnss.codec;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.positioning.testing.MadeSky;
import io.fleetfix.positioning.testing.Shared;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreamDecoderTest {
    /** Everything decoded, as text, and the count of damaged bytes. */
    private static final class Log implements StreamDecoder.Listener {
        private final List<String> decoded = new ArrayList<>();
        private final List<Integer> frameLengths = new ArrayList<>();
        private int damagedBytes;

        @Override
        public void epoch(Station station, Epoch epoch) {
            decoded.add("epoch " + epoch.hashCode());
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            corrections.forEach(
                    one -> decoded.add(provider + one.getClass().getSimpleName() + one.slot() + " " + one.gpsNs()));
        }

        @Override
        public void sensors(List<SensorSample> samples) {
            decoded.add(samples.toString());
        }

        @Override
        public void wheel(WheelSample sample) {
            decoded.add(sample.toString());
        }

        @Override
        public void damaged(byte[] bytes, String reason) {
            damagedBytes += bytes.length;
        }

        @Override
        public void frame(String type, int length) {
            frameLengths.add(length);
        }
    }

    /** In place of a recording's name: a stream that the test writes. */
    private static final String MADE = "made";

    private static final long REFERENCE_GPS_NS = GpsTime.ofWeek(2333, 290_000);

    @ParameterizedTest
    @ValueSource(
            strings = {
                MADE,
                "ubx-samples/esf-with-rawx.ubx.gz",
                "ubx-samples/f9p-hongkong-2024.ubx.gz",
                "formats/rtcm/legacy-1004.rtcm3",
                "formats/rtcm/ssr-galileo-has.rtcm3"
            })
    void cutsChangeNothing(String file) {
        byte[] stream = stream(file);
        Log whole = decode(stream, stream.length);
        assertThat(whole.frameLengths).hasSizeGreaterThan(400);
        for (int longest : new int[] {40, 700, 20_000}) {
            Log pieces = decode(stream, longest);
            assertThat(pieces.decoded).isEqualTo(whole.decoded);
            assertThat(pieces.frameLengths).isEqualTo(whole.frameLengths);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {MADE, "ubx-samples/f9p-oxford-2021.ubx.gz", "formats/rtcm/ssr-galileo-has.rtcm3"})
    void everyIntactFrameIsRecoveredFromBetweenNoiseAndBrokenFrames(String file) throws IOException {
        List<byte[]> frames = frames(stream(file));
        Random random = new Random(5);
        ByteArrayOutputStream dirty = new ByteArrayOutputStream();
        ByteArrayOutputStream clean = new ByteArrayOutputStream();
        for (byte[] frame : frames) {
            byte[] noise = new byte[random.nextInt(60)];
            random.nextBytes(noise);
            byte[] other = frames.get(random.nextInt(frames.size()));
            dirty.write(random.nextBoolean() ? noise : Arrays.copyOf(other, random.nextInt(other.length - 3)));
            dirty.write(frame);
            clean.write(frame);
        }
        Log log = decode(dirty.toByteArray(), 500);
        assertThat(log.decoded).isEqualTo(decode(clean.toByteArray(), 500).decoded);
        assertThat(log.damagedBytes
                        + log.frameLengths.stream().mapToInt(length -> length).sum())
                .isEqualTo(dirty.size());
    }

    /** A checksum guards against the wire, not against a sender that makes nonsense. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                MADE,
                "ubx-samples/esf-with-rawx.ubx.gz",
                "ubx-samples/f9p-hongkong-2024.ubx.gz",
                "formats/rtcm/station-all-types.rtcm3",
                "formats/rtcm/igs-ssr-4076.rtcm3",
                "formats/rtcm/ssr-galileo-beidou-vtec.rtcm3"
            })
    void nonsenseBehindAValidChecksumIsReportedAndNeverThrown(String file) throws IOException {
        List<byte[]> frames = frames(stream(file));
        Random random = new Random(9);
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        for (int i = 0; i < 4000; i++) {
            byte[] frame = frames.get(i % frames.size()).clone();
            boolean ubx = frame[0] == Framer.UBX;
            int end = frame.length - (ubx ? 2 : 3);
            for (int flips = 0; flips < 3; flips++) {
                frame[(ubx ? 6 : 4) + random.nextInt(min(end - 6, random.nextBoolean() ? 24 : 2000))] =
                        (byte) random.nextInt();
            }
            int sum = ubx
                    ? Integer.reverseBytes(Checksums.fletcher(frame, 2, end)) >>> 16
                    : Checksums.crc24q(frame, 0, end);
            stream.write(frame, 0, end);
            stream.write(new BitString().put(sum, ubx ? 16 : 24).bytes());
        }
        assertThat(decode(stream.toByteArray(), 5000).frameLengths).hasSize(4000);
    }

    private static byte[] stream(String file) {
        if (!file.equals(MADE)) {
            return Shared.bytes(file);
        }
        ByteArrayOutputStream made = new ByteArrayOutputStream();
        for (int second = 0; second < 100; second++) {
            Epoch epoch = MadeSky.observe(MadeSky.HERE_ECEF_M, second);
            made.writeBytes(RtcmWriter.frames(1, MadeSky.HERE_ECEF_M, epoch));
            made.writeBytes("$GPTXT,01,01,02,text*00\r\n".getBytes(US_ASCII));
            made.writeBytes(Frames.rawx(epoch));
        }
        return made.toByteArray();
    }

    private static List<byte[]> frames(byte[] stream) {
        List<byte[]> frames = new ArrayList<>();
        Framer.scan(stream, null, new Framer.Listener() {
            @Override
            public void frame(byte[] frame) {
                if (frame[0] != Framer.NMEA && frame.length > 12) {
                    frames.add(frame);
                }
            }

            @Override
            public void damaged(byte[] bytes) {
                // Only the frames are wanted.
            }
        });
        return frames;
    }

    /** With a new decoder for each piece, as in the job. */
    private static Log decode(byte[] stream, int longestPiece) {
        Log log = new Log();
        Random random = new Random(longestPiece);
        StreamState state = StreamState.NEW;
        for (int at = 0; at < stream.length; ) {
            int end = longestPiece == stream.length
                    ? longestPiece
                    : min(stream.length, at + 1 + random.nextInt(longestPiece));
            StreamDecoder decoder = new StreamDecoder(state, log);
            decoder.feed(Arrays.copyOfRange(stream, at, end), REFERENCE_GPS_NS);
            state = decoder.state();
            at = end;
        }
        return log;
    }
}
