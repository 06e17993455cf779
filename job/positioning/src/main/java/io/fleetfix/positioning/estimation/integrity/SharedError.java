package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * An error that moves all ranges together, such as a base's offset or a spoofer's step. No solution is free of it, so it
 * is a part of every hypothesis.
 *
 * @param fault the cause of its largest part
 * @param marginM more offset, of which only the size is known
 * @param covarianceNedM2 of what is not known of it
 */
public record SharedError(
        Hypothesis.Fault fault, Vector3 offsetNedM, Hypothesis.Margin marginM, Matrix3 covarianceNedM2) {

    public static final SharedError NONE =
            new SharedError(Hypothesis.Fault.NONE, Vector3.ZERO, Hypothesis.Margin.NONE, Matrix3.ZERO);

    /** With another such fault that has been seen. */
    SharedError plus(Hypothesis.Fault other, Hypothesis.Margin moreM) {
        if (moreM.equals(Hypothesis.Margin.NONE)) {
            return this;
        }
        boolean larger = square(moreM.horizontalM()) + square(moreM.verticalM())
                > meanSquareNedM2().trace();
        return new SharedError(larger ? other : fault, offsetNedM, marginM.plus(moreM), covarianceNedM2);
    }

    /** The same position with this error in its sigmas. Its levels have it from their {@link RiskBudget}. */
    public BoundedPosition inSigmasOf(BoundedPosition position) {
        return fault == Hypothesis.Fault.NONE
                ? position
                : new BoundedPosition(
                        position.ecefM(), position.covarianceNedM2().plus(meanSquareNedM2(), 1), position.levels());
    }

    private Matrix3 meanSquareNedM2() {
        double horizontalM2 = square(marginM.horizontalM()) / 2;
        return covarianceNedM2
                .plus(Matrix3.outer(offsetNedM, offsetNedM), 1)
                .plus(Matrix3.ofDiagonal(horizontalM2, horizontalM2, square(marginM.verticalM())), 1);
    }
}
