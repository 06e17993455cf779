package io.fleetfix.positioning.estimation.kalman;

import java.util.Arrays;

/** Collects the states of one epoch. Each has a key, which stored state relies on, and they lie in the keys' order. */
public final class StateLayout {
    private static final int FAMILY_SHIFT = 28;
    private static final float NOT_STORED = -1;

    private final StoredGaussian stored;
    private final double elapsedS;
    private int[] keys = new int[32];
    private float[] idleS = new float[32];
    private int count;

    public StateLayout(StoredGaussian stored, double elapsedS) {
        this.stored = stored;
        this.elapsedS = elapsedS;
    }

    /** The first key of a block's own range. Families are numbered from −8 to 7, and no two blocks of a filter share one. */
    public static int family(int number) {
        return number << FAMILY_SHIFT;
    }

    public static boolean sameFamily(int key, int other) {
        return key >> FAMILY_SHIFT == other >> FAMILY_SHIFT;
    }

    /** States with consecutive keys, which this epoch measures or moves. */
    public void need(int firstKey, int howMany) {
        for (int k = 0; k < howMany; k++) {
            put(firstKey + k, 0);
        }
    }

    /** The same for states that mean nothing beyond this epoch, and are not stored. */
    public void needOnce(int firstKey, int howMany) {
        for (int k = 0; k < howMany; k++) {
            put(firstKey + k, NOT_STORED);
        }
    }

    /** Keeps a family's stored states until they have gone unmeasured for this long. Call it before {@link #need}. */
    public void keepIdle(int family, double maxIdleS) {
        for (int i = 0; i < stored.keys().length; i++) {
            if (sameFamily(stored.keys()[i], family) && stored.idleS()[i] + elapsedS <= maxIdleS) {
                put(stored.keys()[i], (float) (stored.idleS()[i] + elapsedS));
            }
        }
    }

    /** The declared states, as they were stored. New ones are zero, with no variance. */
    public Gaussian restore() {
        return new Gaussian(Arrays.copyOf(keys, count), stored);
    }

    public StoredGaussian store(Gaussian x) {
        int[] kept = new int[count];
        int size = 0;
        for (int i = 0; i < count; i++) {
            if (idleS[i] != NOT_STORED) {
                kept[size++] = i;
            }
        }
        StoredGaussian after = new StoredGaussian(
                new int[size], new float[size], new double[size], x.packedCovariance(Arrays.copyOf(kept, size)));
        for (int i = 0; i < size; i++) {
            after.keys()[i] = keys[kept[i]];
            after.idleS()[i] = idleS[kept[i]];
            after.mean()[i] = x.mean(kept[i]);
        }
        return after;
    }

    private void put(int key, float idleForS) {
        int at = count == 0 || keys[count - 1] < key ? -count - 1 : Arrays.binarySearch(keys, 0, count, key);
        if (at < 0) {
            at = -at - 1;
            if (count == keys.length) {
                keys = Arrays.copyOf(keys, 2 * count);
                idleS = Arrays.copyOf(idleS, 2 * count);
            }
            System.arraycopy(keys, at, keys, at + 1, count - at);
            System.arraycopy(idleS, at, idleS, at + 1, count++ - at);
        }
        keys[at] = key;
        idleS[at] = idleForS;
    }
}
