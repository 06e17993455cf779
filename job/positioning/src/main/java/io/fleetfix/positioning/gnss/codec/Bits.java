package io.fleetfix.positioning.gnss.codec;

import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Require;

/** Reads fields from a bit string, most significant bit first. */
public final class Bits {
    /** The value of π that the interface documents prescribe for semicircles. */
    private static final double SEMICIRCLE_RAD = 3.1415926535898;

    private final byte[] bytes;
    private final int end;
    private int position;

    public Bits(byte[] bytes) {
        this(bytes, 0, bytes.length);
    }

    public Bits(byte[] bytes, int fromByte, int toByte) {
        this.bytes = bytes;
        position = 8 * fromByte;
        end = 8 * toByte;
    }

    public int remaining() {
        return end - position;
    }

    public Bits skip(int width) {
        position += width;
        return this;
    }

    public long unsigned(int width) {
        Require.that(position + width <= end, "the message ends before its last field");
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
