package io.fleetfix.positioning.gnss.geo;

import static io.fleetfix.positioning.gnss.Trig.atan2;
import static io.fleetfix.positioning.gnss.Trig.cos;
import static io.fleetfix.positioning.gnss.Trig.sin;
import static java.lang.Math.sqrt;
import static java.lang.Math.toRadians;

/** A position on the WGS 84 ellipsoid, with its height above it. */
public record Geodetic(double latRad, double lonRad, double heightM) {
    private static final double AXIS_M = 6_378_137.0;
    private static final double FLATTENING = 1 / 298.257223563;
    private static final double ECCENTRICITY2 = FLATTENING * (2 - FLATTENING);
    private static final double SETTLED_M = 1e-6;

    public static Geodetic ofDegrees(double latDeg, double lonDeg, double heightM) {
        return new Geodetic(toRadians(latDeg), toRadians(lonDeg), heightM);
    }

    /** Iterates on where the normal meets the polar axis; each round gains more than two digits. */
    public static Geodetic of(Vector3 ecefM) {
        double axial2 = ecefM.x() * ecefM.x() + ecefM.y() * ecefM.y();
        // This start is right on the ellipsoid.
        double raisedZ = ecefM.z() / (1 - ECCENTRICITY2);
        double stepM = Double.POSITIVE_INFINITY;
        double normalM = AXIS_M;
        for (int round = 0; round < 6 && Math.abs(stepM) > SETTLED_M && (axial2 > 0 || raisedZ != 0); round++) {
            double sinLat = raisedZ / sqrt(axial2 + raisedZ * raisedZ);
            normalM = AXIS_M / sqrt(1 - ECCENTRICITY2 * sinLat * sinLat);
            stepM = ecefM.z() + normalM * ECCENTRICITY2 * sinLat - raisedZ;
            raisedZ += stepM;
        }
        return new Geodetic(
                atan2(raisedZ, sqrt(axial2)), atan2(ecefM.y(), ecefM.x()), sqrt(axial2 + raisedZ * raisedZ) - normalM);
    }

    public Vector3 ecefM() {
        double sinLat = sin(latRad);
        double normalM = AXIS_M / sqrt(1 - ECCENTRICITY2 * sinLat * sinLat);
        double axialM = (normalM + heightM) * cos(latRad);
        return new Vector3(
                axialM * cos(lonRad), axialM * sin(lonRad), (normalM * (1 - ECCENTRICITY2) + heightM) * sinLat);
    }

    /** Whether a vehicle or a base station could be here: from 1 km below the ellipsoid to 20 km above it. */
    public boolean isNearSurface() {
        return heightM > -1000 && heightM < 20_000;
    }

    /** Normal gravity: Somigliana's formula for WGS 84, less the free-air gradient. */
    public Vector3 gravityNedMPerS2() {
        double sin2 = sin(latRad) * sin(latRad);
        return new Vector3(
                0,
                0,
                9.7803253359 * (1 + 0.00193185265241 * sin2) / sqrt(1 - ECCENTRICITY2 * sin2) - 3.086e-6 * heightM);
    }

    public Vector3 earthRateNedRadPerS() {
        return new Vector3(cos(latRad), 0, -sin(latRad)).times(7.292115e-5);
    }
}
