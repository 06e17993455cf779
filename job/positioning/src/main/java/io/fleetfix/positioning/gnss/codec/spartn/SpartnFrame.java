package io.fleetfix.positioning.gnss.codec.spartn;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.BitString;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.Checksums;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One intact frame of SPARTN's transport layer, whose fields are numbered TF001 to TF018. */
public record SpartnFrame(byte[] bytes) {
    static final int ORBIT_CLOCK_BIAS = 0;
    static final int ATMOSPHERE = 1;
    static final int AREAS = 2;

    private static final byte PREAMBLE = 0x73;
    private static final List<String> TYPE_NAMES = List.of("OCB", "HPAC", "GAD", "BPAC", "EAS");
    private static final int PROPRIETARY = 120;
    private static final int[] AUTHENTICATION_BYTES = {8, 12, 16, 32, 64, 0, 0, 0};
    private static final int CRC_24 = 2;
    private static final int MAX_HEADER_BYTES = 12;

    /** A long tag counts seconds from 2010, on its constellation's own scale. */
    private static final long ORIGIN_NS = GpsTime.ofCalendar(LocalDateTime.of(2010, 1, 1, 0, 0));

    private static final long SHORT_TAG_PERIOD_S = 43_200;
    private static final long MOSCOW_NS = 3 * 3600 * NS_PER_S;

    /** As {@link ExtraFormats#frameLength}. */
    public static int length(byte[] stream, int at) {
        int left = stream.length - at;
        if (stream[at] != PREAMBLE) {
            return ExtraFormats.NOT_A_FRAME;
        }
        if (left < 4) {
            return ExtraFormats.INCOMPLETE;
        }
        // What has not come of the header reads as zeros, which can only make the frame seem shorter than it is.
        SpartnFrame head = new SpartnFrame(Arrays.copyOfRange(stream, at, at + MAX_HEADER_BYTES));
        if ((head.type() >= TYPE_NAMES.size() && head.type() != PROPRIETARY)
                || headerCrc(head.bytes) != head.field(28, 4)) {
            return ExtraFormats.NOT_A_FRAME;
        }
        int crcBytes = head.field(26, 2) + 1; // TF005
        int end = head.headerBytes() + head.payloadBytes() + head.authenticationBytes();
        if (left < end + crcBytes) {
            return ExtraFormats.INCOMPLETE;
        }
        long sent = new Bits(stream, at + end, at + end + crcBytes).unsigned(Byte.SIZE * crcBytes);
        return crc(stream, at + 1, at + end, crcBytes) == sent ? end + crcBytes : ExtraFormats.NOT_A_FRAME;
    }

    public static boolean begins(byte[] frame) {
        return frame[0] == PREAMBLE;
    }

