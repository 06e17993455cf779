package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.sky.CarrierModel;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Chooses an epoch's satellites and signals, and pairs each phase with its arc. State is capped, so the clearest come first. */
final class SignalSelector {
    /** Without a local provider, states outlast a tunnel, but not the time from one drive to the next. */
    static final double MAX_IDLE_S = 180;

    /** The satellites' states. Their covariance takes most of a vehicle's 32 kB, and an update's time grows with their cube. */
    private static final int MAX_STATES = 68;

    private static final double UPPER_FROM_HZ = 1.5e9;

    /** Bands by preference. Those that precise clocks refer to come first, since only they have no drifting bias. */
    private static final Map<Constellation, String> BANDS =
            new EnumMap<>(Map.of(Constellation.GALILEO, "15786", Constellation.BEIDOU, "216578"));

    private static final String USUAL_BANDS = "12563";

    /** On L2, every GPS satellite has W, and so all its ambiguities can be compared. */
    private static final String TRACKING = "CWILQXSBDPZ";

    private final CarrierEpoch epoch;
    private final CarrierModel model;
    private final OrbitCache orbits;

    /** A new satellite is taken to be as noisy as the others: they share the antenna and the provider. */
    private final double usualFactor;

    /** NaN if the receiver gives no strengths. */
    private final double clearDbHz;

    /** A satellite with its first two signals, or one further signal of it. */
    private record Candidate(SatelliteTrack track, CarrierRange.@Nullable Signal further, double rank) {}

    private SignalSelector(CarrierEpoch epoch, CarrierModel model, OrbitCache orbits) {
        this.epoch = epoch;
        this.model = model;
        this.orbits = orbits;
        clearDbHz = clearDbHz(epoch.input().epoch().observations());
        usualFactor = usualFactor(epoch);
    }

    private static double usualFactor(CarrierEpoch epoch) {
        CarrierState last = epoch.last();
        List<SatelliteArcs> known = last == null || epoch.isNewProvider()
                ? List.of()
                : last.update().satellites();
        double[] factors = new double[known.size()];
        Arrays.setAll(factors, i -> known.get(i).noiseFactor());
        return known.isEmpty() ? 1 : Median.ofKnown(factors);
    }

    private double clearDbHz(List<Observation> signals) {
        double[] strengths = new double[signals.size()];
        int count = 0;
        for (Observation signal : signals) {
            if (signal.cn0DbHz() > 0) {
                strengths[count++] = signal.cn0DbHz();
            }
        }
        Arrays.sort(strengths, 0, count);
        return count == 0
                ? Double.NaN
                : strengths[(int) (count * (1 - epoch.tuning().ranking().clearShare()))];
    }

    /** Fills the epoch's tracks, the clearest first. What states are then left go to their phases' multipath. */
    static void select(CarrierEpoch epoch, CarrierModel model, OrbitCache orbits) {
        SignalSelector selector = new SignalSelector(epoch, model, orbits);
        List<Candidate> candidates = selector.candidates();
        candidates.sort((one, other) -> Double.compare(one.rank(), other.rank()));
        int free = MAX_STATES;
        for (Candidate candidate : candidates) {
            SatelliteTrack track = candidate.track();
            if (candidate.further() == null && selector.states(track) <= free) {
                free -= selector.states(track);
                epoch.tracks().add(track);
            } else if (candidate.further() != null && free > 0 && epoch.tracks().contains(track)) {
                free--;
                selector.use(track, candidate.further());
            }
        }

        for (SatelliteTrack track : epoch.tracks()) {
            for (Phase phase : track.phases) {
                phase.hasMultipathState = epoch.isLocal() && free-- > 0;
            }
        }
        epoch.tracks().sort((one, other) -> one.satellite.compareTo(other.satellite));
    }

    private int states(SatelliteTrack track) {
        return 1 + track.phases.size() + track.idle.size() + (!epoch.isLocal() && track.hasTwoCodes() ? 1 : 0);
    }

