package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.gnss.Satellite;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** An epoch's items, found by their satellite. A map of lists took a fifth of the time of choosing the signals. */
final class BySatellite<T> {
    private final List<T> items;

    /** The places of each satellite's first item, and of each item's successor, counted from 1; 0 for none. */
    private final short[] first = new short[Satellite.COUNT];

    private final short[] next;

    BySatellite(List<T> items, Function<T, Satellite> satelliteOf) {
        this.items = items;
        next = new short[items.size() + 1];
        for (short place = (short) items.size(); place > 0; place--) {
            int index = satelliteOf.apply(items.get(place - 1)).index();
            next[place] = first[index];
            first[index] = place;
        }
    }

    /** A new list, in the items' order. */
    List<T> of(Satellite satellite) {
        List<T> own = new ArrayList<>(3);
        for (int place = first[satellite.index()]; place != 0; place = next[place]) {
            own.add(items.get(place - 1));
        }
        return own;
    }
}
