package io.fleetfix.positioning.gnss.orbit;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.geo.Vector3;

/** A broadcast orbit and clock. {@link #gpsNs()} is its time of ephemeris. */
public sealed interface Ephemeris extends Correction.OfSatellite permits KeplerEphemeris, GlonassEphemeris {

    boolean healthy();

    @Override
    default boolean isPooled() {
        return true;
    }

    /** The antenna's position at a GPS time, in the Earth-fixed frame of that instant, and the clock. */
    Sample at(long gpsNs);

    /** Whether an SSR correction with this issue of data refers to this ephemeris. */
    boolean hasIssue(int issueOfData);

    /** What to add to a range modelled with this clock, for the code on one band; NaN if it is not broadcast. */
    double groupDelayM(int band);

    double frequencyHz(int band);

    /** A satellite's position, and its clock offset in metres with the periodic relativistic term. */
    record Sample(Vector3 positionEcefM, double clockM) {}
}
