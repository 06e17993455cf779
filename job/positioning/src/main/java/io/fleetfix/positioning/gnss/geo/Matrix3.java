package io.fleetfix.positioning.gnss.geo;

import static java.lang.Math.PI;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.atan2;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;

/** An immutable 3 × 3 matrix, by its rows. */
public record Matrix3(Vector3 x, Vector3 y, Vector3 z) {
    public static final Matrix3 ZERO = new Matrix3(Vector3.ZERO, Vector3.ZERO, Vector3.ZERO);
    public static final Matrix3 IDENTITY =
            new Matrix3(new Vector3(1, 0, 0), new Vector3(0, 1, 0), new Vector3(0, 0, 1));

    /** The matrix that takes w to v × w. */
    public static Matrix3 cross(Vector3 v) {
        return new Matrix3(new Vector3(0, -v.z(), v.y()), new Vector3(v.z(), 0, -v.x()), new Vector3(-v.y(), v.x(), 0));
    }

    /** The rotation about this vector by its length: I + (sin θ / θ)·K + ((1 − cos θ) / θ²)·K². */
    public static Matrix3 rotation(Vector3 angleRad) {
        double square = angleRad.dot(angleRad);
        double angle = sqrt(square);
        // Between two samples the angle is tiny, and three terms are exact to rounding.
        boolean tiny = square < 1e-4;
        double first = tiny ? 1 - square / 6 + square * square / 120 : sin(angle) / angle;
        double second = tiny ? 0.5 - square / 24 + square * square / 720 : (1 - cos(angle)) / square;
        Matrix3 k = cross(angleRad);
        return IDENTITY.plus(k, first).plus(k.times(k), second);
    }

    /** From a body's axes into the frame in which it has this roll, pitch and heading. */
    public static Matrix3 ofAngles(Vector3 anglesRad) {
        return rotation(new Vector3(0, 0, anglesRad.z()))
                .times(rotation(new Vector3(0, anglesRad.y(), 0)))
                .times(rotation(new Vector3(anglesRad.x(), 0, 0)));
    }

    /** Right-handed axes as rows: the first along one vector, and the second towards another. */
    public static Matrix3 triad(Vector3 along, Vector3 towards) {
        Vector3 third = along.cross(towards).unit();
        return new Matrix3(along.unit(), third.cross(along.unit()), third);
    }

    /** The inverse of {@link #ofAngles}, with the heading from 0 to 2π. */
    public Vector3 anglesRad() {
        return new Vector3(
                atan2(z.y(), z.z()),
                atan2(-z.x(), sqrt(z.y() * z.y() + z.z() * z.z())),
                (atan2(y.x(), x.x()) + 2 * PI) % (2 * PI));
    }

    public Vector3 diagonal() {
        return new Vector3(x.x(), y.y(), z.z());
    }

    public double trace() {
        return x.x() + y.y() + z.z();
    }

    public static Matrix3 ofDiagonal(double x, double y, double z) {
        return new Matrix3(new Vector3(x, 0, 0), new Vector3(0, y, 0), new Vector3(0, 0, z));
    }

    public static Matrix3 outer(Vector3 a, Vector3 b) {
        return new Matrix3(b.times(a.x()), b.times(a.y()), b.times(a.z()));
    }

    public Vector3 row(int index) {
        return index == 0 ? x : index == 1 ? y : z;
    }

    public Vector3 times(Vector3 v) {
        return new Vector3(x.dot(v), y.dot(v), z.dot(v));
    }

    public Matrix3 times(Matrix3 other) {
        return new Matrix3(other.transposedTimes(x), other.transposedTimes(y), other.transposedTimes(z));
    }

    public Vector3 transposedTimes(Vector3 v) {
        return new Vector3(
                x.x() * v.x() + y.x() * v.y() + z.x() * v.z(),
                x.y() * v.x() + y.y() * v.y() + z.y() * v.z(),
                x.z() * v.x() + y.z() * v.y() + z.z() * v.z());
    }

    public Matrix3 transposed() {
        return new Matrix3(times(IDENTITY.x), times(IDENTITY.y), times(IDENTITY.z));
    }

    /** This matrix plus a multiple of another. */
    public Matrix3 plus(Matrix3 other, double factor) {
        return new Matrix3(x.plus(other.x, factor), y.plus(other.y, factor), z.plus(other.z, factor));
    }
}
