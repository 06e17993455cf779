package io.fleetfix.positioning.gnss.atmosphere;

import static io.fleetfix.positioning.gnss.Trig.atan2;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.asin;

import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * Where a line of sight crosses a thin shell around a spherical Earth.
 *
 * @param direction the unit vector from the Earth's centre
 * @param slant the ratio of slant to vertical delay, 1 / sin(E + ψ)
 */
record PiercePoint(Vector3 direction, double slant) {

    /** The delay on L1 of one TEC unit: 40.3 × 10¹⁶ / f². */
    static final double L1_M_PER_TECU = 40.3e16 / (Signals.L1_HZ * Signals.L1_HZ);

    static PiercePoint of(LocalFrame frame, Vector3 sightEcef, double earthRadiusM, double shellHeightM) {
        double radiusM = earthRadiusM + min(frame.place().heightM(), shellHeightM / 2);
        double shellM = earthRadiusM + shellHeightM;
        double sinElevation = -frame.down().dot(sightEcef);
        double alongM = sqrt(shellM * shellM - radiusM * radiusM * (1 - sinElevation * sinElevation));
        Vector3 pointM = frame.down().times(-radiusM).plus(sightEcef.times(alongM - radiusM * sinElevation));
        return new PiercePoint(pointM.times(1 / shellM), shellM / alongM);
    }

    double latDeg() {
        return toDegrees(asin(max(-1, min(1, direction.z()))));
    }

    double lonDeg() {
        return toDegrees(atan2(direction.y(), direction.x()));
    }
}
