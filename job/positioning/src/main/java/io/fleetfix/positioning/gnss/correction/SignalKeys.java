package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Satellite;
import java.util.stream.IntStream;

/** A satellite and a band as one small number, by which packed tables are sorted. */
public final class SignalKeys {
    private static final int BANDS = 8;

    /** Every tracking letter. The usual ones come first, so that their places take three bits. */
    private static final String ORDER = "CLQIWXPSDBZAEFGHJKMNORTUVY";

    private static final int LETTERS = 26;

    private static final String[] SIGNALS = IntStream.range(0, BANDS * LETTERS)
            .mapToObj(i -> (1 + i / LETTERS) + Character.toString(ORDER.charAt(i % LETTERS)))
            .toArray(String[]::new);

    private SignalKeys() {}

    /** Bands run from 1 to 8. No constellation that is used has a ninth. */
    public static int of(Satellite satellite, int band) {
        return BANDS * satellite.index() + band - 1;
    }

    /** Whether a signal's name has a key and a letter. */
    public static boolean holds(String signal) {
        return signal.charAt(0) <= '8' && signal.charAt(1) <= 'Z';
    }

    static Satellite satellite(long key) {
        return Satellite.ofIndex((int) key / BANDS);
    }

    static int band(long key) {
        return 1 + (int) key % BANDS;
    }

    static int letter(String signal) {
        return ORDER.indexOf(signal.charAt(1));
    }

    static String signal(long key, long letter) {
        return SIGNALS[(band(key) - 1) * LETTERS + (int) letter];
    }
}
