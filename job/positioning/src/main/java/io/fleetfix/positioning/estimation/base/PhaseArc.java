package io.fleetfix.positioning.estimation.base;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.BasePhases;

/**
 * One signal's phase at a base station, for as long as its ambiguity stays the same.
 *
 * @param sinceGpsNs the tag of its first epoch
 * @param gpsNs the tag of its latest epoch, to which the components after this one belong
 * @param statedLockS the receiver's own lock time; NaN if it gives none
 * @param phaseM the phase less the modelled range
 * @param removedCycles whole cycles that are taken off each phase, so that it lies near the code and packs small
 * @param codeM the code less the modelled range
 * @param clockSinceM how far the base's clock has moved from this arc's latest epoch to the base's; NaN if not known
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
        long removedCycles,
        double wavelengthM,
        double codeM,
        double cn0DbHz,
        double clockSinceM) {

    /** After a base's epoch that lacks this phase. */
    PhaseArc afterClockStep(double stepM) {
        return new PhaseArc(
                satellite,
                signal,
                sinceGpsNs,
                gpsNs,
                statedLockS,
                halfCycle,
                ephemerisGpsNs,
                phaseM,
                removedCycles,
                wavelengthM,
                codeM,
                cn0DbHz,
                clockSinceM + stepM);
    }

    /** As vehicles get it with the base's latest epoch, and with that epoch's clock. */
    BasePhases.Signal sentAt(long epochGpsNs) {
        return new BasePhases.Signal(
                satellite,
                signal,
                gpsNs,
                phaseM - removedCycles * wavelengthM + clockSinceM,
                codeM + clockSinceM,
                ephemerisGpsNs,
                cn0DbHz,
                GpsTime.seconds(epochGpsNs - sinceGpsNs),
                halfCycle);
    }
}
