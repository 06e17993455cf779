package io.fleetfix.positioning.estimation.inertial;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * How fast a vehicle moves sideways or vertically, which on a road it does not: the second or third part of M·u, where
 * u = Cᵀ·v − ω × lever, and M corrects the mounting. The rest are the derivatives.
 */
public record NonHolonomicConstraint(double mPerS, Vector3 byVelocity, Vector3 byAttitude, double byMounting) {
    /** The axis is 1 for sideways and 2 for vertical. The swing is ω × lever. */
    public static NonHolonomicConstraint of(
            int axis, Matrix3 attitude, Vector3 velocityNedMPerS, Vector3 swingMPerS, Matrix3 correction) {
        Vector3 own = attitude.transposedTimes(velocityNedMPerS).minus(swingMPerS);
        Vector3 across = correction.row(axis);
        // The first angle turns about the sensor's z axis, and the second about the vehicle's y axis.
        double byMounting = axis == 1
                ? Matrix3.IDENTITY.z().cross(across).dot(own)
                : -correction.x().dot(own);
        Vector3 byVelocity = attitude.times(across);
        return new NonHolonomicConstraint(across.dot(own), byVelocity, byVelocity.cross(velocityNedMPerS), byMounting);
    }
}
