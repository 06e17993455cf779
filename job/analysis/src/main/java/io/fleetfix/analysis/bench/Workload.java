package io.fleetfix.analysis.bench;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;

/** The ways to position a fleet, each with the corrections that it needs. */
public enum Workload {
    CODE("carrier = off", 1),
    RTK("RTK", 1),
    PPP("PPP", 1),
    FAST_RTK("RTK", 10);

    final String title;
    final int hertz;

    Workload(String title, int hertz) {
        this.hertz = hertz;
        this.title = title;
    }

    Settings settings() {
        return this == CODE ? Load.CODE : Settings.DEFAULT;
    }

    Simulation simulation(int vehicles, long startGpsNs) {
        Simulation fleet = new Simulation(vehicles, 0, hertz, 1, startGpsNs).withNavigationPages();
        return hasBase() ? fleet.withBase().withoutSsr() : fleet;
    }

    /** An epoch that was solved without its corrections or its phases would be cheap for the wrong reason. */
    boolean didItsWork(Solution solution) {
        return solution.mode() == (hasBase() ? Mode.DGNSS : Mode.PPP)
                && (this == CODE || solution.carrier() != Carrier.NONE);
    }

    private boolean hasBase() {
        return this == RTK || this == FAST_RTK;
    }
}
