package io.fleetfix.positioning.estimation.sky;

/** Why a signal was not offered to the estimator. */
public enum Exclusion {
    NO_CODE,
    NO_EPHEMERIS,
    UNHEALTHY,
    LOW_ELEVATION,
    WEAK_SIGNAL,
    /** The profile does not use this constellation or band, or a better signal of the satellite took its place. */
    NOT_SELECTED,
    /** The profile takes corrected signals only. */
    NO_CORRECTION,
    NO_FIX
}
