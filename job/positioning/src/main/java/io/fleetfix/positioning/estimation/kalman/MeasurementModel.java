package io.fleetfix.positioning.estimation.kalman;

/** Turns one input into rows over the states. An instance serves one epoch. */
public interface MeasurementModel {
    /** Gives the rows, linearised at the prediction. It is called again if another model's rows are withdrawn. */
    void measure(Gaussian x, Measurements out);

    /** Whether its rows check each other, with these weights for all rows. If not, they are withdrawn, and it is not asked again. */
    default boolean isCorroborated(double[] weights) {
        return true;
    }

    /** Scales its rows' weights down to the share of their information that is new in this epoch. */
    default void discount(double[] weights) {}
}
