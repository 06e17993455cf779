package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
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

    /** What has gone wrong. */
    public enum Fault {
        NONE,
        SATELLITES,
        CONSTELLATION,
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
}
