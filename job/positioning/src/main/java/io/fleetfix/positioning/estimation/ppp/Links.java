package io.fleetfix.positioning.estimation.ppp;

import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.sky.PreciseRange;
import io.fleetfix.positioning.estimation.sky.PreciseRanges;
import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Chooses the satellites and signals of an update. State is capped, so the most useful come first. */
final class Links {
    /** Bands by preference. Those that precise clocks refer to come first, since only they have no drifting bias. */
    private static final Map<Constellation, String> BANDS =
            Map.of(Constellation.GALILEO, "15786", Constellation.BEIDOU, "216578");

    private static final String USUAL_BANDS = "12563";

    /** On L2, every GPS satellite has W, and so all its ambiguities can be compared. */
    private static final String TRACKING = "CWILQXSBDPZ";

    private static final int MAX_SATELLITES = 22;

    /** A satellite gives up its place only to one that is this much higher, in the sine of the elevation. */
    private static final double HYSTERESIS = 0.5;

    /** After so long without its signal, a channel makes way for another one. */
    private static final double SWITCH_AFTER_S = 20;

    private static final Comparator<Observation> BEST_FIRST = Comparator.<Observation, Boolean>comparing(
                    signal -> Double.isNaN(signal.phaseCycles()))
            .thenComparingInt(signal -> BANDS.getOrDefault(signal.satellite().constellation(), USUAL_BANDS)
                            .indexOf(signal.signal().charAt(0))
                    & 15)
            .thenComparingInt(signal -> TRACKING.indexOf(signal.signal().charAt(1)) & 15)
            .thenComparing(Observation::signal);

    private Links() {}

    /** In the order of their satellites. The capacity is in states. */
    static List<Link> of(CarrierInput input, PreciseRanges ranges, List<Arc> arcs, double stepS, int capacity) {
        Map<Satellite, Arc> remembered = new TreeMap<>();
        arcs.stream()
                .filter(arc -> arc.idleS() + stepS <= Link.MAX_IDLE_S)
                .forEach(arc -> remembered.put(arc.satellite(), arc));
        Map<Satellite, List<SignalUse>> uses = input.code().signals().stream()
                .collect(Collectors.groupingBy(use -> use.range().satellite()));
        Map<Satellite, List<Observation>> observations =
                input.epoch().observations().stream().collect(Collectors.groupingBy(Observation::satellite));
        List<Link> links = new ArrayList<>();
        for (Tracked tracked : input.sky().tracked()) {
            Satellite satellite = tracked.sight().satellite();
            List<SignalUse> used = uses.get(satellite);
            Link link = used == null
                    ? null
                    : link(
                            tracked.sight(),
                            requireNonNull(observations.get(satellite)),
                            remembered.get(satellite),
                            ranges,
                            stepS);
            if (used != null && link != null && weigh(link, used)) {
                links.add(link);
                remembered.remove(satellite);
            }
        }
        remembered.values().forEach(arc -> links.add(new Link(arc.satellite(), arc, null, stepS)));
        links.sort(Comparator.comparingDouble(Links::worth).reversed());
        List<Link> chosen = new ArrayList<>();
        int free = capacity;
        for (Link link : links) {
            if (link.states() <= free && chosen.size() < MAX_SATELLITES) {
                chosen.add(link);
                free -= link.states();
            }
        }
        // A new satellite is taken to be as noisy as the others: they share the antenna and the provider.
        for (Link link : chosen) {
            if (link.arc == null && !arcs.isEmpty()) {
                link.phaseFactor = Median.ofKnown(
                        arcs.stream().mapToDouble(Arc::phaseFactor).toArray());
                link.codeFactor = Median.ofKnown(
                        arcs.stream().mapToDouble(Arc::codeFactor).toArray());
            }
        }
        chosen.sort(Comparator.comparing(link -> link.satellite));
        return chosen;
    }

