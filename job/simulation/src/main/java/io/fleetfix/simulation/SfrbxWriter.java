package io.fleetfix.simulation;

import static java.lang.Math.PI;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.BitString;
import io.fleetfix.positioning.gnss.codec.Checksums;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Writes a simulated satellite's navigation message as RXM-SFRBX frames, at the pace at which it is broadcast. Fields
 * that the simulation leaves at zero, the almanac among them, are written as runs of zeros.
 */
final class SfrbxWriter {
    private final KeplerEphemeris ephemeris;
    private final KeplerElements orbit;
    private final long toeS;

    /** The bits of one page, most significant first. */
    private static final class Fields {
        private BigInteger bits = BigInteger.ZERO;
        private int length;

        Fields put(long value, int width) {
            BigInteger mask = BigInteger.ONE.shiftLeft(width).subtract(BigInteger.ONE);
            bits = bits.shiftLeft(width).or(BigInteger.valueOf(value).and(mask));
            length += width;
            return this;
        }

        Fields zeros(int width) {
            return put(0, width);
        }

        /** In units of 2 to this power. */
        Fields scaled(double value, int width, int exponent) {
            return put(Math.round(Math.scalb(value, -exponent)), width);
        }

        Fields angle(double rad, int width, int exponent) {
            return scaled(rad / PI, width, exponent);
        }

        /** Zeros follow the last field. */
        long slice(int from, int width) {
            return bits.shiftRight(length - from - width).longValue() & ((1L << width) - 1);
        }
    }

    private SfrbxWriter(KeplerEphemeris ephemeris) {
        this.ephemeris = ephemeris;
        orbit = ephemeris.elements();
        toeS = ownSecondOfWeek(ephemeris.gpsNs());
    }

    /** The page that this satellite completes at this whole second; no bytes if it completes none. */
    static byte[] frame(KeplerEphemeris ephemeris, long gpsNs) {
        SfrbxWriter writer = new SfrbxWriter(ephemeris);
        Constellation system = ephemeris.satellite().constellation();
        long second = writer.ownSecondOfWeek(gpsNs);
        int periodS = system == Constellation.GALILEO ? 2 : 6;
        if (second % periodS != 0) {
            return new byte[0];
        }
        int page = (int) (second % 30 / periodS) + 1;
        int[] words =
                switch (system) {
                    case GALILEO -> writer.galileo(page);
                    case BEIDOU -> writer.beidou(page, second);
                    default -> writer.gps(page);
                };
        int payload = 8 + 4 * words.length;
        ByteBuffer out = ByteBuffer.allocate(payload + 8).order(ByteOrder.LITTLE_ENDIAN);
        out.put(new byte[] {(byte) 0xB5, 0x62, 0x02, 0x13}).putShort((short) payload);
        out.put(new byte[] {
            (byte) system.id(), (byte) ephemeris.satellite().number(), 0, 0, (byte) words.length, 0, 2, 0
        });
        Arrays.stream(words).forEach(out::putInt);
        return out.putShort((short) Checksums.fletcher(out.array(), 2, payload + 6))
                .array();
    }

    /** IS-GPS-200, figure 20-1. The receiver has checked the parity, so it stays zero. */
    private int[] gps(int subframe) {
        int issue = ephemeris.issueOfData();
        Fields data = new Fields();
        switch (subframe) {
            case 1 -> data.zeros(120).put(issue, 8).put(toeS / 16, 16).zeros(24).scaled(clockS(), 22, -31);
            case 2 ->
                data.put(issue, 8)
                        .zeros(32)
                        .angle(orbit.m0Rad(), 32, -31)
                        .zeros(16)
                        .scaled(orbit.eccentricity(), 32, -33)
                        .zeros(16)
                        .scaled(orbit.sqrtA(), 32, -19)
                        .put(toeS / 16, 16);
            case 3 ->
                data.zeros(16)
                        .angle(orbit.omega0Rad(), 32, -31)
                        .zeros(16)
                        .angle(orbit.i0Rad(), 32, -31)
                        .zeros(48)
                        .angle(orbit.omegaDotRadPerS(), 24, -43)
                        .put(issue, 8);
            default -> data.zeros(1);
        }
        int[] words = {0x8B << 22, subframe << 8, 0, 0, 0, 0, 0, 0, 0, 0};
        for (int k = 2; k < words.length; k++) {
            words[k] = (int) data.slice(24 * (k - 2), 24) << 6;
        }
        return words;
    }

