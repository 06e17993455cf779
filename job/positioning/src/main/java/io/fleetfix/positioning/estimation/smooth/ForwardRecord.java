package io.fleetfix.positioning.estimation.smooth;

import io.fleetfix.positioning.estimation.integrity.BoundedPosition;
import io.fleetfix.positioning.estimation.integrity.Handover;
import io.fleetfix.positioning.estimation.integrity.SharedError;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What the smoother keeps of one live epoch.
 *
 * @param wayEcefM the displacement from the last epoch that the code filter measured; zero after a start
 * @param codeCovarianceNedM2 the code filter's own for its position, with no lasting errors added
 * @param carrier null unless the carrier filter has a position that goes back to an update
 * @param shared the error that no smoothing removes
 */
public record ForwardRecord(
        Vector3 wayEcefM,
        double elapsedS,
        RtsLink codeLink,
        Matrix3 codeCovarianceNedM2,
        BoundedPosition code,

        @Nullable CarrierPart carrier,
        SharedError shared) {

    /**
     * The carrier filter's part.
     *
     * @param link leads back to its last update; null if this epoch had none
     * @param shiftNedM from the float states' position to the live one: by integers, the last fix or the ionosphere's model
     * @param updateNedM2 the covariance of the live position at the update
     * @param wayNedM2 and that of the way since then
     */
    public record CarrierPart(
            @Nullable RtsLink link,
            BoundedPosition live,
            Vector3 shiftNedM,
            Matrix3 updateNedM2,
            Matrix3 wayNedM2,
            Handover handover) {}
}
