package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The one stage that all corrections pass, in the order of their arrival. It decodes them, refuses what lies in the
 * future, drops repeats, fits base stations, and publishes the rest as blocks, within the limits on state.
 */
public final class CorrectionStage {
    private static final int MAX_SOURCES = 1000;
    private static final long FORGET_SOURCE_MS = 7 * 86_400_000L;

    private final boolean withPhases;
    private final long staleMs;
    private final List<String> reversed;
    private final Surveyor surveyor;
    private final Map<String, Source> sources = new TreeMap<>();
    private final KnownCorrections known;
    private final StateLimits limits = new StateLimits();
    private final OrbitCache orbits = new OrbitCache();
    private long sequence;

    /** No source has a deadline before this. It spares each record a visit to every source. */
    private long nextDeadlineMs = Long.MIN_VALUE;

    /** Where the stage's results go. */
    public interface Output extends Rejects {
        void block(Block block);

        void alert(Alert alert);

        /** Which of a source's decoded corrections the stage goes on with. The job takes all. */
        default List<Correction> select(String source, List<Correction> decoded) {
            return decoded;
        }

        /** How far this record's time of arrival is known to be ahead. That is no delay of its source. */
        default long clockAheadNs() {
            return 0;
        }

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

    /** The stage between two records. It keeps the blocks that it needs itself, to fit and survey bases and to know repeats. */
    public record StageState(long sequence, List<SourceState> sources, List<Block> known) {
        public static final StageState NEW = new StageState(0, List.of(), List.of());
    }

    public CorrectionStage(Settings settings, StageState state) {
        this(settings, state, true);
    }

    /** Without base phases, the stage is cheaper. That suits a run in which no vehicle can use them. */
    public CorrectionStage(Settings settings, StageState state, boolean withPhases) {
        this.withPhases = withPhases;
        staleMs = settings.millis(Settings.STALE);
        reversed = settings.get(Settings.REVERSE_BIASES);
        known = new KnownCorrections(settings, state.known());
        surveyor = new Surveyor(settings, known, withPhases);
        sequence = state.sequence();
        for (SourceState source : state.sources()) {
            sources.put(source.name(), new Source(source));
            source.holdings().shares().forEach(limits::add);
        }
    }

    /** Whether a record says that its source has ended on purpose. Such a record is empty. */
    public static boolean isSignOff(Payload payload) {
        return payload instanceof Payload.Bytes piece && piece.bytes().length == 0;
    }

    public StageState state() {
        return new StageState(
                sequence, sources.values().stream().map(Source::state).toList(), known.blocks());
    }

    /** Fires the deadlines up to this time. Every record received by then must have been accepted. */
    public void advanceTo(long nowMs, Output out) {
        if (nowMs >= nextDeadlineMs) {
            nextDeadlineMs = Long.MAX_VALUE;
            for (Source source : List.copyOf(sources.values())) {
                source.advanceTo(nowMs, out);
            }
        }
        known.prune(nowMs);
    }

    public void accept(String name, long receivedAtMs, Payload payload, Output out) {
        advanceTo(receivedAtMs - 1, out);
        if (isSignOff(payload)) {
            Optional.ofNullable(sources.get(name)).ifPresent(source -> source.signOff(receivedAtMs, out));
            return;
        }
        if (sources.size() >= MAX_SOURCES && !sources.containsKey(name) && !makeRoom(receivedAtMs, out)) {
            out.reject(Rejects.Cause.OVER_LIMIT, "more than " + MAX_SOURCES + " correction sources", null);
            return;
        }
        Source source = sources.computeIfAbsent(name, any -> new Source(SourceState.first(name)));
        source.lastMs = receivedAtMs;
        if (payload instanceof Payload.Bytes piece) {
            source.read(piece.bytes(), out);
        } else if (payload instanceof Payload.Corrections corrections) {
            source.take(corrections.items(), out);
        } else if (payload instanceof Payload.Unusable unusable) {
            out.reject(unusable.cause(), unusable.reason(), null);
        } else {
            out.reject(Rejects.Cause.INVALID, "a vehicle's upload on the corrections topic", null);
        }
        source.schedule();
    }

    /** How old each source's newest clock or base correction is at this time, in seconds. */
    public Map<String, Double> agesS(long nowMs) {
        Map<String, Double> agesS = new HashMap<>();
        sources.forEach((name, source) -> {
            if (source.freshness.newestGpsNs() != 0) {
                agesS.put(name, source.freshness.ageS(nowMs));
            }
        });
        return agesS;
    }

