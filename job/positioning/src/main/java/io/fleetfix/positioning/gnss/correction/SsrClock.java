package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;

/** A clock correction, which is added to the broadcast clock. */
public record SsrClock(Satellite satellite, SsrHeader header, double c0M, double c1MPerS, double c2MPerS2)
        implements SsrCorrection, SsrWithdrawal.Revocable {

    public SsrClock {
        Require.within(1000, "a clock correction", c0M);
        Require.within(5, "a clock correction's rate", c1MPerS, c2MPerS2);
    }

    @Override
    public long validUntilGpsNs() {
        return header.validUntilGpsNs(85);
    }

    public double offsetM(long atGpsNs) {
        double ageS = header.rateTimeS(atGpsNs);
        return c0M + ageS * (c1MPerS + ageS * c2MPerS2);
    }
}
