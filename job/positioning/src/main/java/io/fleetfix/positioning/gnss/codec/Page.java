package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.Satellite;

/** The data bits of one subframe, word or string of a navigation message, which wait for the rest of their ephemeris. */
public record Page(Satellite satellite, int number, byte[] bits) {}
