package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitState;

/** An orbit correction for one issue of the broadcast ephemeris. Vectors are radial, along-track, cross-track. */
public record SsrOrbit(Satellite satellite, SsrHeader header, int issueOfData, Vector3 offsetM, Vector3 rateMPerS)
        implements SsrCorrection {

    public SsrOrbit {
        Require.within(1000, "an orbit correction", offsetM.norm());
        Require.within(5, "an orbit correction's rate", rateMPerS.norm());
    }

    @Override
    public long validUntilGpsNs() {
        return header.validUntilGpsNs(120);
    }

    /** The corrected position: the broadcast one minus the correction. */
    public Vector3 correctedPositionM(OrbitState broadcast, long atGpsNs) {
        Vector3 along = broadcast.velocityMPerS().unit();
        Vector3 cross = broadcast.positionM().cross(broadcast.velocityMPerS()).unit();
        Vector3 nowM = offsetM.plus(rateMPerS.times(header.rateTimeS(atGpsNs)));
        return broadcast
                .positionM()
                .minus(along.cross(cross).times(nowM.x()))
                .minus(along.times(nowM.y()))
                .minus(cross.times(nowM.z()));
    }
}
