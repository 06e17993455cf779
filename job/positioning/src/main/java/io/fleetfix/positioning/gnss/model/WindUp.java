package io.fleetfix.positioning.gnss.model;

import static io.fleetfix.positioning.gnss.Trig.atan2;
import static java.lang.Math.PI;

import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;

/** Phase wind-up (Wu et al. 1993): a circularly polarised carrier gains a cycle for each turn of either antenna. */
public final class WindUp {
    private WindUp() {}

    /**
     * What to add to the modelled phase, from −0.5 to 0.5 cycles, for a level antenna that faces north. Another heading
     * adds the same to every satellite, and so passes for the receiver's clock.
     */
    public static double cycles(SatelliteAttitude satellite, LocalFrame receiver, Vector3 sightEcef) {
        Vector3 travel = sightEcef.times(-1);
        Vector3 sending = across(satellite.x(), travel).minus(travel.cross(satellite.y()));
        Vector3 receiving = across(receiver.north(), travel).minus(travel.cross(receiver.east()));
        return atan2(travel.dot(sending.cross(receiving)), sending.dot(receiving)) / (2 * PI);
    }

    private static Vector3 across(Vector3 dipole, Vector3 travel) {
        return dipole.minus(travel.times(travel.dot(dipole)));
    }
}
