package io.fleetfix.service.coverage;

import io.fleetfix.service.relay.Relay;
import org.jspecify.annotations.Nullable;

/** One connection to a base. */
public interface Session {

    /** Why it has ended; null while it lasts. */
    @Nullable
    String failure();

    Relay.Signs signs();

    /** Why its bytes cannot be read; null if they can. */
    @Nullable
    String unreadable();

    /** How many vehicles used it in their last epoch. */
    int users();

    void close();
}
