package io.fleetfix.service.fleet;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.positioning.estimation.base.CarrierBase;
import io.fleetfix.positioning.estimation.base.VirtualBase;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.atmosphere.TecGrid;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.PreciseClock;
import io.fleetfix.positioning.gnss.correction.PreciseOrbit;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrCorrection;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.NetworkCorrections;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.result.Alert;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The corrections topic, put through the same stage as in the job, for the virtual base and the dashboard. Thread-safe. */
public final class Corrections {
    /** As long as an ephemeris stays in use. */
    public static final Duration MEMORY = Duration.ofHours(6);

    /** A satellite counts as covered for this long after its last correction. */
    private static final long COVERED_MS = 120_000;

    private static final long TIMELY_MS = 60_000;
    private static final long FORGET_MS = 86_400_000;

    /** Ephemerides change every hour or two, so a source that has sent none for this long is not keeping them current. */
    private static final long EPHEMERIDES_MS = 1_800_000;

    /** As in the job. Garbage under ever new keys must not fill the memory. */
    private static final int MAX_SOURCES = 1000;

    private final CorrectionStage stage;
    private final CorrectionStore store;
    private final VirtualBase base;
    private final Map<String, Helmert> frames;
    private final double baseRangeM;
    private final Map<String, Source> sources = new TreeMap<>();
    private final long startedAtMs = System.currentTimeMillis();
    private long nowMs;
    private long aheadMs;
    private long tickedAtMs;
    private volatile long presentGpsNs;
    private long heardAtNs = System.nanoTime() - MEMORY.toNanos();

    private static final class Source {
        private final Set<String> kinds = new TreeSet<>();
        private final Map<Satellite, Long> coveredAtMs = new HashMap<>();
        private final SourceHealth health = new SourceHealth();
        private long receivedAtMs;

        /** Of its last clock or base correction: when that was received, less the time that it is for. */
        private long delayMs;

        private long timedAtMs;
        private boolean clocks;
    }

    public Corrections(Settings settings) {
        stage = new CorrectionStage(settings, CorrectionStage.StageState.NEW, false);
        store = new CorrectionStore(settings.with(Settings.LAG.key(), "0"));
        baseRangeM = 1000 * settings.get(Settings.BASE_RANGE);
        frames = settings.frames();
        base = new VirtualBase(frames);
    }

    public synchronized void add(Arrival arrival) {
        nowMs = max(nowMs, arrival.receivedAtMs());
        aheadMs = arrival.aheadMs();
        if (arrival.isTick()) {
            heardAtNs = System.nanoTime();
            tickedAtMs = arrival.receivedAtMs();
        }
        if (arrival.objection() == null) {
            accept(arrival.key(), arrival.payload());
        }
        store.prune(nowMs);
        if (arrival.isTick()) {
            sources.values().removeIf(source -> nowMs - source.health.heardAtMs > FORGET_MS);
        }
    }

    /** Why a source's bytes cannot be read; null if they can. */
    public synchronized @Nullable String unreadable(String name) {
        Source source = sources.get(name);
        return source == null ? null : source.health.unreadable(nowMs);
    }

    /** From each source's reference frame into that of the output. */
    public Map<String, Helmert> frames() {
        return frames;
    }

    /** The distance within which a base serves. */
    public double baseRangeM() {
        return baseRangeM;
    }

    /** The sources that have lately sent ephemerides. */
    public synchronized Set<String> ephemerisSources() {
        Set<String> names = new TreeSet<>(sources.keySet());
        names.removeIf(name -> nowMs - requireNonNull(sources.get(name)).health.ephemerisAtMs > EPHEMERIDES_MS);
        return names;
    }

    /** The time since the last tick. Those come only while the job and the broker are both at work. */
    public synchronized Duration silence() {
        return Duration.ofNanos(System.nanoTime() - heardAtNs);
    }

    /** The topic is read from hours back, and the ticks of an earlier run say nothing of the job now. */
    public synchronized boolean hasTickedSinceStart() {
        return tickedAtMs >= startedAtMs;
    }

    /** The time of the last clock or base correction that was received at about that time; 0 if none was. */
    public long presentGpsNs() {
        return presentGpsNs;
    }

    /** The whole second that a base should describe now. If the corrections are a recording, it keeps to their time. */
    public synchronized long baseGpsNs(long wallMs) {
        long delayMs = sources.values().stream()
                .filter(source -> source.clocks && nowMs - source.timedAtMs < COVERED_MS)
                .mapToLong(source -> source.delayMs)
                .min()
                .orElse(0);
        return GpsTime.ofUnixMs(delayMs > Block.BACKLOG_MS ? wallMs - delayMs : wallMs) / NS_PER_S * NS_PER_S;
    }

