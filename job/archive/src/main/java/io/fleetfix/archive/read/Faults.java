package io.fleetfix.archive.read;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Counts the damaged records of one file, and remembers the first few. It also keeps notes on how the file was understood. */
public final class Faults {
    private static final int REMEMBERED = 5;
    private static final int MAX_NOTES = 10;

    private final List<String> first = new ArrayList<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private long count;

    public void add(String where, @Nullable String cause) {
        if (count++ < REMEMBERED) {
            first.add(where + ": " + cause);
        }
    }

    /** For something that the user should know, though no record was lost by it. */
    public void note(String text) {
        if (notes.size() < MAX_NOTES) {
            notes.add(text);
        }
    }

    public List<String> notes() {
        return List.copyOf(notes);
    }

    /** The notes, then one line for the damage, each after the file's name. */
    public List<String> warnings(Object file) {
        List<String> warnings = new ArrayList<>(notes);
        if (count > 0) {
            warnings.add(
                    count + " damaged record" + (count == 1 ? "" : "s") + " skipped (first at " + first.get(0) + ")");
        }
        return warnings.stream().map(warning -> file + ": " + warning).toList();
    }

    public long count() {
        return count;
    }

    public List<String> first() {
        return List.copyOf(first);
    }
}
