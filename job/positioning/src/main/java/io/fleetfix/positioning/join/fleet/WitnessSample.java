package io.fleetfix.positioning.join.fleet;

import io.fleetfix.positioning.join.timeline.Witness;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The witnesses of one satellite in one window. A large fleet is sampled, by an order that does not depend on arrival,
 * so samples of parts of the fleet merge into the sample of the whole.
 */
public final class WitnessSample {
    private static final int MAX_WITNESSES = 512;

    private final TreeSet<Witness> kept = new TreeSet<>(WitnessSample::compare);
    private @Nullable Witness lastOfFull;

    public void add(Witness witness) {
        if (lastOfFull != null && compare(witness, lastOfFull) >= 0) {
            return;
        }
        if (kept.add(witness) && kept.size() > MAX_WITNESSES) {
            kept.pollLast();
            lastOfFull = kept.last();
        }
    }

    public FleetMonitor.Window window() {
        return new FleetMonitor.Window(List.copyOf(kept));
    }

    public static FleetMonitor.Window merge(FleetMonitor.@Nullable Window first, FleetMonitor.Window second) {
        if (first == null) {
            return second;
        }
        WitnessSample both = new WitnessSample();
        first.witnesses().forEach(both::add);
        second.witnesses().forEach(both::add);
        return both.window();
    }

    private static int compare(Witness a, Witness b) {
        int byCell = Long.compare(a.cell() * 0x9E3779B97F4A7C15L, b.cell() * 0x9E3779B97F4A7C15L);
        return byCell != 0 ? byCell : Integer.compare(a.errorM(), b.errorM());
    }
}
