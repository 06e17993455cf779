package io.fleetfix.positioning.testing;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.BitString;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.Checksums;
import io.fleetfix.positioning.gnss.codec.service.SpartnDecryptor;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Made-up frames of the correction services. A message is written as its fields: {@code value:width}, in order. */
public final class ServiceFrames {
    public static final int CLAS = 0xA0;
    public static final int MADOCA = 0x40;

    private static final int L6_DATA_BITS = 1695;
    private static final long SPARTN_ORIGIN_NS = GpsTime.ofCalendar(LocalDateTime.of(2010, 1, 1, 0, 0));

    private ServiceFrames() {}

    /** A field may also be a string of ones and zeros, padded on the right: {@code b0101:40}. */
    public static byte[] bits(String fields) {
        BitString bits = new BitString();
        for (String field : fields.strip().split("\\s+", -1)) {
            String[] parts = field.split(":", -1);
            int width = Integer.parseInt(parts[1]);
            bits.put(
                    parts[0].startsWith("b")
                            ? Long.parseLong(parts[0].substring(1), 2) << (width - parts[0].length() + 1)
                            : Long.parseLong(parts[0]),
                    width);
        }
        return bits.bytes();
    }

    public static byte[] join(byte[]... parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Stream.of(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }

    /** Five frames without parity, as in an archive. */
    public static byte[] subframe(int prn, int type, byte[] messages) {
        Bits data = new Bits(Arrays.copyOf(messages, 1060));
        BitString frames = new BitString();
        for (int frame = 0; frame < 5; frame++) {
            frames.put(0x1ACFFC1D, 32)
                    .put(prn, 8)
                    .put(frame == 0 ? type | 1 : type, 8)
                    .put(0, 1);
            frames.copy(data, L6_DATA_BITS).copy(new Bits(new byte[32]), 256);
        }
        return frames.bytes();
    }

    /** A clear frame of GPS with a long tag. */
    public static byte[] spartn(int type, long gpsNs, int solution, byte[] payload) {
        return spartn(type, gpsNs, solution, payload, null);
    }

    /** The same, encrypted if there is a key. */
    public static byte[] spartn(int type, long gpsNs, int solution, byte[] payload, @Nullable String key) {
        return spartn(type, 0, (gpsNs - SPARTN_ORIGIN_NS) / NS_PER_S, solution, payload, key);
    }

    /** A recorded stream that is in clear, as its provider would encrypt it: the frames of each second of its tags. */
    public static NavigableMap<Long, byte[]> encryptedSpartn(byte[] stream, String key) {
        // The decryptor gives each frame a long tag, and so a header of ten bytes.
        Bits frames = new Bits(new SpartnDecryptor(() -> SpartnKeys.NONE).filter(stream));
        NavigableMap<Long, byte[]> seconds = new TreeMap<>();
        long gpsNs = 0;
        while (frames.remaining() > 0) {
            int type = frames.skip(8).count(7);
            int length = frames.count(10);
            int subtype = frames.skip(7).count(4);
            long tagS = frames.skip(1).unsigned(32);
            int solution = frames.count(11);
            byte[] payload = new BitString().copy(frames, Byte.SIZE * length).bytes();
            frames.skip(24);
            gpsNs = subtype == 0 ? Math.max(gpsNs, SPARTN_ORIGIN_NS + tagS * NS_PER_S) : gpsNs;
            seconds.merge(gpsNs, spartn(type, subtype, tagS, solution, payload, key), ServiceFrames::join);
        }
        return seconds;
    }

    private static byte[] spartn(int type, int subtype, long tagS, int solution, byte[] payload, @Nullable String key) {
        String start = "%d:7 %d:10 %d:1 2:2".formatted(type, payload.length, key == null ? 0 : 1);
        int crc = 0;
        for (byte one : bits(start)) {
            crc ^= one & 0xFF;
            for (int bit = 0; bit < 8; bit++) {
                crc = crc >> 1 ^ 9 * (crc & 1);
            }
        }
        byte[] header = bits("%s %d:4 %d:4 1:1 %d:32 %d:11 %s"
                .formatted(start, crc, subtype, tagS, solution, key == null ? "" : "1:4 0:12"));
        byte[] counter = bits(
                "%d:7 %d:10 %d:4 %d:32 %d:11 1:4 0:6 1:54".formatted(type, payload.length, subtype, tagS, solution));
        byte[] checked = join(header, key == null ? payload : encrypted(payload, key, counter));
        return join(bits("115:8"), checked, bits(Checksums.crc24q(checked, 0, checked.length) + ":24"));
    }

    private static byte[] encrypted(byte[] payload, String key, byte[] counter) {
        try {
            Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
            cipher.init(
                    Cipher.ENCRYPT_MODE,
                    new SecretKeySpec(HexFormat.of().parseHex(key), "AES"),
                    new IvParameterSpec(counter));
            return cipher.doFinal(payload);
        } catch (GeneralSecurityException missing) {
            throw new AssertionError(missing);
        }
    }

    /** An OCB payload with G05's orbit, clock and L1 biases. Each field has the count that stands for zero, plus these. */
    public static byte[] spartnSatellite(int update, int clockCounts, int continuityCode) {
        return bits("%d:9 0:4 0:2 0:2 b00001:32 0:1 7:3 %d:3".formatted(update, continuityCode)
                + " 77:8 8241:14 8191:14 8191:14 7:3 %d:14 2:3".formatted(8191 + clockCounts)
                + " 0:1 b1:6 1:1 7:3 8291:14 0:1 b1:6 1073:11");
    }

    /** A HAS message of one page as RXM-SFRBX, after an RXM-RAWX that says the time. */
    public static byte[] hasPage(long gpsNs, int status, int messageId, byte[] message) {
        byte[] page =
                join(bits("0:16 %d:2 0:2 1:2 %d:5 0:5 1:8".formatted(status, messageId)), Arrays.copyOf(message, 53));
        Bits words = new Bits(join(page, bits(Checksums.crc24q(page, 0, page.length) + ":24"), new byte[4])).skip(2);
        ByteBuffer payload = Frames.payload(72)
                .put(0, (byte) 2)
                .put(1, (byte) 11)
                .put(2, (byte) 8)
                .put(4, (byte) 16);
        for (int word = 0; word < 16; word++) {
            payload.putInt(8 + 4 * word, (int) words.unsigned(32));
        }
        return join(Frames.rawx(new Epoch(gpsNs, List.of())), Frames.ubx(0x0213, payload));
    }
}
