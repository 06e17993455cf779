package io.fleetfix.positioning.estimation.smooth;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What the smoother keeps of the way from the last epoch to this one.
 *
 * @param wayEcefM the displacement that the code filter measured; zero after a start
 * @param carrier null unless the position is a mix of the code filter's and a float carrier-phase filter's
 */
public record Leg(
        Vector3 wayEcefM,
        double elapsedS,
        Stage code,
        @Nullable Mix carrier) {

    /**
     * The two positions that the live one was mixed from.
     *
     * @param floating at the position of the float states, with the bounds that hold after the shift
     * @param share that of the shifted float position
     */
    public record Mix(Stage stage, BoundedPosition code, BoundedPosition floating, Vector3 shiftEcefM, double share) {}

    /**
     * One filter's part.
     *
     * @param link leads back to that filter's last update; null if this epoch had none
     * @param covarianceNedM2 the filter's own for the position of its newest update, with no lasting errors added
     */
    public record Stage(@Nullable RtsLink link, Matrix3 covarianceNedM2) {
        boolean isStart() {
            return link != null && link.linked().length == 0;
        }
    }
}
