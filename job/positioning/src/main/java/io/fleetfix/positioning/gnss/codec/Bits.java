package io.fleetfix.positioning.gnss.codec;

import static java.lang.Math.min;

import java.util.ArrayList;
import java.util.List;

/** Reads fields from a bit string, most significant bit first. */
public final class Bits {
    /** The value of π that the interface documents prescribe for semicircles. */
    private static final double SEMICIRCLE_RAD = 3.1415926535898;

    private final byte[] bytes;
    private final int end;
    private int position;

    /** A field lies beyond the end. */
    public static final class EndOfBits extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        EndOfBits() {
            super("the message ends before its last field");
        }
    }

    public Bits(byte[] bytes) {
        this(bytes, 0, bytes.length);
    }

    public Bits(byte[] bytes, int fromByte, int toByte) {
        this(8 * fromByte, 8 * toByte, bytes);
    }

    private Bits(int fromBit, int toBit, byte[] bytes) {
        this.bytes = bytes;
        position = fromBit;
        end = toBit;
    }

    /** For a string that does not fill its last byte. */
    public static Bits first(int count, byte[] bytes) {
        return new Bits(0, count, bytes);
    }

    public int remaining() {
        return end - position;
    }

    public Bits skip(int width) {
        position += width;
        return this;
    }

    public long unsigned(int width) {
        if (position + width > end) {
            throw new EndOfBits();
        }
        long value = 0;
        for (int left = width; left > 0; ) {
            int unread = 8 - (position & 7);
            int taken = min(unread, left);
            int piece = (bytes[position >> 3] >> (unread - taken)) & ((1 << taken) - 1);
            value = (value << taken) | piece;
            position += taken;
            left -= taken;
        }
        return value;
    }

    public int count(int width) {
        return (int) unsigned(width);
    }

    public boolean flag() {
        return unsigned(1) == 1;
    }

    /** The places of the ones in a mask, counted from 0 at its first bit. */
    public List<Integer> setBits(int width) {
        List<Integer> places = new ArrayList<>();
        for (int place = 0; place < width; place++) {
            if (flag()) {
                places.add(place);
            }
        }
        return places;
    }

    /** Two's complement. */
    public long signed(int width) {
        return unsigned(width) << (64 - width) >> (64 - width);
    }

    /** A two's complement field whose least bit is worth 2^exponent. */
    public double signed(int width, int exponent) {
        return Math.scalb((double) signed(width), exponent);
    }

    public double unsigned(int width, int exponent) {
        return Math.scalb((double) unsigned(width), exponent);
    }

    /** A field in semicircles, as radians. */
    public double angle(int width, int exponent) {
        return signed(width, exponent) * SEMICIRCLE_RAD;
    }

    /** A sign bit and a magnitude, as GLONASS has it. */
    public double signAndSize(int width, int exponent) {
        return (flag() ? -1 : 1) * unsigned(width - 1, exponent);
    }
}