    /** The same arcs, with the slips that the receiver flags in an epoch this long after the last update. */
    static List<Arc> noteFlags(List<Arc> arcs, Epoch epoch, double sinceS) {
        byte[] places = new byte[Satellite.COUNT];
        for (int i = 0; i < arcs.size(); i++) {
            places[arcs.get(i).satellite().index()] = (byte) (i + 1);
        }
        List<Arc> noted = new ArrayList<>(arcs);
        for (Observation observation : epoch.observations()) {
            int place = places[observation.satellite().index()] - 1;
            for (int side = 0; place >= 0 && side < Link.SIDES; side++) {
                Arc.Channel channel = arcs.get(place).channel(side);
                if (channel != null
                        && channel.phaseIdleS() == 0
                        && Link.isFlagged(channel, observation, sinceS)
                        && channel.signal().equals(observation.signal())) {
                    noted.set(place, noted.get(place).with(side, channel.broken()));
                }
            }
        }
        return noted;
    }

    private static @Nullable Link link(
            Sightline sight, List<Observation> signals, @Nullable Arc arc, PreciseRanges ranges, double stepS) {
        List<Observation> chosen = new ArrayList<>(Link.SIDES);
        for (int side = 0; side < Link.SIDES; side++) {
            Arc.Channel channel = arc == null ? null : arc.channel(side);
            Observation kept = channel == null ? null : best(sight, signals, side, channel.signal());
            Observation best = kept != null ? kept : best(sight, signals, side, null);
            if (channel == null || kept != null) {
                if (best != null) {
                    chosen.add(best);
                }
            } else if (best != null && (!channel.hasAmbiguity() || channel.phaseIdleS() > SWITCH_AFTER_S)) {
                // Another signal has other biases, so the satellite starts anew.
                return link(sight, signals, null, ranges, stepS);
            }
        }
        PreciseRange range = ranges.of(sight, chosen, arc == null ? 0 : arc.windUpCycles());
        return range == null || range.signals().isEmpty() ? null : new Link(sight.satellite(), arc, range, stepS);
    }

    /** The best signal of one side, or only the one with this name. */
    private static @Nullable Observation best(
            Sightline sight, List<Observation> signals, int side, @Nullable String name) {
        Observation best = null;
        for (Observation signal : signals) {
            double frequencyHz = sight.ephemeris().frequencyHz(signal.band());
            if (signal.codeM() > 0
                    && frequencyHz > 0
                    && Link.side(frequencyHz) == side
                    && (name == null || signal.signal().equals(name))
                    && (best == null || BEST_FIRST.compare(signal, best) < 0)) {
                best = signal;
            }
        }
        return best;
    }

    /**
     * Gives each code the weight that DiagRAPS gave the same signal, else the satellite's least. False for a new
     * satellite with a refused code, which would start its states wrong.
     */
    private static boolean weigh(Link link, List<SignalUse> uses) {
        double leftM = 0;
        int used = 0;
        SignalUse least = uses.get(0);
        for (SignalUse use : uses) {
            least = use.codeWeight() < least.codeWeight() ? use : least;
            leftM += use.used() ? use.residualM() : 0;
            used += use.used() ? 1 : 0;
        }
        link.codeResidualM = used == 0 ? Double.NaN : leftM / used;
        boolean allUsed = true;
        for (PreciseRange.Signal signal : link.seen().signals()) {
            SignalUse like = least;
            for (SignalUse use : uses) {
                like = use.range()
                                .observation()
                                .signal()
                                .equals(signal.observation().signal())
                        ? use
                        : like;
            }
            link.codeWeights[Link.side(signal.frequencyHz())] = like.used() ? like.codeWeight() : 0;
            allUsed &= like.used();
        }
        return allUsed || link.arc != null;
    }

    /** Two phases before one before none; then the constellations with the better products; then the higher satellite. */
    private static double worth(Link link) {
        double products =
                switch (link.satellite.constellation()) {
                    case GPS, GALILEO -> 2;
                    case GLONASS -> 0;
                    default -> 1;
                };
        double height = link.range == null ? -HYSTERESIS : link.range.sinElevation();
        return 10 * link.ambiguities() + products + height + (link.arc == null ? 0 : HYSTERESIS);
    }
}
