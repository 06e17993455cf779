package io.fleetfix.positioning.estimation.inertial;

import static java.lang.Math.PI;
import static java.lang.StrictMath.IEEEremainder;
import static java.lang.StrictMath.acos;
import static java.lang.StrictMath.cos;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * How an IMU sits in its vehicle. Driving shows the vehicle's forward axis. It does not show a roll about that axis.
 *
 * @param given the setting that the rest is counted from
 * @param rightRad  the angle by which the vehicle's forward axis points to the right of the given one
 * @param downRad  the same for below it
 * @param sigmaRad the error of the larger of the two
 * @param doubted whether the filter has given up the belief that the setting is nearly right
 */
public record Mounting(Matrix3 given, double rightRad, double downRad, double sigmaRad, boolean doubted) {
    /** Most sensors sit within this of their setting. */
    public static final double USUAL_RAD = 0.05;

    /** The others may be anywhere within this. */
    public static final double ASKEW_RAD = 0.25;

    private static final double KNOWN_RAD = Math.toRadians(1);

    public static Mounting asGiven(Matrix3 given) {
        return new Mounting(given, 0, 0, USUAL_RAD, false);
    }

    /** Whether the estimate has left what is usual, in spite of a prior that holds it back. */
    public boolean isAskew() {
        return offRad() > 1.2 * USUAL_RAD;
    }

    /** A heading only shows while the vehicle speeds up, brakes or turns. */
    public boolean isKnown() {
        return sigmaRad < KNOWN_RAD;
    }

    public Vector3 forward() {
        return correction().x();
    }

    /** From the given axes into the vehicle's own. */
    public Matrix3 correction() {
        return Matrix3.ofAngles(new Vector3(0, -downRad, rightRad)).transposed();
    }

    /** The same for the pitch alone. */
    Matrix3 levelling() {
        return Matrix3.rotation(new Vector3(0, 0, rightRad)).times(correction());
    }

    /** How far the vehicle's forward axis is from the given one. */
    public double offRad() {
        return acos(cos(rightRad) * cos(downRad));
    }

    /** The roll, pitch and heading that should have been given, each from −π to π. */
    public Vector3 anglesRad() {
        Vector3 angles = correction().times(given).anglesRad();
        return new Vector3(angles.x(), angles.y(), IEEEremainder(angles.z(), 2 * PI));
    }
}
