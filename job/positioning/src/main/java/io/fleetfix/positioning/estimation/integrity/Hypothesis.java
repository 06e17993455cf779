package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * One way in which a position may have come about, with a solution that is free of that fault. If the hypothesis is
 * true, the position's error is its separation from that solution, plus that solution's own error.
 *
 * @param prior the probability, for one epoch
 * @param separationNedM from the position to that solution
 * @param marginM more separation, of which only the size is known
 * @param covarianceNedM2 of that solution
 * @param freedom of the Student distribution that overbounds its error. Fewer degrees give heavier tails
 */
public record Hypothesis(
        Fault fault, double prior, Vector3 separationNedM, Margin marginM, Matrix3 covarianceNedM2, int freedom) {
    /** For a sigma that has been learnt from many residuals. Real errors have heavier tails than normal ones. */
    public static final int FREEDOM = 20;

    /** What has gone wrong. {@code --explain} gives these names, in lower case. */
    public enum Fault {
        NONE,
        SATELLITES,
        MOST_RANGES,
        CONSTELLATION,
        IONOSPHERE,
        INTEGERS,
        PROVIDER,
        WHEELS,
        ALL_SIGNALS
    }

    /** A distance in no particular direction. */
    public record Margin(double horizontalM, double verticalM) {
        public static final Margin NONE = new Margin(0, 0);

        public static Margin of(Vector3 nedM) {
            return new Margin(sqrt(square(nedM.x()) + square(nedM.y())), abs(nedM.z()));
        }

        public Margin plus(Margin other) {
            return new Margin(horizontalM + other.horizontalM, verticalM + other.verticalM);
        }
    }

    /** That the position has only this error. */
    public static Hypothesis faultFree(Matrix3 covarianceNedM2) {
        return new Hypothesis(Fault.NONE, 1, Vector3.ZERO, Margin.NONE, covarianceNedM2, FREEDOM);
    }

    /** Another hypothesis with the same fault-free error, and this much more separation. */
    Hypothesis with(Fault other, double otherPrior, Margin moreM) {
        return new Hypothesis(other, otherPrior, separationNedM, marginM.plus(moreM), covarianceNedM2, freedom);
    }

    /** The same with this prior, and with at least this margin. */
    Hypothesis reaching(double otherPrior, Margin leastM) {
        Margin largerM = new Margin(
                max(marginM.horizontalM(), leastM.horizontalM()), max(marginM.verticalM(), leastM.verticalM()));
        return new Hypothesis(fault, otherPrior, separationNedM, largerM, covarianceNedM2, freedom);
    }

    /** Another one, whose solution also has an error of this sigma and direction. */
    Hypothesis withError(Fault other, double otherPrior, Vector3 sigmaNedM) {
        return new Hypothesis(
                other,
                otherPrior,
                separationNedM,
                marginM,
                covarianceNedM2.plus(Matrix3.outer(sigmaNedM, sigmaNedM), 1),
                freedom);
    }
}
