package io.fleetfix.service.relay;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Hands each rover the stream of the best sound base at its place. Bytes go out as they come in, without the broker.
 * Thread-safe.
 */
public final class Relay {
    /** A change of base costs a receiver its fix, so it keeps its base until another is this much nearer. */
    private static final double STAY_RATIO = 1.2;

    private static final double STAY_M = 1000;

    /** One band cannot remove the ionosphere, and fixes slowly. Such a base counts as this much further off. */
    public static final double SINGLE_BAND_HANDICAP_M = 20_000;

    private static final long FORGET_MS = 300_000;
    private static final int MAX_FEEDS = 2000;
    private static final int MAX_STATION_ID = 4095;

    private final double rangeM;
    private final LongSupplier clockMs;
    private final Map<String, BaseFeed> feeds = new HashMap<>();
    private final Map<Rover, @Nullable BaseFeed> rovers = new HashMap<>();
    private Set<Satellite> withheld = Set.of();
    private Set<String> misplaced = Set.of();
    private int lastId;

    /** A receiver that listens. Its methods must not block. */
    public interface Rover {
        /** Null until it has said where it is. */
        @Nullable
        Vector3 placeEcefM();

        void send(byte[] frames);
    }

    /**
     * What has come from a source since it was connected.
     *
     * @param stopped whether observations came, and have ceased
     * @param stationEcefM null until it is stated
     */
    public record Signs(
            boolean observed, boolean stopped, @Nullable Vector3 stationEcefM, boolean misplaced) {}

    public Relay(double rangeM) {
        this(rangeM, () -> System.nanoTime() / 1_000_000);
    }

    Relay(double rangeM, LongSupplier clockMs) {
        this.rangeM = rangeM;
        this.clockMs = clockMs;
    }

    public double rangeM() {
        return rangeM;
    }

    /** Takes the next piece of a source's stream. */
    public synchronized void feed(String source, byte[] bytes) {
        if (feeds.size() < MAX_FEEDS || feeds.containsKey(source)) {
            BaseFeed feed = feeds.computeIfAbsent(source, any -> new BaseFeed(this::nextStationId));
            byte[] frames = feed.feed(bytes, withheld, clockMs.getAsLong());
            if (frames.length > 0) {
                List.copyOf(feed.rovers).forEach(rover -> rover.send(frames));
            }
        }
    }

    /** The source's connection has ended. Its rovers go to other bases at once. */
    public synchronized void end(String source) {
        BaseFeed feed = feeds.remove(source);
        if (feed != null) {
            List.copyOf(feed.rovers).forEach(this::serve);
        }
    }

    /** Adds a rover, or chooses its base again. */
    public synchronized void serve(Rover rover) {
        choose(rover, soundFeeds());
    }

    public synchronized void remove(Rover rover) {
        BaseFeed feed = rovers.remove(rover);
        if (feed != null) {
            feed.rovers.remove(rover);
        }
    }

    /** Takes what the fleet has found faulty, and chooses every rover's base again. Call it about once a second. */
    public synchronized void review(Set<Satellite> faultySatellites, Set<String> misplacedBases) {
        withheld = faultySatellites;
        misplaced = misplacedBases;
        feeds.values().removeIf(feed -> clockMs.getAsLong() - feed.fedAtMs > FORGET_MS);
        Map<BaseFeed, Vector3> sound = soundFeeds();
        List.copyOf(rovers.keySet()).forEach(rover -> choose(rover, sound));
    }

    public synchronized Signs signs(String source) {
        BaseFeed feed = feeds.get(source);
        return feed == null
                ? new Signs(false, false, null, misplaced.contains(source))
                : new Signs(
                        feed.stream.observations() > 0,
                        feed.hasStopped(clockMs.getAsLong()),
                        feed.stream.stationEcefM(),
                        misplaced.contains(source));
    }

    public synchronized List<Vector3> roverPlacesEcefM() {
        return rovers.keySet().stream()
                .map(Rover::placeEcefM)
                .filter(Objects::nonNull)
                .toList();
    }

    public synchronized int rovers() {
        return rovers.size();
    }

    synchronized List<Rover> roversWithoutBase() {
        return rovers.keySet().stream()
                .filter(rover -> rovers.get(rover) == null)
                .toList();
    }

    synchronized int nextStationId() {
        lastId = lastId % MAX_STATION_ID + 1;
        return lastId;
    }

    /** With their positions. */
    private Map<BaseFeed, Vector3> soundFeeds() {
        Map<BaseFeed, Vector3> sound = new HashMap<>();
        feeds.forEach((source, feed) -> {
            Signs signs = signs(source);
            if (signs.stationEcefM() != null && signs.observed() && !signs.stopped() && !signs.misplaced()) {
                sound.put(feed, signs.stationEcefM());
            }
        });
        return sound;
    }

    private void choose(Rover rover, Map<BaseFeed, Vector3> sound) {
        BaseFeed last = rovers.get(rover);
        Vector3 placeEcefM = rover.placeEcefM();
        BaseFeed best = null;
        double bestM = Double.POSITIVE_INFINITY;
        for (Map.Entry<BaseFeed, Vector3> base : sound.entrySet()) {
            double distanceM = placeEcefM == null
                    ? Double.NaN
                    : base.getValue().minus(placeEcefM).norm();
            double scoreM = (base.getKey() == last ? (distanceM - STAY_M) / STAY_RATIO : distanceM)
                    + (base.getKey().stream.isMultiBand() ? 0 : SINGLE_BAND_HANDICAP_M);
            if (distanceM <= rangeM && scoreM < bestM) {
                best = base.getKey();
                bestM = scoreM;
            }
        }
        rovers.put(rover, best);
        if (last != null && last != best) {
            last.rovers.remove(rover);
        }
        if (best != null && best.rovers.add(rover)) {
            rover.send(best.stream.introduction());
        }
    }
}
