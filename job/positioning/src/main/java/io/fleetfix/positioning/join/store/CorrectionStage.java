package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.basefit.BaseFitter;
import io.fleetfix.positioning.estimation.basefit.BaseTrack;
import io.fleetfix.positioning.estimation.basefit.PhaseArc;
import io.fleetfix.positioning.estimation.basefit.PhaseTracker;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.SsrCorrection;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.GuardedStream;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one stage that all corrections pass, in the order of their arrival. It frames bytes, refuses what is senseless,
 * drops repeats, fits base corrections, and watches each source's age.
 */
public final class CorrectionStage {
    private static final int MAX_SOURCES = 1000;
    private static final long FORGET_SOURCE_MS = 7 * 86_400_000L;

    /** What describes its own moment cannot arrive much before it. Files of products may come early. */
    private static final long STREAM_AHEAD_NS = 60 * NS_PER_S;

    private static final long PRODUCT_AHEAD_NS = 2 * DAY_NS;

    /** The fits change slowly. Sending each would only fill the broadcast state. */
    private static final long BASE_EVERY_NS = 4900 * NS_PER_MS;

    private static final long REPEAT_BIASES_NS = 3600 * NS_PER_S;

    private final long staleMs;
    private final List<String> reversed;
    private final Map<String, Source> sources = new TreeMap<>();
    private final CorrectionStore known;
    private final BaseFitter fitter = new BaseFitter();
    private final PhaseTracker tracker = new PhaseTracker(new OrbitCache());
    private long sequence;

    /** Where the stage's results go. */
    public interface Output extends Rejects {
        void block(Block block);

        void alert(Alert alert);

        /** For a second run over what the job reads too, and reports on. */
        static Output blocksAlone(Consumer<Block> blocks) {
            return new Output() {
                @Override
                public void block(Block block) {
                    blocks.accept(block);
                }

                @Override
                public void alert(Alert alert) {}

                @Override
                public void reject(Cause cause, String reason, byte @Nullable [] bytes) {}
            };
        }
    }

    /** The stage between two records. It keeps the blocks that it needs itself, to fit bases and to know repeats. */
    public record StageState(long sequence, List<SourceState> sources, List<Block> known) {
        public static final StageState NEW = new StageState(0, List.of(), List.of());
    }

    /** What is remembered of one source. */
    public record SourceState(
            String name,
            long lastMs,
            StreamState stream,
            SourceQuota holdings,
            Freshness freshness,
            List<BaseTrack> tracks,
            long sentBaseGpsNs,
            TokenBucket damage,
            List<PhaseArc> arcs,
            long sentPhasesGpsNs) {}

    public CorrectionStage(Settings settings, StageState state) {
        staleMs = settings.millis(Settings.STALE);
        reversed = settings.get(Settings.REVERSE_BIASES);
        known = new CorrectionStore(settings);
        sequence = state.sequence();
        state.known().forEach(known::add);
        state.sources().forEach(source -> sources.put(source.name(), new Source(source)));
    }

    public StageState state() {
        return new StageState(
                sequence, sources.values().stream().map(Source::state).toList(), known.blocks());
    }

    /** Fires the deadlines up to this time. Every record received by then must have been accepted. */
    public void advanceTo(long nowMs, Output out) {
        for (Source source : sources.values()) {
            long deadlineMs = max(source.lastMs, source.freshness.deadlineMs(staleMs));
            if (deadlineMs <= nowMs) {
                source.freshness = source.freshness.expired();
                source.tell(Alert.State.RAISED, deadlineMs, "No recent corrections from " + source.name, out);
            }
        }
        sources.values().removeIf(source -> source.lastMs + FORGET_SOURCE_MS <= nowMs);
        known.prune(nowMs);
    }