    private List<Candidate> candidates() {
        List<SatelliteArcs> remembered =
                epoch.last() == null ? List.of() : epoch.last().update().satellites();
        @Nullable SatelliteArcs[] unseenByIndex = new SatelliteArcs[Satellite.COUNT];
        for (SatelliteArcs one : remembered) {
            unseenByIndex[one.satellite().index()] = one;
        }
        BySatellite<SignalUse> uses = new BySatellite<>(
                epoch.input().code().signals(), use -> use.range().satellite());
        BySatellite<Observation> observations =
                new BySatellite<>(epoch.input().epoch().observations(), Observation::satellite);
        List<Candidate> candidates =
                new ArrayList<>(epoch.input().code().signals().size());
        for (Tracked tracked : epoch.input().sky().tracked()) {
            Satellite satellite = tracked.sight().satellite();
            List<SignalUse> used = uses.of(satellite);
            List<Observation> signals = observations.of(satellite);
            signals.removeIf(one -> !(one.codeM() > 0) || one.cn0DbHz() < leastDbHz(one));
            if (!used.isEmpty()
                    && !signals.isEmpty()
                    && !isReflected(used)
                    && propose(
                            tracked.sight().from(epoch.frame().originEcefM()),
                            signals,
                            used,
                            unseenByIndex[satellite.index()],
                            candidates)) {
                unseenByIndex[satellite.index()] = null;
            }
        }
        for (SatelliteArcs unseen : remembered) {
            if (unseenByIndex[unseen.satellite().index()] == null) {
                continue;
            }
            SatelliteTrack track = new SatelliteTrack(unseen.satellite(), unseen, null, epoch.stepS());
            keepIdleArcs(track);
            if (!track.idle.isEmpty()) {
                candidates.add(new Candidate(
                        track,
                        null,
                        epoch.tuning().ranking().incumbency()
                                * track.idle.get(0).varianceM2()));
            }
        }
        return candidates;
    }

    /** A semi-codeless signal always looks weak. */
    private double leastDbHz(Observation signal) {
        return signal.signal().charAt(1) == 'W'
                ? epoch.tuning().ranking().leastCodelessDbHz()
                : epoch.tuning().ranking().leastDbHz();
    }

    private boolean isReflected(List<SignalUse> uses) {
        for (SignalUse use : uses) {
            if ((use.range().corrected() || !epoch.isLocal())
                    && abs(use.residualM())
                            > max(
                                    epoch.tuning().ranking().reflectedM(),
                                    epoch.tuning().ranking().reflectedSigmas() * use.sigmaM())) {
                return true;
            }
        }
        return false;
    }

    private boolean propose(
            Sightline sight,
            List<Observation> observations,
            List<SignalUse> uses,
            @Nullable SatelliteArcs before,
            List<Candidate> candidates) {
        observations.removeIf(one -> !(sight.ephemeris().frequencyHz(one.band()) > 0));
        CarrierRange range = model.range(sight, observations, before == null ? 0 : before.windUpCycles());
        List<CarrierRange.Signal> signals = range == null ? List.of() : bestOfEachBand(range.signals(), before);
        if (signals.isEmpty()) {
            return false;
        }
        SatelliteTrack track = new SatelliteTrack(sight.satellite(), before, range, epoch.stepS());
        track.uses = uses;
        if (before == null || epoch.isNewProvider()) {
            track.noiseFactor = usualFactor;
        }
        int first = min(2, signals.size());
        for (int i = 0; i < first; i++) {
            use(track, signals.get(i));
        }
        keepIdleArcs(track);
        double rank = rank(track);
        candidates.add(new Candidate(track, null, rank));
        for (int i = first; i < signals.size(); i++) {
            candidates.add(new Candidate(
                    track, signals.get(i), epoch.tuning().ranking().thirdBand() * rank));
        }
        return true;
    }

    /** A global provider's biases hold for one signal near 1.6 GHz and one near 1.2 GHz. A local one's serve every band. */
    private List<CarrierRange.Signal> bestOfEachBand(List<CarrierRange.Signal> all, @Nullable SatelliteArcs before) {
        if (all.size() < 2) {
            return all;
        }
        // Each preference is worked out once, and carries its signal's place through the sort.
        int[] order = new int[all.size()];
        for (int i = 0; i < order.length; i++) {
            order[i] = preference(all.get(i), before) * Epoch.MAX_SIGNALS + i;
        }
        Arrays.sort(order);
        List<CarrierRange.Signal> best = new ArrayList<>(3);
        int taken = 0;
        for (int ranked : order) {
            CarrierRange.Signal signal = all.get(ranked % Epoch.MAX_SIGNALS);
            int place = 1 << (epoch.isLocal() ? signal.observation().band() : side(signal.frequencyHz()));
            if ((taken & place) == 0) {
                best.add(signal);
                taken |= place;
            }
        }
        if (!epoch.isLocal()) {
            best.sort(Comparator.comparingInt(signal -> side(signal.frequencyHz())));
        }
        return best;
    }

    private static int side(double frequencyHz) {
        return frequencyHz > UPPER_FROM_HZ ? 0 : 1;
    }

    /** Lower is better: one with a phase, then the one that has an arc, then by band and tracking code. */
    private static int preference(CarrierRange.Signal signal, @Nullable SatelliteArcs before) {
        Observation observation = signal.observation();
        Arc arc = before == null ? null : before.on(observation.band());
        int band = BANDS.getOrDefault(observation.satellite().constellation(), USUAL_BANDS)
                .indexOf(observation.signal().charAt(0));
        return (Double.isNaN(signal.phaseM()) ? 1 << 10 : 0)
                | (arc != null && arc.signal().equals(observation.signal()) ? 0 : 1 << 9)
                | (band & 15) << 5
                | (signal.correction().sameCode() ? 0 : 1 << 4)
                | (TRACKING.indexOf(observation.signal().charAt(1)) & 15);
    }

