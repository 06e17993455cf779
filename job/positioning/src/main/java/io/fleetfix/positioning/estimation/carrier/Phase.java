package io.fleetfix.positioning.estimation.carrier;

import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.PhaseReport;
import org.jspecify.annotations.Nullable;

/** One signal's phase during one epoch: what was measured, the arc that it may continue, and what has been found out. */
final class Phase {
    /** A phase that has just begun has not shown that it is sound. */
    static final double NEW_MISFIT = 2;

    final SatelliteTrack track;
    final CarrierRange.Signal signal;
    private final int key;

    /** Null for a phase that starts a new ambiguity. */
    @Nullable
    Arc arc;

    /** Whether it may have slipped since its arc was last measured. */
    boolean suspect;

    /** How much its model has grown by a change of provider, issue or ephemeris; NaN if there was none. */
    double stepM = Double.NaN;

    /** The noise and multipath of receiver and provider, as this vehicle has shown them to be. */
    double noiseM2;

    double misfit = NEW_MISFIT;

    /** Whether the part of that noise which lasts has a state of its own. */
    boolean hasMultipathState;

    /** The phase less what the states make of it. */
    double residualM;

    /** Its integer in this epoch; NaN if it has none. */
    double cycles = Double.NaN;

    Phase(SatelliteTrack track, CarrierRange.Signal signal, @Nullable Arc arc) {
        this.track = track;
        this.signal = signal;
        this.arc = arc;
        key = Arc.key(track.satellite, signal.observation().band());
    }

    int key() {
        return key;
    }

    int clock() {
        return signal.correction().clock();
    }

    boolean isHalfCycle() {
        return signal.observation().halfCycle() || signal.correction().halfCycle();
    }

    /** Whether it goes on from the last update with the same ambiguity. */
    boolean isSound() {
        return arc != null && !suspect;
    }

    boolean isReissued() {
        return !Double.isNaN(stepM);
    }

    /** How much it has changed since its arc, for an antenna that is at this offset from the linearisation point. */
    double changeM(Vector3 offsetNedM) {
        return phaseM(offsetNedM)
                + (isReissued() ? stepM : 0)
                - requireNonNull(arc).phaseM();
    }

    double heldCycles() {
        return arc == null || suspect || isReissued() || track.pivot ? Double.NaN : arc.heldCycles();
    }

    PhaseReport report() {
        return new PhaseReport(residualM, !Double.isNaN(cycles) ? "fixed" : isHalfCycle() ? "half_cycle" : "float");
    }

    Arc after(Vector3 offsetNedM) {
        CarrierRange.PhaseCorrection correction = signal.correction();
        return new Arc(
                signal.observation().signal(),
                0,
                isHalfCycle(),
                new Arc.Correction(correction.valueM(), correction.issue(), correction.gpsNs()),
                phaseM(offsetNedM),
                (float) (noiseM2 + track.seen().errors().whiteM2()),
                (float) residualM,
                (float) misfit,
                cycles);
    }

    private double phaseM(Vector3 offsetNedM) {
        CarrierRange range = track.seen();
        return signal.phaseM() + range.sightNed().dot(offsetNedM) + range.troposphereByHeight() * offsetNedM.z();
    }
}
