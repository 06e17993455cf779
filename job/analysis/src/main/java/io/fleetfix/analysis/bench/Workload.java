package io.fleetfix.analysis.bench;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;

/** The three ways to position a fleet, each with the corrections that it needs. */
public enum Workload {
    CODE("carrier = off"),
    RTK("RTK"),
    PPP("PPP");

    final String title;

    Workload(String title) {
        this.title = title;
    }

    Settings settings() {
        return this == CODE ? Load.CODE : Settings.DEFAULT;
    }

    Simulation simulation(int vehicles, long startGpsNs) {
        Simulation fleet = new Simulation(vehicles, 0, 1, 1, startGpsNs).withNavigationPages();
        return this == RTK ? fleet.withBase().withoutSsr() : fleet;
    }

    /** An epoch that was solved without its corrections or its phases would be cheap for the wrong reason. */
    boolean didItsWork(Solution solution) {
        return solution.mode() == (this == RTK ? Mode.DGNSS : Mode.PPP)
                && (this == CODE || solution.carrier() != Carrier.NONE);
    }
}
