package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import org.jspecify.annotations.Nullable;

/**
 * A source's "do not use". It voids what the source said up to this time, so that the last good correction is not
 * used while it ages.
 *
 * @param satellite null for the whole source
 */
public record SsrWithdrawal(@Nullable Satellite satellite, long gpsNs) implements Correction {
    /** No satellite has this index. */
    private static final int WHOLE_SOURCE = 0;

    /** Longer than anything that it voids is valid. */
    private static final long VALID_NS = 900 * NS_PER_S;

    /** The kinds of correction that a withdrawal voids. Without its clock, a satellite's orbit and biases are not used. */
    public interface Revocable extends Correction {}

    public SsrWithdrawal {
        Require.time(gpsNs);
    }

    /** Whether the source has withdrawn this correction by the given time. */
    public static boolean voids(CorrectionSource source, Revocable item, long atGpsNs) {
        return reaches(source.latest(SsrWithdrawal.class, WHOLE_SOURCE, atGpsNs), item)
                || (item instanceof Correction.OfSatellite
                        && reaches(source.latest(SsrWithdrawal.class, item.slot(), atGpsNs), item));
    }

    private static boolean reaches(@Nullable SsrWithdrawal withdrawal, Correction item) {
        return withdrawal != null && withdrawal.gpsNs >= item.gpsNs();
    }

    @Override
    public int slot() {
        return satellite == null ? WHOLE_SOURCE : satellite.index();
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + VALID_NS;
    }
}
