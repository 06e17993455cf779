package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.correction.NavigationData;

/**
 * An epoch after the code filter's update, as the carrier filter takes it.
 *
 * @param explain whether to report each phase
 */
public record CarrierInput(Epoch epoch, Sky sky, Estimate code, NavigationData navigation, boolean explain) {

    long gpsNs() {
        return epoch.gpsNs();
    }
}
