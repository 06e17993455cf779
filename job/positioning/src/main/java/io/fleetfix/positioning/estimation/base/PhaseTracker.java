package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static java.lang.Math.round;

import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.estimation.sky.SignalPolicy;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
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
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Turns a base station's epochs into {@link BasePhases}. Each format reports slips in its own way, and some slips go
 * unreported. This follows every phase from epoch to epoch, and gives one lock time that means the same for all.
 * A phase that an epoch lacks only because it was not due, or its message was lost, is passed on from an earlier one.
 */
public final class PhaseTracker {
    private static final SignalPolicy EVERY_BAND = new SignalPolicy(5, 0, false, 9);

    /** No phase is trusted across a longer gap. A base at 30 s may miss one epoch. */
    static final double MAX_GAP_S = 65;

    /** A stated lock time can be as little as half of the true one (RTCM DF402). */
    private static final double LOCK_MARGIN = 0.45;

    /** A step of the phase beyond its noise, and beyond what the ionosphere and the satellite's clock add in time. */
    private static final double SLIP_M = 0.07;

    private static final double SLIP_M_PER_S = 0.02;

    private final OrbitCache orbits;

    /** The arcs after one more epoch, that epoch as vehicles get it, and what it says of the antenna. */
    public record Result(List<PhaseArc> arcs, BasePhases phases, AntennaStep step) {}

    /**
     * A signal less its model.
     *
     * @param arc the one that the receiver says it continues
     * @param changeM how far the phase has moved since that arc's latest epoch; NaN if that cannot be said
     */
    private record Sample(
            Observation observation,
            long ephemerisGpsNs,
            double wavelengthM,
            double phaseM,
            double codeM,
            @Nullable PhaseArc arc,
            double changeM) {}

    public PhaseTracker(OrbitCache orbits) {
        this.orbits = orbits;
    }

    public Result track(List<PhaseArc> arcs, BaseEpoch base, NavigationData navigation) {
        long gpsNs = base.gpsNs();
        long lastGpsNs = newestGpsNs(arcs);
        Map<Integer, PhaseArc> alive = new TreeMap<>();
        Map<Integer, PhaseArc> known = new TreeMap<>();
        LastHeard heard = new LastHeard();
        for (PhaseArc arc : arcs) {
            known.put(SignalKeys.of(arc.satellite(), Signals.band(arc.signal())), arc);
            if (GpsTime.seconds(gpsNs - arc.gpsNs()) <= MAX_GAP_S) {
                alive.put(SignalKeys.of(arc.satellite(), Signals.band(arc.signal())), arc);
                heard.add(arc.satellite(), arc.gpsNs());
            }
        }
        Predicate<PhaseArc> missedNothing = arc -> arc.gpsNs() == lastGpsNs
                || (arc.gpsNs() == heard.gpsNs(arc.satellite()) && wasSentWithOthers(arc, arcs));
        List<AntennaStep.Change> moves = new ArrayList<>();
        List<Sample> samples = samples(base, navigation, known, missedNothing, lastGpsNs, moves);
        BaseClock clock = new BaseClock(changes(samples), lastGpsNs, gpsNs);
        if (samples.stream().anyMatch(sample -> !Double.isNaN(sample.phaseM()))) {
            alive.replaceAll((key, arc) -> arc.afterClockStep(clock.stepM()));
        }

        Map<Integer, BasePhases.Signal> signals = new TreeMap<>();
        for (Sample sample : samples) {
            PhaseArc arc = advance(sample, hasSlipped(sample, clock, gpsNs) ? null : sample.arc(), gpsNs);
            if (!Double.isNaN(sample.phaseM())) {
                alive.put(key(sample.observation()), arc);
            }
            heard.add(arc.satellite(), gpsNs);
            signals.put(key(sample.observation()), arc.sentAt(gpsNs));
        }
        if (!Double.isNaN(clock.stepM())) {
            alive.forEach((key, arc) -> {
                if (heard.isCurrent(arc.satellite(), arc.gpsNs()) && !Double.isNaN(arc.clockSinceM())) {
                    signals.computeIfAbsent(key, any -> arc.sentAt(gpsNs));
                }
            });
        }
        return new Result(
                List.copyOf(alive.values()),
                BasePhases.of(
                        gpsNs, base.antennaEcefM(), base.station(), base.virtual(), List.copyOf(signals.values())),
                new AntennaStep(moves, GpsTime.seconds(gpsNs - lastGpsNs)));
    }

    private static long newestGpsNs(List<PhaseArc> arcs) {
        long newestGpsNs = 0;
        for (PhaseArc arc : arcs) {
            newestGpsNs = Math.max(newestGpsNs, arc.gpsNs());
        }
        return newestGpsNs;
    }

