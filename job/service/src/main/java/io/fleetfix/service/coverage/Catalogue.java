package io.fleetfix.service.coverage;

import java.time.Duration;
import java.util.Collection;
import java.util.List;

/** The bases that a provider offers. */
public interface Catalogue {

    /** At least those that could serve these vehicles. */
    Collection<Site> sitesFor(List<Demand> demands);

    /** A base within this distance is as good as a nearer one, and no further connection is worth it. */
    double nearEnoughM();

    /** How long a base may take to send its first observations before the next one is tried. */
    Duration patience();
}
