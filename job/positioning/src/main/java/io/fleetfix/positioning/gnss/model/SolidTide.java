package io.fleetfix.positioning.gnss.model;

import io.fleetfix.positioning.gnss.geo.Vector3;

/** The tide of the solid Earth, to 4 mm: IERS Conventions (2010), section 7.1.1. */
public final class SolidTide {
    private static final double EARTH_RADIUS_M = 6_378_136.6;
    private static final double SUN_PER_EARTH_MASS = 332_946.0487;
    private static final double MOON_PER_EARTH_MASS = 0.0123000371;
    private static final double LOVE_3 = 0.292;
    private static final double SHIDA_3 = 0.015;

    /** The core's resonance lowers the Love number at the K1 wave. Of table 7.3a, only this line exceeds 1.3 mm. */
    private static final double K1_RADIAL_M = -0.012;

    private SolidTide() {}

    /** How far the ground is from its conventional tide-free place, which is what ITRF coordinates give. */
    public static Vector3 displacementEcefM(Vector3 placeEcefM, SunAndMoon bodies) {
        Vector3 up = placeEcefM.unit();
        // sin 2φ · sin(θ + λ), for the latitude φ, the sidereal angle θ and the longitude λ.
        double k1 = 2 * up.z() * bodies.equinoxEcef().cross(up).z();
        return raisedBy(bodies.moonEcefM(), MOON_PER_EARTH_MASS, up)
                .plus(raisedBy(bodies.sunEcefM(), SUN_PER_EARTH_MASS, up))
                .plus(up.times(K1_RADIAL_M * k1));
    }

    /** Equations 7.5 and 7.6: the degrees 2 and 3. */
    private static Vector3 raisedBy(Vector3 bodyEcefM, double massRatio, Vector3 up) {
        double parallax = EARTH_RADIUS_M / bodyEcefM.norm();
        Vector3 towards = bodyEcefM.unit();
        double c = towards.dot(up);
        double flattening = 1.5 * up.z() * up.z() - 0.5;
        double love2 = 0.6078 - 0.0006 * flattening;
        double shida2 = 0.0847 + 0.0002 * flattening;
        double radial = love2 * (1.5 * c * c - 0.5) + parallax * LOVE_3 * c * (2.5 * c * c - 1.5);
        double sideways = 3 * shida2 * c + parallax * SHIDA_3 * (7.5 * c * c - 1.5);
        return up.times(radial)
                .plus(towards.minus(up.times(c)).times(sideways))
                .times(massRatio * EARTH_RADIUS_M * parallax * parallax * parallax);
    }
}
