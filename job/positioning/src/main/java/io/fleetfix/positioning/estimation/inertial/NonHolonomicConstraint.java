package io.fleetfix.positioning.estimation.inertial;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * How fast a vehicle moves sideways or vertically, which on a road it does not: u_y − m·u_x or u_z − m·u_x, where
 * u = Cᵀ·v − ω × lever, and m is the mounting's error. The rest are the derivatives.
 */
public record NonHolonomicConstraint(double mPerS, Vector3 byVelocity, Vector3 byAttitude, double byMounting) {
    /** The axis is 1 for sideways and 2 for vertical. The swing is ω × lever. */
    public static NonHolonomicConstraint of(
            int axis, Matrix3 attitude, Vector3 velocityNedMPerS, Vector3 swingMPerS, double mountingRad) {
        Vector3 own = attitude.transposedTimes(velocityNedMPerS).minus(swingMPerS);
        Vector3 across = Matrix3.IDENTITY.row(axis).minus(new Vector3(mountingRad, 0, 0));
        Vector3 byVelocity = attitude.times(across);
        return new NonHolonomicConstraint(across.dot(own), byVelocity, byVelocity.cross(velocityNedMPerS), -own.x());
    }
}