    /** TF006: a reflected CRC-4 over the three bytes after the preamble, with zeros in its own place. */
    private static int headerCrc(byte[] frame) {
        int crc = 0;
        for (int i = 1; i <= 3; i++) {
            crc ^= frame[i] & (i == 3 ? 0xF0 : 0xFF);
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = (crc & 1) == 0 ? crc >> 1 : crc >> 1 ^ 0x9;
            }
        }
        return crc;
    }

    /** TF018: CRC-8 or CRC-16 of CCITT, CRC-24Q, or the CRC-32 that starts and ends inverted. */
    private static long crc(byte[] bytes, int from, int to, int crcBytes) {
        if (crcBytes == 3) {
            return Checksums.crc24q(bytes, from, to);
        }
        int width = Byte.SIZE * crcBytes;
        long polynomial = crcBytes == 1 ? 0x107 : crcBytes == 2 ? 0x11021 : 0x104C11DB7L;
        long inversion = crcBytes == 4 ? 0xFFFFFFFFL : 0;
        long crc = inversion;
        for (int i = from; i < to; i++) {
            crc ^= (bytes[i] & 0xFFL) << (width - Byte.SIZE);
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = crc >> (width - 1) == 0 ? crc << 1 : crc << 1 ^ polynomial;
            }
        }
        return crc ^ inversion;
    }

    public String typeName() {
        return "SPARTN " + (type() == PROPRIETARY ? "proprietary" : TYPE_NAMES.get(type()))
                + (isEncrypted() ? ", encrypted" : "");
    }

    int type() {
        return field(8, 7); // TF002
    }

    /** For orbits and the atmosphere it tells the constellation. */
    int subtype() {
        return field(32, 4); // TF007
    }

    boolean isEncrypted() {
        return field(25, 1) == 1; // TF004
    }

    boolean hasLongTag() {
        return field(36, 1) == 1; // TF008
    }

    /** TF010 and TF011: the provider's solution, and the processor that computed it. */
    int solution() {
        return field(37 + tagBits(), 11);
    }

    /** Null for a frame that is not about one constellation, or about one that is not known here. */
    @Nullable
    SpartnSystem system() {
        return type() == ORBIT_CLOCK_BIAS || type() == ATMOSPHERE ? SpartnSystem.of(subtype()) : null;
    }

    byte[] payload() {
        return Arrays.copyOfRange(bytes, headerBytes(), headerBytes() + payloadBytes());
    }

    /** The time of a frame that has a long tag. */
    long gpsNs() {
        long ownNs = ORIGIN_NS + tagS() * NS_PER_S;
        SpartnSystem system = system();
        if (system == SpartnSystem.GLONASS) {
            return GpsTime.ofUtc(ownNs - MOSCOW_NS);
        }
        return ownNs + (system == null ? 0 : system.constellation().weekLagNs());
    }

    /** The same frame with a long tag. A short one counts within half a day, so the scales' offsets matter little. */
    SpartnFrame dated(long nearGpsNs) {
        if (hasLongTag()) {
            return this;
        }
        long nearNs = nearGpsNs - ORIGIN_NS + (system() == SpartnSystem.GLONASS ? MOSCOW_NS : 0);
        return rebuilt(GpsTime.nearest(tagS(), SHORT_TAG_PERIOD_S, nearNs / NS_PER_S), isEncrypted(), payload());
    }

    /** The same frame, not encrypted, with this payload. */
    SpartnFrame inClear(byte[] payload) {
        return rebuilt(tagS(), false, payload);
    }

    /** The first counter block of AES, for a frame that has a long tag. */
    byte[] counterBlock() {
        return new BitString()
                .put(type(), 7)
                .put(payloadBytes(), 10)
                .put(subtype(), 4)
                .put(tagS(), 32)
                .put(solution(), 11)
                .put(encryption(), 10)
                .put(1, 54)
                .bytes();
    }

    private SpartnFrame rebuilt(long tagS, boolean encrypted, byte[] payload) {
        BitString frame = new BitString().put(PREAMBLE, 8).put(type(), 7).put(payload.length, 10);
        frame.put(encrypted ? 1 : 0, 1).put(CRC_24, 2);
        frame.put(headerCrc(frame.bytes()), 4)
                .put(subtype(), 4)
                .put(1, 1)
                .put(tagS, 32)
                .put(solution(), 11);
        if (encrypted) {
            frame.put(encryption(), 10).put(0, 6);
        }
        byte[] checked =
                frame.copy(new Bits(payload), Byte.SIZE * payload.length).bytes();
        return new SpartnFrame(
                frame.put(Checksums.crc24q(checked, 1, checked.length), 24).bytes());
    }

    private long tagS() {
        return new Bits(bytes).skip(37).unsigned(tagBits()); // TF009
    }

    private int tagBits() {
        return hasLongTag() ? 32 : 16;
    }

    /** TF012 and TF013: the encryption's id and its sequence number. */
    private int encryption() {
        return field(48 + tagBits(), 10);
    }

    private int headerBytes() {
        return (48 + tagBits()) / Byte.SIZE + (isEncrypted() ? 2 : 0);
    }

    private int payloadBytes() {
        return field(15, 10); // TF003
    }

    private int authenticationBytes() {
        boolean embedded = isEncrypted() && field(58 + tagBits(), 3) > 1; // TF014
        return embedded ? AUTHENTICATION_BYTES[field(61 + tagBits(), 3)] : 0; // TF015
    }

    private int field(int atBit, int width) {
        return new Bits(bytes).skip(atBit).count(width);
    }
}
