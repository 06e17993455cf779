package io.fleetfix.positioning.estimation.base;

import io.fleetfix.positioning.gnss.Satellite;

/**
 * One signal's phase at a base station, for as long as its ambiguity stays the same.
 *
 * @param sinceGpsNs the tag of its first epoch
 * @param gpsNs the tag of its latest epoch, to which the components after this one belong
 * @param statedLockS the receiver's own lock time; NaN if it gives none
 * @param phaseM the phase less the modelled range
 * @param removedCycles whole cycles that are taken off each phase, so that it lies near the code and packs small
 */
public record PhaseArc(
        Satellite satellite,
        String signal,
        long sinceGpsNs,
        long gpsNs,
        double statedLockS,
        boolean halfCycle,
        long ephemerisGpsNs,
        double phaseM,
        long removedCycles) {}
