package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static java.lang.Math.round;

import io.fleetfix.positioning.estimation.sky.SignalPolicy;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.SignalKeys;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Turns a base station's epochs into {@link BasePhases}. Each format reports slips in its own way, and some slips go
 * unreported. This follows every phase from epoch to epoch, and gives one lock time that means the same for all.
 */
public final class PhaseTracker {
    private static final SignalPolicy EVERY_BAND = new SignalPolicy(5, 0, false, 9);

    /** No phase is trusted across a longer gap. A base at 30 s may miss one epoch. */
    private static final double MAX_GAP_S = 65;

    /** A stated lock time can be as little as half of the true one (RTCM DF402). */
    private static final double LOCK_MARGIN = 0.45;

    /** A step of the phase beyond its noise, and beyond what the ionosphere and the satellite's clock add in time. */
    private static final double SLIP_M = 0.07;

    private static final double SLIP_M_PER_S = 0.02;

    private final OrbitCache orbits;

    /** The arcs after one more epoch, and that epoch as vehicles get it. */
    public record Result(List<PhaseArc> arcs, BasePhases phases) {}

    /** A signal less its model, with the arc that the receiver says it continues. */
    private record Sample(
            Observation observation,
            long ephemerisGpsNs,
            double wavelengthM,
            double phaseM,
            double codeM,
            @Nullable PhaseArc arc) {

        /** How far the phase has moved since the given epoch; NaN if that cannot be said. */
        double stepM(long sinceGpsNs) {
            return arc == null || arc.gpsNs() != sinceGpsNs || arc.ephemerisGpsNs() != ephemerisGpsNs
                    ? Double.NaN
                    : phaseM - arc.phaseM();
        }
    }

    public PhaseTracker(OrbitCache orbits) {
        this.orbits = orbits;
    }

    public Result track(List<PhaseArc> arcs, BaseEpoch base, NavigationData navigation) {
        long gpsNs = base.gpsNs();
        long lastGpsNs = arcs.stream().mapToLong(PhaseArc::gpsNs).max().orElse(0);
        Map<Integer, PhaseArc> alive = new TreeMap<>();
        for (PhaseArc arc : arcs) {
            if (GpsTime.seconds(gpsNs - arc.gpsNs()) <= MAX_GAP_S) {
                alive.put(SignalKeys.of(arc.satellite(), Signals.band(arc.signal())), arc);
            }
        }
        List<Sample> samples = samples(base, navigation, alive, lastGpsNs);
        // The base stands still, so all its phases move by its clock's step alone.
        double[] stepsM = samples.stream()
                .mapToDouble(sample -> sample.stepM(lastGpsNs))
                .filter(Double::isFinite)
                .toArray();
        double clockStepM = stepsM.length < 3 ? Double.NaN : Median.of(stepsM, stepsM.length);
        double slipM = SLIP_M + SLIP_M_PER_S * GpsTime.seconds(gpsNs - lastGpsNs);

        List<BasePhases.Signal> signals = new ArrayList<>(samples.size());
        for (Sample sample : samples) {
            Observation seen = sample.observation();
            boolean stepped = abs(sample.stepM(lastGpsNs) - clockStepM) > slipM;
            PhaseArc arc = advance(sample, stepped ? null : sample.arc(), gpsNs);
            if (!Double.isNaN(sample.phaseM())) {
                alive.put(key(seen), arc);
            }
            signals.add(new BasePhases.Signal(
                    seen.satellite(),
                    seen.signal(),
                    sample.phaseM() - arc.removedCycles() * sample.wavelengthM(),
                    sample.codeM(),
                    sample.ephemerisGpsNs(),
                    seen.cn0DbHz(),
                    GpsTime.seconds(gpsNs - arc.sinceGpsNs()),
                    seen.halfCycle()));
        }
        return new Result(
                List.copyOf(alive.values()), BasePhases.of(gpsNs, base.antennaEcefM(), base.station(), signals));
    }

    private List<Sample> samples(
            BaseEpoch base, NavigationData navigation, Map<Integer, PhaseArc> arcs, long lastGpsNs) {
        BaseSite site = BaseSite.of(base, navigation);
        Sky sky = new Sky(preferringPhase(base.epoch()), navigation, orbits, EVERY_BAND);
        List<Sample> samples = new ArrayList<>();
        for (Tracked one : sky.above(site.frame(), EVERY_BAND.elevationMaskDeg(), new ArrayList<>())) {
            for (Observation signal : one.signals()) {
                double modelM = site.modelM(one.sight(), signal.band());
                double wavelengthM =
                        SPEED_OF_LIGHT_M_PER_S / one.sight().ephemeris().frequencyHz(signal.band());
                PhaseArc arc = arcs.get(key(signal));
                samples.add(new Sample(
                        signal,
                        one.sight().ephemeris().gpsNs(),
                        wavelengthM,
                        wavelengthM * signal.phaseCycles() - modelM,
                        signal.codeM() - modelM,
                        arc != null && continues(arc, signal, base.gpsNs(), lastGpsNs) ? arc : null));
            }
        }
        return samples;
    }

    /** Drops each signal without a phase whose band has another with one. */
    private static Epoch preferringPhase(Epoch epoch) {
        BitSet withPhase = new BitSet();
        List<Observation> known = epoch.observations().stream()
                .filter(signal -> SignalKeys.holds(signal.signal()))
                .toList();
        known.stream()
                .filter(signal -> !Double.isNaN(signal.phaseCycles() + signal.codeM()))
                .forEach(signal -> withPhase.set(key(signal)));
        return new Epoch(
                epoch.gpsNs(),
                known.stream()
                        .filter(signal -> !Double.isNaN(signal.phaseCycles()) || !withPhase.get(key(signal)))
                        .toList());
    }

    /** Whether the receiver has kept its lock since the arc's latest epoch. */
    private static boolean continues(PhaseArc arc, Observation signal, long gpsNs, long lastGpsNs) {
        if (!arc.signal().equals(signal.signal())
                || arc.halfCycle() != signal.halfCycle()
                || Double.isNaN(signal.phaseCycles())) {
            return false;
        }
        if (Double.isNaN(signal.lockTimeS())) {
            // RINEX flags only the epoch after a slip, and many converters forget that after a gap.
            return arc.gpsNs() == lastGpsNs;
        }
        boolean fell = signal.lockTimeS() < arc.statedLockS();
        return !fell && signal.lockTimeS() >= LOCK_MARGIN * min(MAX_GAP_S, GpsTime.seconds(gpsNs - arc.gpsNs()));
    }

    private static PhaseArc advance(Sample sample, @Nullable PhaseArc arc, long gpsNs) {
        Observation seen = sample.observation();
        return new PhaseArc(
                seen.satellite(),
                seen.signal(),
                arc == null ? gpsNs : arc.sinceGpsNs(),
                gpsNs,
                seen.lockTimeS(),
                seen.halfCycle(),
                sample.ephemerisGpsNs(),
                sample.phaseM(),
                arc == null ? round((sample.phaseM() - sample.codeM()) / sample.wavelengthM()) : arc.removedCycles());
    }

    private static int key(Observation signal) {
        return SignalKeys.of(signal.satellite(), signal.band());
    }
}