    /** Galileo OS SIS ICD, section 4.3.5. Pages 1 to 5 carry the words of those types, and the others a spare word. */
    private int[] galileo(int page) {
        Fields word = new Fields().put(page <= 5 ? page : 0, 6).put(page <= 4 ? ephemeris.issueOfData() : 0, 10);
        switch (page) {
            case 1 ->
                word.put(toeS / 60, 14)
                        .angle(orbit.m0Rad(), 32, -31)
                        .scaled(orbit.eccentricity(), 32, -33)
                        .scaled(orbit.sqrtA(), 32, -19);
            case 2 -> word.angle(orbit.omega0Rad(), 32, -31).angle(orbit.i0Rad(), 32, -31);
            case 3 -> word.angle(orbit.omegaDotRadPerS(), 24, -43);
            case 4 -> word.zeros(38).put(toeS / 60, 14).scaled(clockS(), 31, -34);
            default -> word.zeros(1);
        }
        Fields even = new Fields().zeros(2).put(word.slice(0, 56), 56).put(word.slice(56, 56), 56);
        Fields odd = new Fields().put(2, 2).put(word.slice(112, 16), 16).zeros(64);
        byte[] checked = new BitString()
                .put(0, 4)
                .put(even.slice(0, 57), 57)
                .put(even.slice(57, 57), 57)
                .put(odd.slice(0, 41), 41)
                .put(odd.slice(41, 41), 41)
                .bytes();
        odd.put(Checksums.crc24q(checked, 0, checked.length), 24);
        int[] words = new int[8];
        Arrays.setAll(words, k -> (int) (k < 4 ? even : odd).slice(32 * (k % 4), 32));
        return words;
    }

    /** BeiDou B1I ICD, figures 5-8 to 5-10. The time of ephemeris runs across subframes 2 and 3. */
    private int[] beidou(int subframe, long second) {
        Fields data = new Fields().put(second, 20);
        switch (subframe) {
            case 1 -> data.zeros(23).put(toeS / 8, 17).zeros(95).scaled(clockS(), 24, -33);
            case 2 ->
                data.zeros(34)
                        .angle(orbit.m0Rad(), 32, -31)
                        .scaled(orbit.eccentricity(), 32, -33)
                        .zeros(54)
                        .scaled(orbit.sqrtA(), 32, -19)
                        .put((toeS / 8) >> 15, 2);
            case 3 ->
                data.put(toeS / 8, 15)
                        .angle(orbit.i0Rad(), 32, -31)
                        .zeros(18)
                        .angle(orbit.omegaDotRadPerS(), 24, -43)
                        .zeros(32)
                        .angle(orbit.omega0Rad(), 32, -31);
            default -> data.zeros(1);
        }
        int[] words = new int[10];
        words[0] = 0x712 << 19 | subframe << 12 | (int) data.slice(0, 8) << 4;
        for (int k = 1; k < words.length; k++) {
            words[k] = (int) data.slice(8 + 22 * (k - 1), 22) << 8;
        }
        return words;
    }

    private double clockS() {
        return ephemeris.clock().biasS();
    }

    private long ownSecondOfWeek(long gpsNs) {
        return Math.round(GpsTime.secondsOfWeek(
                gpsNs - ephemeris.satellite().constellation().weekLagNs()));
    }
}
