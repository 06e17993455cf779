package io.fleetfix.service.ingest;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the rest of the service has seen of the sources, on the topics. */
public interface Findings {

    /** Why a source's bytes cannot be read; null if they can. */
    @Nullable
    String unreadable(String source);

    /** How many vehicles used a source in their last epoch. */
    int users(String source);

    /** Whether there are vehicles, and no source but this one has lately sent ephemerides. */
    boolean lacksEphemeridesWithout(String source);

    /** The sources of which the job still expects corrections. */
    Set<String> expected();
}
