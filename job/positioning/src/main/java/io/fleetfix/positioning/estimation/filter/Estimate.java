package io.fleetfix.positioning.estimation.filter;

import io.fleetfix.positioning.estimation.ranging.EpochResiduals;
import io.fleetfix.positioning.estimation.weighting.Selection;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A position with all that is known of how it came about.
 *
 * @param northEastM2 the covariance of north and east; the variances are in {@code varianceNedM2}
 * @param signals in the order of their satellites
 * @param attitude null unless an IMU gave the prediction
 */
public record Estimate(
        Vector3 positionEcefM,
        Vector3 velocityNedMPerS,
        Vector3 varianceNedM2,
        double northEastM2,
        EpochResiduals ranges,
        Selection selection,
        List<SignalUse> signals,
        @Nullable Attitude attitude) {

    public int satellitesUsed() {
        int count = 0;
        int last = -1;
        for (SignalUse use : signals) {
            if (use.used() && use.range().satellite().index() != last) {
                last = use.range().satellite().index();
                count++;
            }
        }
        return count;
    }

    public Mode mode() {
        return satellitesUsed() == 0 ? Mode.PREDICTED : ranges.mode();
    }
}