    public synchronized Epoch observe(Vector3 placeEcefM, long gpsNs, Set<Satellite> withheld) {
        return base.observe(placeEcefM, gpsNs, store.viewAt(nowMs), withheld);
    }

    public synchronized Epoch observe(CarrierBase station, long gpsNs, Set<Satellite> withheld) {
        return station.observe(gpsNs, store.viewAt(nowMs), withheld);
    }

    public synchronized List<Views.Source> sources() {
        List<Views.Source> views = new ArrayList<>();
        NavigationData navigation = new NavigationData(store.viewAt(nowMs).pooled(), List.of(), null);
        sources.forEach((name, source) -> {
            Map<String, Integer> satellites = new TreeMap<>();
            source.coveredAtMs.forEach((satellite, atMs) -> {
                if (nowMs - atMs <= COVERED_MS) {
                    satellites.merge(satellite.constellation().title(), 1, Integer::sum);
                }
            });
            double ageS = source.timedAtMs == 0 ? Double.NaN : (nowMs - source.timedAtMs + source.delayMs) / 1000.0;
            Vector3 ecefM = source.health.stationEcefM;
            Geodetic place = ecefM == null ? new Geodetic(Double.NaN, Double.NaN, Double.NaN) : Geodetic.of(ecefM);
            views.add(new Views.Source(
                    name,
                    null,
                    ageS,
                    (nowMs - (source.receivedAtMs == 0 ? source.health.heardAtMs : source.receivedAtMs)) / 1000.0,
                    new TreeSet<>(source.kinds),
                    satellites,
                    0,
                    source.health.problem(nowMs, source.receivedAtMs, navigation),
                    Math.toDegrees(place.latRad()),
                    Math.toDegrees(place.lonRad()),
                    place.heightM(),
                    List.of(),
                    Double.NaN));
        });
        return views;
    }

    private void accept(String name, Payload payload) {
        if (sources.size() >= MAX_SOURCES && !sources.containsKey(name)) {
            sources.values()
                    .remove(Collections.min(sources.values(), Comparator.comparingLong(source -> source.receivedAtMs)));
        }
        Source source = sources.computeIfAbsent(name, any -> new Source());
        source.health.accept(payload, nowMs, () -> store.newestEphemerisGpsNs(nowMs, nowMs));
        stage.accept(name, nowMs, payload, new CorrectionStage.Output() {
            @Override
            public void block(Block block) {
                keep(block, source);
            }

            @Override
            public void alert(Alert alert) {
                // The job raises it.
            }

            @Override
            public void reject(Rejects.Cause cause, String reason, byte @Nullable [] bytes) {
                source.health.objected(cause, reason);
            }
        });
        if (CorrectionStage.isSignOff(payload)) {
            sources.remove(name);
        }
    }

    private void keep(Block block, Source source) {
        store.add(block);
        source.receivedAtMs = block.receivedAtMs();
        for (Correction item : block.items()) {
            source.kinds.add(kind(item));
            if (item instanceof SsrClock clock) {
                source.clocks = true;
                source.coveredAtMs.put(clock.satellite(), nowMs);
            } else if (BaseLines.packed(item) instanceof BaseLines lines) {
                lines.lines().forEach(line -> source.coveredAtMs.put(line.satellite(), nowMs));
            } else {
                continue;
            }
            source.timedAtMs = nowMs;
            source.delayMs = nowMs - aheadMs - GpsTime.toUnixMs(item.gpsNs());
            presentGpsNs = Math.abs(source.delayMs) < TIMELY_MS ? item.gpsNs() : presentGpsNs;
        }
    }

    private static String kind(Correction item) {
        if (item instanceof RegionalDelays || item instanceof AtmosphereGrid || item instanceof NetworkCorrections) {
            return "regional atmosphere";
        }
        if (item instanceof SsrCorrection || item instanceof PreciseOrbit || item instanceof PreciseClock) {
            return "orbits and clocks";
        }
        if (item instanceof VtecHarmonics || item instanceof TecGrid || item instanceof Klobuchar) {
            return "ionosphere";
        }
        if (item instanceof Ephemeris || item instanceof CodeBiases) {
            return item instanceof Ephemeris ? "ephemerides" : "code biases";
        }
        return BaseLines.packed(item) instanceof BaseLines || item instanceof BasePhases
                ? "base station"
                : "other models";
    }
}
