package io.fleetfix.positioning.result;

/** How far a solution rests on carrier phase. */
public enum Carrier {
    /** On phases whose ambiguities are fixed to integers. */
    FIXED,
    /** On phases whose ambiguities are estimated as real numbers. */
    FLOAT,
    /** On no ambiguity: a code solution, a prediction, or no position. */
    NONE
}