    /** Neither garbage under ever new keys nor the bases of past months may lock a source out. One that holds nothing makes way. */
    private boolean makeRoom(long nowMs, Output out) {
        Optional<Source> idle = sources.values().stream()
                .filter(source -> !source.holdings.lastsBeyond(nowMs))
                .min(Comparator.comparingLong(source -> source.lastMs));
        idle.ifPresent(source -> source.forget(nowMs, "has made way for another", out));
        return idle.isPresent();
    }

    /** How many sources share the limit on state: those that still send, and not all that ever did. */
    private int sharers(long nowMs) {
        return (int) sources.values().stream()
                .filter(source -> nowMs - source.lastMs <= staleMs)
                .count();
    }

    private final class Source {
        private final String name;
        private final BaseStation base;
        private long lastMs;
        private StreamState stream;
        private ServiceDecoder.@Nullable ServiceState services;
        private SourceQuota holdings;
        private Freshness freshness;
        private TokenBucket damage;
        private ConflictWatch conflicts;

        Source(SourceState state) {
            name = state.name();
            lastMs = state.lastMs();
            stream = state.stream();
            services = state.services();
            holdings = state.holdings();
            freshness = state.freshness();
            damage = state.damage();
            conflicts = state.conflicts();
            base = new BaseStation(state, orbits, withPhases, surveyor);
        }

        SourceState state() {
            return new SourceState(
                    name,
                    lastMs,
                    stream,
                    holdings,
                    freshness,
                    base.tracks(),
                    base.sentLinesGpsNs(),
                    damage,
                    base.state(),
                    services,
                    conflicts);
        }

        void advanceTo(long nowMs, Output out) {
            long staleAtMs = staleAtMs();
            if (staleAtMs <= nowMs) {
                freshness = freshness.expired(GpsTime.ofUnixMs(staleAtMs));
                tell(Alert.State.RAISED, staleAtMs, "No recent corrections from " + name, out);
            }
            while (conflicts.deadlineMs() <= nowMs) {
                conflicts = conflicts.reviewed(name, known.faultOf(name, conflicts.deadlineMs()), out::alert);
            }
            if (lastMs + FORGET_SOURCE_MS <= nowMs) {
                forget(lastMs + FORGET_SOURCE_MS, "has been silent for a week", out);
            } else {
                schedule();
            }
        }

        void schedule() {
            nextDeadlineMs =
                    min(min(nextDeadlineMs, conflicts.deadlineMs()), min(staleAtMs(), lastMs + FORGET_SOURCE_MS));
        }

        /** Its silence is no fault now. What is known of its station stays, for when it comes back. */
        void signOff(long atMs, Output out) {
            if (freshness.stale()) {
                tell(Alert.State.CLEARED, atMs, "Source " + name + " has been disconnected on purpose", out);
            }
            freshness = Freshness.NEW;
            stream = StreamState.NEW;
            services = null;
            base.restart();
        }

        /** Nothing could clear its alerts later, so they end with it. */
        void forget(long atMs, String why, Output out) {
            String message = "Source " + name + " " + why + ", and is no longer watched";
            if (freshness.stale()) {
                tell(Alert.State.CLEARED, atMs, message, out);
            }
            base.clear(atMs, message, out::alert);
            conflicts.cleared(name, atMs, message, out::alert);
            holdings.shares().forEach(limits::remove);
            sources.remove(name);
        }

        void read(byte[] bytes, Output out) {
            SourceDecoder decoder = new SourceDecoder(stream, services, damage, known, lastMs, out);
            List<Correction> items = decoder.decode(bytes);
            stream = decoder.stream();
            services = decoder.serviceState();
            damage = decoder.damage();
            take(items, out);
            decoder.ofServices()
                    .forEach((provider, sent) -> CorrectionStage.this.accept(
                            ServiceDecoder.sourceName(name, provider), lastMs, new Payload.Corrections(sent), out));
            // A receiver that passes on a service sends its epochs to date that, and need not be a base.
            if (decoder.lastEpochGpsNs() != 0 && (services == null || decoder.placed())) {
                base.heard(decoder.lastEpochGpsNs(), decoder.placed(), lastMs, out);
            }
        }

