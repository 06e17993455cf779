package io.fleetfix.positioning.gnss.codec;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Looks up a signal in a table that has two characters for each number, and blanks where none is defined. */
public final class SignalTable {
    /** Every name once, so that an epoch makes no strings. */
    private static final String[] NAMES = IntStream.range(0, 10 * 26)
            .mapToObj(i -> ("" + i / 26 + (char) ('A' + i % 26)).intern())
            .toArray(String[]::new);

    private SignalTable() {}

    public static @Nullable String name(String table, int number) {
        return 2 * number < table.length() && table.charAt(2 * number) != ' '
                ? NAMES[26 * (table.charAt(2 * number) - '0') + table.charAt(2 * number + 1) - 'A']
                : null;
    }
}
