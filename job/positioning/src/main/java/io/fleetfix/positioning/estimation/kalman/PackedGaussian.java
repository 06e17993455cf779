package io.fleetfix.positioning.estimation.kalman;

import static java.lang.Math.abs;
import static java.lang.Math.rint;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Many states between two epochs, in five eighths of the room. Their covariance is kept as sigmas and correlations. A
 * correlation lies between −1 and 1 and so needs no exponent, and 40 bits give it to 10⁻¹². That is a thousandth of a square
 * millimetre even between two states of 30 m.
 *
 * @param keys the states' names, ascending
 * @param idleS how long each has gone without a measurement
 * @param correlations those below the diagonal, row by row
 */
public record PackedGaussian(int[] keys, float[] idleS, double[] mean, double[] sigmas, byte[] correlations) {
    public static final PackedGaussian NONE = of(StoredGaussian.NONE);

    private static final int BYTES = 5;
    private static final int SPARE_BYTES = Long.BYTES - BYTES;
    private static final int SPARE_BITS = Byte.SIZE * SPARE_BYTES;
    private static final double ONE = (1L << (Byte.SIZE * BYTES - 1)) - 1;

    public static PackedGaussian of(StoredGaussian states) {
        int count = states.keys().length;
        double[] covariance = states.covariance();
        double[] sigmas = new double[count];
        double[] inverses = new double[count];
        // Each value is written as a whole long, and the next one overwrites its spare bytes.
        byte[] correlations = new byte[BYTES * (covariance.length - count) + SPARE_BYTES];
        ByteBuffer out = buffer(correlations);
        for (int i = 0, row = 0; i < count; row += ++i) {
            sigmas[i] = sqrt(covariance[row + i]);
            inverses[i] = sigmas[i] > 0 ? 1 / sigmas[i] : 0;
            for (int j = 0; j < i; j++) {
                double correlation = covariance[row + j] * inverses[i] * inverses[j];
                double units = abs(correlation) < 1 ? rint(ONE * correlation) : Math.copySign(ONE, correlation);
                out.putLong(BYTES * (row - i + j), (long) units);
            }
        }
        return new PackedGaussian(states.keys(), states.idleS(), states.mean(), sigmas, correlations);
    }

    public StoredGaussian unpacked() {
        double[] covariance = new double[keys.length * (keys.length + 1) / 2];
        ByteBuffer in = buffer(correlations);
        for (int i = 0, row = 0; i < keys.length; row += ++i) {
            double unit = sigmas[i] / ONE;
            for (int j = 0; j < i; j++) {
                long units = (in.getLong(BYTES * (row - i + j)) << SPARE_BITS) >> SPARE_BITS;
                covariance[row + j] = units * unit * sigmas[j];
            }
            covariance[row + i] = sigmas[i] * sigmas[i];
        }
        return new StoredGaussian(keys, idleS, mean, covariance);
    }

    /** Negative if there is no such state. */
    public int indexOf(int key) {
        return Arrays.binarySearch(keys, key);
    }

    /** The means of three states, from the one with this key on. */
    public Vector3 vector(int key) {
        int state = indexOf(key);
        return new Vector3(mean[state], mean[state + 1], mean[state + 2]);
    }

    private static ByteBuffer buffer(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
