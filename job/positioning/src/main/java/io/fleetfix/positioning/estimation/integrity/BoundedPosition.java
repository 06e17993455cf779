package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/** A position with what is known of its error. */
public record BoundedPosition(Vector3 ecefM, Matrix3 covarianceNedM2, ProtectionLevels levels) {
    /** This share of the way to another position. Mixing the bounds alike holds for any correlation of the two. */
    public BoundedPosition towards(BoundedPosition other, double share) {
        return new BoundedPosition(
                ecefM.plus(other.ecefM.minus(ecefM).times(share)),
                Matrix3.ZERO.plus(covarianceNedM2, 1 - share).plus(other.covarianceNedM2, share),
                levels.each(other.levels, (own, theirs) -> own.towards(theirs, share)));
    }

    /** The same, with the other's levels and the distance to it wherever that is the tighter bound. */
    public BoundedPosition orAsSeenFrom(BoundedPosition other, LocalFrame frame) {
        Hypothesis.Margin apartM = Hypothesis.Margin.of(frame.toNed(other.ecefM.minus(ecefM)));
        return with(levels.min(other.levels.plus(apartM)));
    }

    public BoundedPosition with(ProtectionLevels others) {
        return new BoundedPosition(ecefM, covarianceNedM2, others);
    }
}