        void take(List<Correction> items, Output out) {
            long nowGpsNs = GpsTime.ofUnixMs(lastMs);
            List<Correction> news = new ArrayList<>(items.size());
            Correction early = null;
            long newestGpsNs = 0;
            boolean live = freshness.newestGpsNs() != 0 && !freshness.stale();
            for (Correction item : out.select(name, items)) {
                Timing timing = Timing.of(item, nowGpsNs, live);
                if (timing == Timing.FUTURE) {
                    early = item;
                    continue;
                }
                if (timing == Timing.AHEAD) {
                    suspectClock(item.validFromGpsNs() - nowGpsNs, out);
                } else if (Timing.isStreamed(item)) {
                    newestGpsNs = max(newestGpsNs, item.gpsNs());
                }
                prepare(item, news, out);
            }
            if (early != null) {
                out.reject(
                        Rejects.Cause.FUTURE,
                        "a correction for " + GpsTime.text(early.gpsNs()) + ", which is in the future",
                        null);
            }
            String gridComplaint = known.gridComplaint(news, lastMs);
            if (gridComplaint != null) {
                out.reject(Rejects.Cause.INVALID, gridComplaint, null);
            }
            Map<Source, List<Ephemeris>> inUse = new LinkedHashMap<>();
            if (news.stream().anyMatch(item -> known.isInDispute(name, item, lastMs))) {
                sources.values()
                        .forEach(one -> inUse.put(one, one.base.ephemerides(known.navigation(one.name, lastMs))));
            }
            // A block stays whole until its last item expires, so what is kept briefly gets one of its own.
            Map<Boolean, List<Correction>> byBrevity = news.stream().collect(Collectors.partitioningBy(Block::isBrief));
            if (publish(requireNonNull(byBrevity.get(false)), lastMs, out)
                    && publish(requireNonNull(byBrevity.get(true)), lastMs, out)
                    && newestGpsNs != 0) {
                boolean wasStale = freshness.stale();
                freshness = freshness.received(newestGpsNs + out.clockAheadNs(), lastMs, staleMs);
                if (wasStale && !freshness.stale()) {
                    tell(Alert.State.CLEARED, lastMs, "Corrections from " + name + " are recent again", out);
                }
            }
            inUse.forEach((source, ephemerides) -> source.afterDispute(ephemerides, lastMs, out));
        }

        /** Any source may now be at fault, and any base may have lost an ephemeris that its corrections rest on. */
        void afterDispute(List<Ephemeris> inUse, long nowMs, Output out) {
            conflicts = conflicts.stirred(nowMs);
            schedule();
            publish(base.withdrawUnlessStanding(inUse, known.navigation(name, nowMs)), nowMs, out);
        }

        /** What is ahead is used, by its own time. It does not count as recent, because the source may be at fault too. */
        private void suspectClock(long aheadNs, Output out) {
            if (!freshness.stale()) {
                long nowGpsNs = GpsTime.ofUnixMs(lastMs);
                freshness = new Freshness(nowGpsNs, true, 0, nowGpsNs);
                tell(
                        Alert.State.RAISED,
                        lastMs,
                        "Corrections from " + name + " are " + aheadNs / NS_PER_S
                                + " s ahead of the clock of the broker's machine",
                        out);
            }
        }

        /** Adds what vehicles need of one item, if anything. */
        private void prepare(Correction sent, List<Correction> news, Output out) {
            try {
                if (sent instanceof BaseEpoch epoch) {
                    base.take(epoch, known.navigation(name, lastMs), lastMs, news, out::alert);
                    return;
                }
                Correction item =
                        BaseLines.packed(reversed.contains(name) ? SourceDecoder.withBiasesReversed(sent) : sent);
                if (!known.isRepeat(name, item, lastMs)) {
                    news.add(item);
                }
            } catch (RuntimeException senseless) {
                base.restart();
                out.reject(Rejects.Cause.FAILED, "the base's epoch cannot be fitted: " + senseless.getMessage(), null);
            }
        }

        private boolean publish(List<Correction> news, long nowMs, Output out) {
            if (news.isEmpty()) {
                return true;
            }
            Block block = new Block(sequence, name, nowMs, List.copyOf(news));
            SourceQuota.Share share = SourceQuota.Share.of(block);
            SourceQuota more = holdings.with(share, nowMs);
            String objection = limits.objection(share, more.size(), () -> sharers(nowMs), nowMs);
            if (objection != null) {
                out.reject(Rejects.Cause.OVER_LIMIT, objection, null);
                return false;
            }
            holdings = more;
            limits.add(share);
            known.add(block);
            out.block(block);
            sequence++;
            return true;
        }

        private long staleAtMs() {
            return max(lastMs, freshness.deadlineMs(staleMs));
        }

        private void tell(Alert.State state, long atMs, String message, Output out) {
            out.alert(new Finding(AlertKind.CORRECTIONS_STALE, freshness.ageS(atMs), staleMs / 1000.0, message)
                    .ofSource(name, state, GpsTime.ofUnixMs(atMs))
                    .raisedAt(freshness.raisedGpsNs()));
        }
    }
}
