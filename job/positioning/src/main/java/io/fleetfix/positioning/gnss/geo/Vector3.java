package io.fleetfix.positioning.gnss.geo;

import static java.lang.Math.sqrt;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;

/** An immutable vector. The variable that holds it names its frame and unit. */
public record Vector3(double x, double y, double z) {
    public static final Vector3 ZERO = new Vector3(0, 0, 0);

    public Vector3 plus(Vector3 other) {
        return new Vector3(x + other.x, y + other.y, z + other.z);
    }

    /** This vector plus a multiple of another. */
    public Vector3 plus(Vector3 other, double factor) {
        return new Vector3(x + other.x * factor, y + other.y * factor, z + other.z * factor);
    }

    public Vector3 minus(Vector3 other) {
        return new Vector3(x - other.x, y - other.y, z - other.z);
    }

    public Vector3 times(double factor) {
        return new Vector3(x * factor, y * factor, z * factor);
    }

    public double dot(Vector3 other) {
        return x * other.x + y * other.y + z * other.z;
    }

    public Vector3 cross(Vector3 other) {
        return new Vector3(y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x);
    }

    public double norm() {
        return sqrt(dot(this));
    }

    public Vector3 unit() {
        return times(1 / norm());
    }

    /** This vector turned anticlockwise about the z axis. */
    public Vector3 turnedAboutZ(double angleRad) {
        double c = cos(angleRad);
        double s = sin(angleRad);
        return new Vector3(c * x - s * y, s * x + c * y, z);
    }

    public double component(int axis) {
        return axis == 0 ? x : axis == 1 ? y : z;
    }
}
