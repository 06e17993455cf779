package io.fleetfix.archive.feed;

import io.fleetfix.positioning.join.run.Input;
import java.io.Closeable;
import java.util.Iterator;
import java.util.List;

/** Recorded inputs, in the order of their arrival. */
public interface Archive extends Iterator<Input>, Closeable {

    /** The share of the observations that has been read. */
    double progress();

    /** The sources that the user's order of files prefers, best first. */
    default List<String> sourcesAsGiven() {
        return List.of();
    }

    /** Whether any input was made afterwards, so that the result is not what a live system could have given. */
    default boolean usesFinalProducts() {
        return false;
    }

    /** A line for each file that had damaged records, needed mending or was of no use. */
    List<String> warnings();

    @Override
    void close();
}
