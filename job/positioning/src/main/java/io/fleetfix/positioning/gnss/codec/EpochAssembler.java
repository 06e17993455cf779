package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Joins RTCM observation messages into epochs. By the standard, an epoch's messages share one time, and all but the
 * last set the multiple-message bit. Real senders get both wrong, and one constellation must not cost the others:
 *
 * <ul>
 *   <li>Where messages that were sent together differ in time, the time of the most constellations holds, and GPS's in a
 *       tie. The others are left out. Lost frames look the same once, so {@link TimeDoubts} says when to warn.
 *   <li>A constellation that comes after its epoch was declared complete is waited for from then on.
 * </ul>
 *
 * Sets of constellations are bit masks, by {@link Constellation#id()}.
 */
public final class EpochAssembler {
    /** Whose time is believed first. Leap seconds and BeiDou's 14 s are what senders get wrong. */
    private static final List<Constellation> TRUSTED = List.of(
            Constellation.GPS,
            Constellation.GALILEO,
            Constellation.QZSS,
            Constellation.SBAS,
            Constellation.NAVIC,
            Constellation.BEIDOU,
            Constellation.GLONASS);

    private static final Comparator<Group> MOST_BELIEVED = Comparator.comparing(
                    (Group group) -> !group.epoch().observations().isEmpty())
            .thenComparingInt(group -> Integer.bitCount(group.systems()))
            .thenComparingInt(group -> -rank(group.systems()));

    /** After this many epochs without a constellation that is waited for, it is taken to have stopped. */
    private static final int MAX_MISSES = 30;

    /** After this many in a row with only other constellations than before, those are all that the stream has now. */
    private static final int MAX_STRAYS = 2;

    private final Sink sink;
    private final List<Group> groups;
    private long lastGpsNs;
    private int lastSystems;
    private int awaited;
    private int misses;
    private int strays;
    private TimeDoubts doubts;

    /** Where the results go. */
    interface Sink {
        void epoch(Epoch epoch);

        void warning(String text);
    }

    /** The observations so far that have one time. */
    public record Group(Epoch epoch, int systems) {}

    /**
     * The assembler between two messages.
     *
     * @param lastSystems the constellations of the last complete epoch
     * @param awaited those that have come after the multiple-message bit was clear
     */
    public record Assembly(
            List<Group> groups, int lastSystems, int awaited, int misses, int strays, TimeDoubts doubts) {
        static final Assembly NEW = new Assembly(List.of(), 0, 0, 0, 0, TimeDoubts.NONE);
    }

    /** @param partial an unfinished epoch from the state of release 0.1.0 */
    EpochAssembler(Assembly state, long lastGpsNs, @Nullable Epoch partial, Sink sink) {
        this.sink = sink;
        this.lastGpsNs = lastGpsNs;
        groups = new ArrayList<>(state.groups());
        lastSystems = state.lastSystems();
        awaited = state.awaited();
        misses = state.misses();
        strays = state.strays();
        doubts = state.doubts();
        if (partial != null) {
            groups.add(new Group(
                    partial,
                    partial.observations().stream()
                            .mapToInt(one -> bit(one.satellite().constellation()))
                            .reduce(0, (a, b) -> a | b)));
        }
    }

    Assembly state() {
        return new Assembly(List.copyOf(groups), lastSystems, awaited, misses, strays, doubts);
    }

    /** GLONASS gives a time of day, and a reference may be days off. So the other constellations' time gives the day. */
    long glonassReferenceGpsNs(long otherwiseGpsNs) {
        int glonass = bit(Constellation.GLONASS);
        return groups.stream()
                .filter(group -> group.systems() != glonass)
                .max(MOST_BELIEVED)
                .map(group -> group.epoch().gpsNs())
                .orElse((lastSystems & ~glonass) != 0 ? lastGpsNs : otherwiseGpsNs);
    }

    /** Ends the epoch before this message, if the message shows that it is over. Says whether a new one begins. */
    boolean makeWayFor(RtcmObservations.Part part) {
        int system = bit(part.system());
        Group earlier = groups.stream()
                .filter(group ->
                        (group.systems() & system) != 0 && group.epoch().gpsNs() != part.gpsNs())
                .findFirst()
                .orElse(null);
        if (earlier != null) {
            Group best = Collections.max(groups, MOST_BELIEVED);
            Group newest = groups.get(groups.size() - 1);
            if (best.epoch().gpsNs() == part.gpsNs()) {
                // What is left of an epoch whose other messages were lost.
                groups.removeIf(group -> !group.equals(best));
            } else if (newest.epoch().gpsNs() == part.gpsNs()
                    && doubts.takesTurn(
                            newest.systems(), part.gpsNs() - earlier.epoch().gpsNs())) {
                // The message that ended the last epoch was lost, and this one's first messages have come already.
                groups.remove(newest);
                complete();
                groups.add(newest);
            } else {
                complete();
            }
        }
        return groups.isEmpty() && part.gpsNs() != lastGpsNs;
    }

    /** Takes a message, after {@link #makeWayFor}. */
    void add(RtcmObservations.Part part) {
        int system = bit(part.system());
        Group old = groups.stream()
                .filter(group -> hasTime(group, part))
                .findFirst()
                .orElse(new Group(new Epoch(part.gpsNs(), List.of()), 0));
        Group joined = new Group(joined(old.epoch(), part), old.systems() | system);
        groups.remove(old);
        groups.add(joined);
        boolean late = groups.size() == 1 && part.gpsNs() == lastGpsNs;
        if (!part.more() && (late || (systems() & awaited) == awaited)) {
            complete();
        }
    }

    /** GLONASS at the start of a stream had nothing to take its day from, so it takes that of what follows it. */
    private static boolean hasTime(Group group, RtcmObservations.Part part) {
        long apartNs = group.epoch().gpsNs() - part.gpsNs();
        return apartNs == 0 || (group.systems() == bit(Constellation.GLONASS) && apartNs % DAY_NS == 0);
    }

    /** Ends the epoch with what it has. */
    void complete() {
        if (groups.isEmpty()) {
            return;
        }
        Group best = Collections.max(groups, MOST_BELIEVED);
        long bestGpsNs = best.epoch().gpsNs();
        boolean repeated = bestGpsNs == lastGpsNs;
        if (repeated && groups.size() == 1) {
            groups.clear();
            await(best);
            return;
        }
        misses = (systems() & awaited) == awaited ? 0 : misses + 1;
        awaited &= misses > MAX_MISSES ? systems() : awaited;
        // A stream can begin in the middle of an epoch, where the wrong constellation has no others against it.
        boolean unsure = doubts.latestGpsNs() == 0
                && groups.size() > 1
                && Integer.bitCount(best.systems()) == 1
                && rank(best.systems()) > 0;
        doubts = doubts.seeing(
                systems(),
                groups.stream().mapToLong(group -> group.epoch().gpsNs()).toArray(),
                lastGpsNs,
                strays > 0);
        boolean stray = lastSystems != 0
                && !repeated
                && (best.systems() & lastSystems) == 0
                && rank(best.systems()) > rank(lastSystems)
                && strays < MAX_STRAYS
                && !doubts.takesTurn(best.systems(), bestGpsNs - lastGpsNs);
        strays = stray ? strays + 1 : 0;
        int leftOut = stray ? systems() : systems() & ~best.systems();
        doubts = doubts.after(stray ? 0 : best.systems(), leftOut);
        if (doubts.isProven()) {
            groups.stream()
                    .filter(group -> (group.systems() & leftOut) != 0)
                    .forEach(group -> warn(group, stray ? lastGpsNs : bestGpsNs));
        }
        groups.clear();
        if (!stray && !repeated && !unsure && !best.epoch().observations().isEmpty()) {
            lastGpsNs = bestGpsNs;
            lastSystems = best.systems();
            sink.epoch(best.epoch());
        }
    }

    /** Takes what came for an epoch that was already complete. What only repeats it in other messages is no loss. */
    private void await(Group late) {
        int lost = late.systems() & ~lastSystems;
        if (lost != 0 && !late.epoch().observations().isEmpty()) {
            awaited |= lost;
            sink.warning("RTCM " + names(lost) + " observations came after the multiple-message bit had ended their"
                    + " epoch; later epochs wait for them");
        }
    }

    private static String names(int systems) {
        return TRUSTED.stream()
                .filter(system -> (systems & bit(system)) != 0)
                .map(Constellation::title)
                .collect(Collectors.joining(" and "));
    }

    private void warn(Group group, long believedGpsNs) {
        long aheadMs = (group.epoch().gpsNs() - believedGpsNs) / NS_PER_MS;
        sink.warning("RTCM " + names(group.systems()) + " observations are left out: their time is "
                + BigDecimal.valueOf(abs(aheadMs), 3).stripTrailingZeros().toPlainString()
                + (aheadMs > 0 ? " s ahead of" : " s behind") + " that of the other constellations");
    }

    /** A station may send one signal in several messages, with different clocks. The last replaces the others. */
    private static Epoch joined(Epoch old, RtcmObservations.Part part) {
        Set<Satellite> renewed =
                part.observations().stream().map(Observation::satellite).collect(Collectors.toSet());
        Set<String> signals =
                part.observations().stream().map(Observation::signal).collect(Collectors.toSet());
        List<Observation> all = new ArrayList<>(old.observations());
        all.removeIf(one -> renewed.contains(one.satellite()) && signals.contains(one.signal()));
        all.addAll(part.observations());
        return new Epoch(part.gpsNs(), all);
    }

    private int systems() {
        return groups.stream().mapToInt(Group::systems).reduce(0, (a, b) -> a | b);
    }

    /** The place of the most trusted of these. */
    private static int rank(int systems) {
        int rank = 0;
        while (rank < TRUSTED.size() && (systems & bit(TRUSTED.get(rank))) == 0) {
            rank++;
        }
        return rank;
    }

    private static int bit(Constellation system) {
        return 1 << system.id();
    }
}
