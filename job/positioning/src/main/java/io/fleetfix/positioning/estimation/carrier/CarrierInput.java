package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;

/**
 * An epoch after the code filter's update, as a carrier-phase filter takes it.
 *
 * @param codeLevels the bounds of the code solution
 * @param explain whether to report each phase
 */
public record CarrierInput(
        Epoch epoch,
        Sky sky,
        Estimate code,
        ProtectionLevels codeLevels,
        CorrectionView corrections,
        NavigationData navigation,
        boolean explain) {}