    /** If a constellation has only a satellite or two, its absence may as well be their loss. */
    private static boolean wasSentWithOthers(PhaseArc arc, List<PhaseArc> arcs) {
        return arcs.stream()
                        .filter(other -> other.gpsNs() == arc.gpsNs())
                        .map(PhaseArc::satellite)
                        .distinct()
                        .count()
                > 2;
    }

    private static List<BaseClock.Change> changes(List<Sample> samples) {
        List<BaseClock.Change> changes = new ArrayList<>(samples.size());
        for (Sample sample : samples) {
            if (sample.arc() != null && !Double.isNaN(sample.changeM())) {
                changes.add(new BaseClock.Change(sample.arc(), sample.changeM()));
            }
        }
        return changes;
    }

    private static boolean hasSlipped(Sample sample, BaseClock clock, long gpsNs) {
        PhaseArc arc = sample.arc();
        return arc != null
                && abs(sample.changeM() - clock.changeM(arc.gpsNs()))
                        > SLIP_M + SLIP_M_PER_S * GpsTime.seconds(gpsNs - arc.gpsNs());
    }

    /** Also adds each phase's change since the last epoch to the moves. */
    private List<Sample> samples(
            BaseEpoch base,
            NavigationData navigation,
            Map<Integer, PhaseArc> arcs,
            Predicate<PhaseArc> missedNothing,
            long lastGpsNs,
            List<AntennaStep.Change> moves) {
        BaseSite site = BaseSite.of(base, navigation);
        Sky sky = new Sky(preferringPhase(base.epoch()), navigation, orbits, EVERY_BAND);
        List<Sample> samples = new ArrayList<>();
        for (Tracked one : sky.above(site.frame(), EVERY_BAND.elevationMaskDeg(), new ArrayList<>())) {
            Sightline sight = one.sight();
            for (Observation signal : one.signals()) {
                double modelM = site.modelM(sight, signal.band());
                double wavelengthM = SPEED_OF_LIGHT_M_PER_S / sight.ephemeris().frequencyHz(signal.band());
                double phaseM = wavelengthM * signal.phaseCycles() - modelM;
                PhaseArc last = arcs.get(key(signal));
                PhaseArc arc = last != null && continues(last, signal, base.gpsNs(), missedNothing) ? last : null;
                double stepM = last == null
                        ? Double.NaN
                        : BaseSite.ephemerisStepM(sight, last.ephemerisGpsNs(), last.gpsNs(), navigation, orbits);
                double changeM = last == null ? Double.NaN : phaseM - last.phaseM() - stepM;
                if (last != null && last.gpsNs() == lastGpsNs && !Double.isNaN(changeM)) {
                    moves.add(new AntennaStep.Change(
                            signal.satellite(),
                            signal.signal(),
                            site.frame().toNed(sight.sightEcef()),
                            changeM,
                            signal.codeM() - modelM - last.codeM() - stepM,
                            wavelengthM,
                            arc != null));
                }
                arc = arc != null && GpsTime.seconds(base.gpsNs() - arc.gpsNs()) <= MAX_GAP_S ? arc : null;
                samples.add(new Sample(
                        signal,
                        sight.ephemeris().gpsNs(),
                        wavelengthM,
                        phaseM,
                        signal.codeM() - modelM,
                        arc,
                        arc == null ? Double.NaN : changeM));
            }
        }
        return samples;
    }

    /** Drops each signal without a phase whose band has another with one. */
    private static Epoch preferringPhase(Epoch epoch) {
        BitSet withPhase = new BitSet();
        List<Observation> kept = new ArrayList<>(epoch.observations());
        for (Observation signal : kept) {
            if (SignalKeys.holds(signal.signal()) && !Double.isNaN(signal.phaseCycles() + signal.codeM())) {
                withPhase.set(key(signal));
            }
        }
        kept.removeIf(signal -> !SignalKeys.holds(signal.signal())
                || (Double.isNaN(signal.phaseCycles()) && withPhase.get(key(signal))));
        return new Epoch(epoch.gpsNs(), kept);
    }

    /** Whether the receiver has kept its lock since the arc's latest epoch. */
    private static boolean continues(PhaseArc arc, Observation signal, long gpsNs, Predicate<PhaseArc> missedNothing) {
        if (!arc.signal().equals(signal.signal())
                || arc.halfCycle() != signal.halfCycle()
                || Double.isNaN(signal.phaseCycles())) {
            return false;
        }
        if (Double.isNaN(signal.lockTimeS())) {
            // RINEX flags only the epoch after a slip, and many converters forget that after a gap.
            return missedNothing.test(arc);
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
                arc == null ? round((sample.phaseM() - sample.codeM()) / sample.wavelengthM()) : arc.removedCycles(),
                sample.wavelengthM(),
                sample.codeM(),
                seen.cn0DbHz(),
                0);
    }

    private static int key(Observation signal) {
        return SignalKeys.of(signal.satellite(), signal.band());
    }
}
