package io.fleetfix.positioning.result;

/** What a solution was really made with. */
public enum Mode {
    /** Orbit and clock corrections. */
    PPP,
    /** A base station's corrections. */
    DGNSS,
    /** The satellites' own messages alone. */
    BROADCAST,
    /** No measurement: the motion model alone. */
    PREDICTED,
    /** No position. */
    NONE
}
