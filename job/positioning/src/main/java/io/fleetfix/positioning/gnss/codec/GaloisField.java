package io.fleetfix.positioning.gnss.codec;

/** Arithmetic on bytes in GF(256), for Reed-Solomon codes. Addition is exclusive or. */
public final class GaloisField {
    private static final int ORDER = 255;

    private final int[] powers = new int[ORDER];
    private final int[] logarithms = new int[ORDER + 1];

    /** @param polynomial primitive, with its ninth bit */
    public GaloisField(int polynomial) {
        int element = 1;
        for (int exponent = 0; exponent < ORDER; exponent++) {
            powers[exponent] = element;
            logarithms[element] = exponent;
            element = element < 0x80 ? element << 1 : element << 1 ^ polynomial;
        }
    }

    /** α to this power. */
    public int power(int exponent) {
        return powers[exponent % ORDER];
    }

    public int times(int a, int b) {
        return a == 0 || b == 0 ? 0 : power(logarithms[a] + logarithms[b]);
    }

    /** Of anything but zero. */
    public int inverse(int a) {
        return power(ORDER - logarithms[a]);
    }
}
