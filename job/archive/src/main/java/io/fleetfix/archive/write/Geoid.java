package io.fleetfix.archive.write;

import static java.lang.Math.min;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ShortBuffer;
import java.util.zip.GZIPInputStream;

/** The height of sea level above the ellipsoid: NGA's public domain EGM96, bilinear in its 15′ grid as PROJ has it. */
public final class Geoid {
    private static final int PER_DEG = 4;
    private static final int COLUMNS = 360 * PER_DEG;
    private static final int ROWS = 180 * PER_DEG + 1;

    /** Row by row from the south pole, each row eastwards from 180° W. */
    private static final ShortBuffer CENTIMETRES = load();

    private Geoid() {}

    public static double heightM(double latDeg, double lonDeg) {
        double row = PER_DEG * (latDeg + 90);
        double column = PER_DEG * (lonDeg + 180);
        int south = min((int) row, ROWS - 2);
        return (south + 1 - row) * along(south, column) + (row - south) * along(south + 1, column);
    }

    private static double along(int row, double column) {
        int west = (int) column;
        double westCm = CENTIMETRES.get(row * COLUMNS + west % COLUMNS);
        return (westCm + (column - west) * (CENTIMETRES.get(row * COLUMNS + (west + 1) % COLUMNS) - westCm)) / 100;
    }

    private static ShortBuffer load() {
        try (InputStream in = new GZIPInputStream(Geoid.class.getResourceAsStream("egm96.bin.gz"))) {
            // The file has second differences, which compress to half the size.
            ShortBuffer heights = ByteBuffer.wrap(in.readAllBytes()).asShortBuffer();
            int stepCm = 0;
            int heightCm = 0;
            for (int i = 0; i < heights.limit(); i++) {
                stepCm += heights.get(i);
                heightCm += stepCm;
                heights.put(i, (short) heightCm);
            }
            return heights;
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