    public void accept(String name, long receivedAtMs, Payload payload, Output out) {
        advanceTo(receivedAtMs - 1, out);
        if (sources.size() >= MAX_SOURCES && !sources.containsKey(name) && !makeRoom()) {
            out.reject(Rejects.Cause.OVER_LIMIT, "more than " + MAX_SOURCES + " correction sources", null);
            return;
        }
        Source source = sources.computeIfAbsent(
                name,
                any -> new Source(new SourceState(
                        name,
                        0,
                        StreamState.NEW,
                        SourceQuota.NONE,
                        Freshness.NEW,
                        List.of(),
                        0,
                        TokenBucket.UNUSED,
                        List.of(),
                        0)));
        source.lastMs = receivedAtMs;
        if (payload instanceof Payload.Bytes piece) {
            source.take(source.decode(piece.bytes(), out), out);
        } else if (payload instanceof Payload.Corrections corrections) {
            source.take(corrections.items(), out);
        } else if (payload instanceof Payload.Unusable unusable) {
            out.reject(unusable.cause(), unusable.reason(), null);
        } else {
            out.reject(Rejects.Cause.INVALID, "a vehicle's upload on the corrections topic", null);
        }
    }

    /** How old each source's newest clock or base correction is at this time, in seconds. */
    public Map<String, Double> agesS(long nowMs) {
        Map<String, Double> agesS = new HashMap<>();
        sources.forEach((name, source) -> {
            if (source.freshness.newestGpsNs() != 0) {
                agesS.put(name, source.ageS(nowMs));
            }
        });
        return agesS;
    }

    /** A fast base is thinned to the first epoch of each second. A receiver's tag can lie a little before the second. */
    private static long second(long gpsNs) {
        return (gpsNs + 30 * NS_PER_MS) / NS_PER_S;
    }

    /** Garbage under ever new keys must not lock real sources out, so one that never gave anything makes way. */
    private boolean makeRoom() {
        return sources.values().stream()
                .filter(source -> source.holdings.shares().isEmpty())
                .min(Comparator.comparingLong(source -> source.lastMs))
                .map(source -> sources.remove(source.name))
                .isPresent();
    }

    private final class Source {
        private final String name;
        private long lastMs;
        private StreamState stream;
        private SourceQuota holdings;
        private Freshness freshness;
        private List<BaseTrack> tracks;
        private long sentBaseGpsNs;
        private TokenBucket damage;
        private List<PhaseArc> arcs;
        private long sentPhasesGpsNs;

        Source(SourceState state) {
            name = state.name();
            lastMs = state.lastMs();
            stream = state.stream();
            holdings = state.holdings();
            freshness = state.freshness();
            tracks = state.tracks();
            sentBaseGpsNs = state.sentBaseGpsNs();
            damage = state.damage();
            arcs = state.arcs();
            sentPhasesGpsNs = state.sentPhasesGpsNs();
        }

        SourceState state() {
            return new SourceState(
                    name, lastMs, stream, holdings, freshness, tracks, sentBaseGpsNs, damage, arcs, sentPhasesGpsNs);
        }

        List<Correction> decode(byte[] bytes, Rejects rejects) {
            List<Correction> items = new ArrayList<>();
            GuardedStream decoder = new GuardedStream(stream, damage) {
                @Override
                public void epoch(Epoch epoch, @Nullable Vector3 stationEcefM) {
                    // A station states its position every ten seconds or so. Until then its epochs say nothing.
                    if (stationEcefM != null) {
                        items.add(new BaseEpoch(stationEcefM, epoch));
                    }
                }

                @Override
                public void corrections(String provider, List<Correction> corrections) {
                    items.addAll(corrections);
                }

                @Override
                protected void reject(Rejects.Cause cause, String reason, byte @Nullable [] part) {
                    rejects.reject(cause, reason, part);
                }
            };
            decoder.feed(bytes, lastMs, () -> known.newestEphemerisGpsNs(lastMs, lastMs));
            stream = decoder.stream();
            damage = decoder.damage();
            return items;
        }

