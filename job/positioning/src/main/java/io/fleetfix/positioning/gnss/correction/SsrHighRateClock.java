package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;

/** A quickly changing term that is added to the latest {@link SsrClock}. */
public record SsrHighRateClock(Satellite satellite, SsrHeader header, double offsetM) implements SsrCorrection {

    public SsrHighRateClock {
        Require.within(1000, "a high-rate clock correction", offsetM);
    }

    @Override
    public long validUntilGpsNs() {
        return header.validUntilGpsNs(10);
    }
}
