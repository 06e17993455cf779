package io.fleetfix.positioning.estimation.filter;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The states that one epoch needs: those of its signals, and those that were measured a short while ago. */
final class Layout {
    private static final double MAX_IDLE_S = 30;

    private final int[] keys;
    private final float[] idleS;
    private int count = States.FIXED;

    Layout(List<Code> codes, @Nullable FilterState stored, double elapsedS, boolean inertial) {
        int most = States.FIXED
                + States.IONOSPHERE_COUNT
                + States.INERTIAL_COUNT
                + 2 * codes.size()
                + (stored == null ? 0 : stored.keys().length);
        keys = new int[most];
        idleS = new float[most];
        Arrays.setAll(keys, i -> i);
        for (int i = States.STEP; stored != null && i < stored.keys().length; i++) {
            if (stored.idleS()[i] + elapsedS <= (States.isFleeting(stored.keys()[i]) ? 0 : MAX_IDLE_S)) {
                put(stored.keys()[i], (float) (stored.idleS()[i] + elapsedS));
            }
        }
        boolean ionosphere = false;
        for (Code code : codes) {
            put(code.clockKey(), 0);
            if (code.multipathStateM2() > 0) {
                put(States.multipath(code.range()), 0);
            }
            ionosphere |= code.seesIonosphere();
        }
        for (int k = 0; ionosphere && k < States.IONOSPHERE_COUNT; k++) {
            put(States.IONOSPHERE + k, 0);
        }
        for (int k = 0; inertial && k < States.INERTIAL_COUNT; k++) {
            put(States.INERTIAL + k, 0);
        }
    }

    /** Ascending. */
    int[] keys() {
        return Arrays.copyOf(keys, count);
    }

    float idleS(int state) {
        return idleS[state];
    }

    private void put(int key, float idleForS) {
        int at = States.FIXED;
        while (at < count && keys[at] < key) {
            at++;
        }
        if (at == count || keys[at] != key) {
            System.arraycopy(keys, at, keys, at + 1, count - at);
            System.arraycopy(idleS, at, idleS, at + 1, count++ - at);
        }
        keys[at] = key;
        idleS[at] = idleForS;
    }
}
