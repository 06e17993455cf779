package io.fleetfix.archive.read;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts a file whose records are in no order of time, such as ephemerides listed by satellite, into that order. */
final class SortedReader implements ItemReader {
    /** A day of all constellations' ephemerides has about 20,000. */
    private static final int MAX_ITEMS = 250_000;

    private final FilePart file;
    private final ItemReader unsorted;
    private @Nullable Deque<Item> sorted;

    SortedReader(FilePart file, ItemReader unsorted) {
        this.file = file;
        this.unsorted = unsorted;
    }

    @Override
    public @Nullable Item next() throws IOException {
        if (sorted == null) {
            List<Item> items = new ArrayList<>();
            for (Item item = unsorted.next(); item != null; item = unsorted.next()) {
                if (items.size() == MAX_ITEMS) {
                    throw new BadInputException(
                            file, "more than the limit of " + MAX_ITEMS + " records; split it by day");
                }
                items.add(item);
            }
            items.sort(Comparator.comparingLong(Item::gpsNs));
            sorted = new ArrayDeque<>(items);
        }
        return sorted.poll();
    }
}
