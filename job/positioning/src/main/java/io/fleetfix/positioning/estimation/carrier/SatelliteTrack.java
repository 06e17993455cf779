package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One satellite during one epoch: what is remembered of it, and what was measured. */
final class SatelliteTrack {
    final Satellite satellite;

    /** Null for a satellite that is new. */
    final @Nullable SatelliteArcs before;

    /** Null for a satellite that is only remembered. */
    final @Nullable CarrierRange range;

    /** Since it was last measured in an update. */
    final double elapsedS;

    /** The signals in use, with or without a phase: first bands first. */
    final List<CarrierRange.Signal> signals = new ArrayList<>(2);

    final List<Phase> phases = new ArrayList<>(2);

    /** Arcs that have no phase in this epoch, and keep their ambiguities. */
    final List<Arc> idle = new ArrayList<>(0);

    /** What the code filter made of its signals. */
    List<SignalUse> uses = List.of();

    /** The slant delay's expected change, the variance of that, and how far two phases lay from it; NaN if they do not say. */
    double forecastM;

    double forecastM2;
    double surpriseM = Double.NaN;

    /** The steady sigma of its slant delay, under a local provider. */
    double ionosphereSigmaM;

    double noiseFactor;

    /** One of its phases was suspect, and its slip is what the band's clock took up. */
    boolean pivot;

    SatelliteTrack(Satellite satellite, @Nullable SatelliteArcs before, @Nullable CarrierRange range, double stepS) {
        this.satellite = satellite;
        this.before = before;
        this.range = range;
        elapsedS = stepS + (before == null ? 0 : before.idleS());
        noiseFactor = before == null ? 1 : before.noiseFactor();
    }

    CarrierRange seen() {
        return requireNonNull(range);
    }

    /** The ratio of slant to vertical ionospheric delay. */
    double slant() {
        return Ionosphere.slant(seen().sinElevation());
    }

    /** For the signal with this index. The code filter may have taken another of that band, or a neighbouring band. */
    SignalUse use(int index) {
        return uses.get(min(index, uses.size() - 1));
    }

    boolean hasTwoCodes() {
        return signals.size() > 1 || (before != null && before.twoCodes());
    }

    /** Whether its phases may not show how the ionosphere has changed. */
    boolean isInterrupted() {
        boolean any = pivot;
        for (Phase phase : phases) {
            any |= phase.suspect;
        }
        return any;
    }

    void suspectAll() {
        phases.forEach(phase -> phase.suspect = phase.arc != null);
    }

    /** What to remember after an update that put the antenna at this offset. */
    SatelliteArcs after(Vector3 offsetNedM, Tuning tuning) {
        List<Arc> arcs = new ArrayList<>(idle);
        phases.forEach(phase -> arcs.add(phase.after(offsetNedM)));
        if (range == null) {
            SatelliteArcs old = requireNonNull(before);
            return new SatelliteArcs(
                    satellite,
                    (float) elapsedS,
                    old.windUpCycles(),
                    old.ephemerisGpsNs(),
                    old.ionosphereSigmaM(),
                    old.ionosphereGpsNs(),
                    old.trend(),
                    old.noiseFactor(),
                    old.twoCodes(),
                    arcs);
        }
        IonosphereTrend trend = before == null ? IonosphereTrend.start(slant(), tuning.ionosphere()) : before.trend();
        return new SatelliteArcs(
                satellite,
                0,
                (float) range.windUpCycles(),
                range.sight().ephemeris().gpsNs(),
                (float) ionosphereSigmaM,
                range.ionosphereGpsNs(),
                trend.after(forecastM, isInterrupted() ? Double.NaN : surpriseM, elapsedS, slant(), tuning.slips()),
                (float) noiseFactor,
                hasTwoCodes(),
                arcs);
    }
}