    /** The variance of one of its phases, made worse by all that makes the satellite less useful. */
    private double rank(SatelliteTrack track) {
        if (track.phases.isEmpty()) {
            return 1;
        }
        Phase first = track.phases.get(0);
        boolean fixable = first.signal.group() != CarrierRange.Signal.NO_INTEGER
                && (track.satellite.constellation() != Constellation.GLONASS
                        || (epoch.last() != null
                                && epoch.last().update().glonass().known()));
        return (first.noiseM2
                        + epoch.tuning().ranking().driftS()
                                * track.seen().errors().walkM2PerS())
                * (1 + first.signal.codeBiasM2())
                * (track.phases.size() > 1
                        ? 1
                        : epoch.isLocal()
                                ? epoch.tuning().ranking().oneLocalBand()
                                : epoch.tuning().ranking().oneGlobalBand())
                * (fixable || !epoch.isLocal() ? 1 : epoch.tuning().ranking().unfixable())
                * (track.before == null ? epoch.tuning().ranking().incumbency() : 1);
    }

    private void use(SatelliteTrack track, CarrierRange.Signal signal) {
        track.signals.add(signal);
        if (Double.isNaN(signal.phaseM())) {
            return;
        }
        Observation observation = signal.observation();
        Arc arc = track.before == null ? null : track.before.on(observation.band());
        Phase phase = new Phase(
                track, signal, arc != null && arc.signal().equals(observation.signal()) && isKept(arc) ? arc : null);
        // A semi-codeless signal looks weak even under a clear sky. Its satellite's first signal shows what is in the
        // way.
        double openDbHz =
                (observation.signal().charAt(1) == 'W' ? track.signals.get(0).observation() : observation).cn0DbHz();
        double cn0DbHz = epoch.isLocal() ? observation.cn0DbHz() : openDbHz;
        phase.noiseM2 = epoch.noise().phaseFactor()
                * track.noiseFactor
                * (epoch.tuning()
                                .phases()
                                .varianceM2(
                                        cn0DbHz,
                                        track.seen().sinElevation(),
                                        epoch.isLocal() ? clearDbHz - openDbHz : Double.NaN)
                        + signal.correction().noiseM2());
        track.phases.add(phase);
        if (phase.arc != null) {
            compare(phase, phase.arc, requireNonNull(epoch.last()));
        }
    }

    /** What receiver and provider say of the time since the arc's last phase. */
    private void compare(Phase phase, Arc arc, CarrierState last) {
        CarrierRange.PhaseCorrection correction = phase.signal.correction();
        if (epoch.isNewProvider() || correction.issue() != arc.correction().issue()) {
            phase.stepM = correction.valueM()
                    + ephemerisStepM(phase.track)
                    - arc.correction().valueM();
            // An older correction has drifted too far for its step to be known.
            phase.arc = phase.isReissued() && arc.idleS() == 0 ? arc : null;
        }
        phase.suspect = phase.arc != null
                && (arc.idleS() > 0
                        || last.way().interrupted()
                        || last.hasSlipped(phase.key())
                        || phase.isHalfCycle() != arc.halfCycle()
                        || (!epoch.isNewProvider()
                                && correction.lockedSinceGpsNs()
                                        > arc.correction().gpsNs() + 2 * BasePhases.SAME_EPOCH_NS));
    }

    /** How much longer the broadcast range is than by the ephemeris of the last update; NaN if that is gone. */
    private double ephemerisStepM(SatelliteTrack track) {
        Sightline sight = track.seen().sight();
        long wasGpsNs = requireNonNull(track.before).ephemerisGpsNs();
        Ephemeris was = wasGpsNs == sight.ephemeris().gpsNs()
                ? sight.ephemeris()
                : epoch.input()
                        .navigation()
                        .withTime(track.satellite, sight.transmitGpsNs() - GpsTime.nanos(track.elapsedS), wasGpsNs);
        if (was == null) {
            return Double.NaN;
        }
        OrbitState state = sight.stateBy(was, orbits);
        return sight.rangeM() - sight.distanceM(state.positionM()) + state.clockM();
    }

    private boolean isKept(Arc arc) {
        return arc.idleS() + epoch.stepS() <= MAX_IDLE_S;
    }

    /** Under a local provider an ambiguity is soon found again, and is not worth a state. */
    private void keepIdleArcs(SatelliteTrack track) {
        if (track.before == null || epoch.isLocal() || epoch.isNewProvider()) {
            return;
        }
        for (Arc arc : track.before.arcs()) {
            int side = side(Signals.frequencyHz(track.satellite.constellation(), arc.band(), 0));
            if (isKept(arc) && track.phases.stream().noneMatch(phase -> side(phase.signal.frequencyHz()) == side)) {
                track.idle.add(arc.idle(epoch.stepS()));
            }
        }
    }
}
