package io.fleetfix.positioning.estimation.kalman;

/** Owns some of a filter's states, with their dynamics and their lifetime. An instance serves one epoch. */
public interface StateBlock {
    /** Names the states that this epoch needs. A stored state that no block names or keeps is forgotten. */
    void declare(StateLayout layout);

    /** Carries the states from the last epoch to this one, and starts those that are new. */
    void predict(Gaussian x);

    /** After every block has predicted: takes from the measurements what no dynamics foresee, such as a clock jump. */
    default void align(Gaussian x) {}
}
