package io.fleetfix.positioning.gnss.geo;

import static java.lang.Math.toRadians;

import io.fleetfix.positioning.gnss.Require;
import java.util.Arrays;

/** A small change of reference frame, with the signs of the IERS: x' = x + T + s·x + R × x. */
public record Helmert(Vector3 translationM, Vector3 rotationRad, double scale) {
    public static final Helmert NONE = new Helmert(Vector3.ZERO, Vector3.ZERO, 0);

    /** Three values: the translation in metres. Or seven: then the rotations in milliarcseconds and the scale in ppb. */
    public static Helmert of(double... values) {
        Require.that(values.length == 3 || values.length == 7, "three or seven numbers");
        double[] v = Arrays.copyOf(values, 7);
        Require.within(1000, "a value", v);
        return new Helmert(
                new Vector3(v[0], v[1], v[2]), new Vector3(v[3], v[4], v[5]).times(toRadians(1 / 3.6e6)), v[6] * 1e-9);
    }

    /** x' − x. */
    public Vector3 shiftM(Vector3 ecefM) {
        return translationM.plus(ecefM.times(scale)).plus(rotationRad.cross(ecefM));
    }
}
