package io.fleetfix.positioning.estimation.code;

/** A set of signals, error models and process noise. */
public enum Profile {
    /** For city streets. */
    DEFAULT,
    /** As in the DiagRAPS papers. */
    PAPER
}
