package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What a smoother needs of a float filter's epoch. The filter's first three states are the position.
 *
 * @param update null if the position was only carried on from the last one
 * @param ecefM the position of the float states, before integers or the code solution have moved it
 * @param shiftEcefM how far integers, or other evidence that the states never see, have moved it
 * @param levels those of the moved position, as is the covariance
 * @param share of the moved position in the reported one; the rest is the code solution
 */
public record FloatTrace(
        @Nullable FilterTrace update,
        Vector3 ecefM,
        Vector3 shiftEcefM,
        Matrix3 covarianceNedM2,
        ProtectionLevels levels,
        double share) {}