        void take(List<Correction> items, Output out) {
            long nowGpsNs = GpsTime.ofUnixMs(lastMs);
            CorrectionView view = known.view(new Series.Sight(lastMs, lastMs));
            List<Correction> news = new ArrayList<>(items.size());
            List<Correction> phases = new ArrayList<>();
            Correction early = null;
            long newestGpsNs = 0;
            for (Correction sent : items) {
                Correction item =
                        sent instanceof CodeBiases biases && reversed.contains(name) ? biases.reversed() : sent;
                boolean timely =
                        item instanceof SsrCorrection || item instanceof BaseEpoch || item instanceof BaseCorrections;
                if (item.validFromGpsNs() > nowGpsNs + (timely ? STREAM_AHEAD_NS : PRODUCT_AHEAD_NS)) {
                    early = item;
                    continue;
                }
                newestGpsNs = timely ? max(newestGpsNs, item.gpsNs()) : newestGpsNs;
                if (item instanceof BaseEpoch base) {
                    try {
                        fit(base, view, news, phases);
                    } catch (RuntimeException senseless) {
                        tracks = List.of();
                        arcs = List.of();
                        out.reject(
                                Rejects.Cause.FAILED,
                                "the base's epoch cannot be fitted: " + senseless.getMessage(),
                                null);
                    }
                } else if (!isRepeat(item, view)) {
                    news.add(item);
                }
            }
            if (early != null) {
                out.reject(
                        Rejects.Cause.FUTURE,
                        "a correction for " + GpsTime.text(early.gpsNs()) + ", which is in the future",
                        null);
            }
            // A block stays whole until its last item expires, so the short-lived phases get their own.
            if (publish(news, out) && publish(phases, out) && newestGpsNs != 0) {
                boolean wasStale = freshness.stale();
                freshness = freshness.received(newestGpsNs, lastMs, staleMs);
                if (wasStale && !freshness.stale()) {
                    tell(Alert.State.CLEARED, lastMs, "Corrections from " + name + " are recent again", out);
                }
            }
        }

        private boolean publish(List<Correction> news, Output out) {
            if (news.isEmpty()) {
                return true;
            }
            Block block = new Block(sequence, name, lastMs, List.copyOf(news));
            SourceQuota more = holdings.with(block);
            if (more == null) {
                out.reject(Rejects.Cause.OVER_LIMIT, "the source's unexpired corrections are over their limit", null);
                return false;
            }
            holdings = more;
            out.block(block);
            List<Correction> needed = news.stream()
                    .filter(item -> item instanceof Ephemeris || item instanceof CodeBiases)
                    .toList();
            if (!needed.isEmpty()) {
                known.add(new Block(sequence, name, lastMs, needed));
            }
            sequence++;
            return true;
        }

        private void fit(BaseEpoch base, CorrectionView view, List<Correction> news, List<Correction> phases) {
            if (tracks.stream().anyMatch(track -> track.gpsNs() >= base.gpsNs())) {
                return;
            }
            NavigationData navigation = new NavigationData(view.pooled(), List.of(), null);
            PhaseTracker.Result tracked = tracker.track(arcs, base, navigation);
            arcs = tracked.arcs();
            if (second(base.gpsNs()) > second(sentPhasesGpsNs)
                    && tracked.phases().count() > 0) {
                sentPhasesGpsNs = base.gpsNs();
                phases.add(tracked.phases());
            }
            BaseFitter.Fit fit = fitter.fit(tracks, base, navigation);
            tracks = fit.tracks();
            if (base.gpsNs() - sentBaseGpsNs >= BASE_EVERY_NS
                    && !fit.corrections().lines().isEmpty()) {
                sentBaseGpsNs = base.gpsNs();
                news.add(fit.corrections());
            }
        }

        /** Streams repeat ephemerides and biases every few seconds, and those are kept for hours. */
        private boolean isRepeat(Correction item, CorrectionView view) {
            if (item instanceof Ephemeris) {
                return view.pooled().latest(Ephemeris.class, item.slot(), item.gpsNs(), item::equals) != null;
            }
            if (item instanceof CodeBiases biases) {
                for (CorrectionSource source : view.sources()) {
                    CodeBiases last = source.name().equals(name)
                            ? source.latest(CodeBiases.class, item.slot(), item.gpsNs())
                            : null;
                    if (last != null) {
                        return last.biases().equals(biases.biases()) && item.gpsNs() - last.gpsNs() < REPEAT_BIASES_NS;
                    }
                }
            }
            return false;
        }

        double ageS(long atMs) {
            return (atMs - GpsTime.toUnixMs(freshness.newestGpsNs())) / 1000.0;
        }

        void tell(Alert.State state, long atMs, String message, Output out) {
            long gpsNs = GpsTime.ofUnixMs(atMs);

            out.alert(new Finding(AlertKind.CORRECTIONS_STALE, ageS(atMs), staleMs / 1000.0, message)
                    .ofSource(name, state, gpsNs));
        }
    }
}
