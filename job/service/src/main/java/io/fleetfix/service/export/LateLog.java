package io.fleetfix.service.export;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.timeline.Backlog;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a posted log into stretches of up to a minute, and puts the corrections of its own time beside each. The job then
 * needs nothing but the record, so its state does not grow, and a replay or an export gives the same rows.
 */
public final class LateLog implements Closeable {
    /** Well within the ten minutes for which the job keeps all corrections itself. */
    public static final long RECENT_NS = 300 * NS_PER_S;

    private static final long STRETCH_NS = 60 * NS_PER_S;

    /** Covers an epoch that the job completes only with the next piece, as when it waits for IMU samples. */
    private static final long MARGIN_NS = 5 * NS_PER_S;

    /** A base's fits have settled after this long, and a wrong position of it has shown. */
    private static final long FIT_LEAD_NS = 600 * NS_PER_S;

    /** Each start reads hours of the topic. A log of a month's trips needs fewer, and one of random tags must not get more. */
    private static final int MAX_STARTS = 200;

    /** Below Kafka's default limit for a record. */
    private static final int MAX_RECORD_BYTES = 900_000;

    /** Searching garbage for frames is slow. */
    private static final int MAX_DAMAGED_BYTES = 2 << 20;

    private final Topics topics;
    private final Settings settings;
    private final NearBases bases;
    private final Cutter cutter = new Cutter();
    private final StreamDecoder decoder = new StreamDecoder(StreamState.NEW, cutter);
    private @Nullable Recall recall;
    private int starts;
    private long readBytes;

    /** The last epoch of the last stretch; 0 before the first. */
    private long doneGpsNs;

    /** @param offset where its bytes begin in the log */
    private record Stretch(long offset, Epoch first, long lastGpsNs) {}

    public LateLog(Topics topics, Settings settings) {
        this.topics = topics;
        this.settings = settings;
        bases = new NearBases(settings);
    }

    /** Gives the records that stand for the log's next piece, one at a time. They hold the same bytes. */
    public void correct(Payload.LogPiece piece, long nowMs, Consumer<Payload> records) {
        long startOffset = readBytes;
        readBytes += piece.bytes().length;
        List<Stretch> stretches = cutter.read(piece, nowMs);
        if (stretches.isEmpty()) {
            records.accept(piece);
        }
        int from = 0;
        for (int i = 0; i < stretches.size(); i++) {
            boolean last = i == stretches.size() - 1;
            int to = last
                    ? piece.bytes().length
                    : (int) max(from, stretches.get(i + 1).offset() - startOffset);
            Payload.LogPiece part = new Payload.LogPiece(
                    piece.upload(), Arrays.copyOfRange(piece.bytes(), from, to), last && piece.last());
            records.accept(joined(part, recalled(stretches.get(i), GpsTime.ofUnixMs(nowMs))));
            doneGpsNs = stretches.get(i).lastGpsNs();
            from = to;
        }
    }

    @Override
    public void close() {
        release();
    }

    /** Lets go of the topic. The log may still go on. */
    public void release() {
        if (recall != null) {
            recall.close();
            recall = null;
        }
    }

    private List<Payload.Recalled> recalled(Stretch stretch, long nowGpsNs) {
        long firstGpsNs = stretch.first().gpsNs();
        // The job's own fits of a base differ from these, so a log that has begun with these stays with them.
        if (firstGpsNs > nowGpsNs || (starts == 0 && nowGpsNs - firstGpsNs < RECENT_NS)) {
            return List.of();
        }
        if (recall == null || !recall.leadsTo(firstGpsNs - MARGIN_NS)) {
            release();
            if (++starts > MAX_STARTS) {
                return List.of();
            }
            // A new fit takes other whole cycles off the phases. Its arcs must not seem to go on from the last
            // stretch's.
            boolean goesOn = firstGpsNs >= doneGpsNs && firstGpsNs - doneGpsNs < FIT_LEAD_NS;
            recall = new Recall(topics, settings, goesOn ? doneGpsNs + NS_PER_S / 2 : firstGpsNs - FIT_LEAD_NS, bases);
        }
        bases.moveTo(stretch.first());
        List<Payload.Recalled> found = recall.between(firstGpsNs - MARGIN_NS, stretch.lastGpsNs() + MARGIN_NS);
        boolean jobHasThem =
                nowGpsNs - firstGpsNs < Block.BACKLOG_MS * NS_PER_MS && !Payload.Recalled.correctRanges(found);
        return jobHasThem ? List.of() : found;
    }

    /** If they are too many for one record, the bulkiest kinds are left out. */
    private static Payload joined(Payload.LogPiece piece, List<Payload.Recalled> corrections) {
        if (corrections.isEmpty()) {
            return piece;
        }
        Payload both = new Payload.CorrectedPiece(piece, corrections);
        if (Payloads.encode(both).length <= MAX_RECORD_BYTES) {
            return both;
        }
        Map<List<Object>, Integer> sizes = new LinkedHashMap<>();
        corrections.forEach(block -> block.items()
                .forEach(item -> sizes.merge(List.of(block.source(), item.getClass()), item.size(), Integer::sum)));
        List<Object> bulkiest =
                Collections.max(sizes.entrySet(), Map.Entry.comparingByValue()).getKey();
        return joined(
                piece,
                corrections.stream()
                        .map(block -> new Payload.Recalled(
                                block.sequence(),
                                block.source(),
                                block.receivedAtMs(),
                                block.items().stream()
                                        .filter(item -> !bulkiest.equals(List.of(block.source(), item.getClass())))
                                        .toList()))
                        .filter(block -> !block.items().isEmpty())
                        .toList());
    }

    /** A stretch begins with the frame that completes its first epoch, for the job's decoder as for this one. */
    private final class Cutter implements StreamDecoder.Listener {
        private List<Stretch> stretches = new ArrayList<>();
        private long offset;
        private long frameOffset;
        private long damagedBytes;

        List<Stretch> read(Payload.LogPiece piece, long nowMs) {
            stretches = new ArrayList<>();
            if (damagedBytes < MAX_DAMAGED_BYTES) {
                decoder.feedLive(piece.bytes(), GpsTime.ofUnixMs(nowMs), () -> Backlog.weekReferenceGpsNs(nowMs, 0));
            }
            if (piece.last()) {
                decoder.finish();
            }
            return stretches;
        }

        @Override
        public void frame(String type, int length) {
            frameOffset = offset;
            offset += length;
        }

        @Override
        public void damaged(byte[] bytes, String reason) {
            damagedBytes += bytes.length;
            // A frame that makes no sense has been counted as a frame.
            offset += reason.startsWith("UBX") || reason.startsWith("RTCM") ? 0 : bytes.length;
        }

        @Override
        public void epoch(Station station, Epoch epoch) {
            Stretch open = stretches.isEmpty() ? null : stretches.get(stretches.size() - 1);
            if (open == null
                    || epoch.gpsNs() < open.lastGpsNs()
                    || epoch.gpsNs() - open.first().gpsNs() >= STRETCH_NS) {
                stretches.add(new Stretch(frameOffset, epoch, epoch.gpsNs()));
            } else {
                stretches.set(stretches.size() - 1, new Stretch(open.offset(), open.first(), epoch.gpsNs()));
            }
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            corrections.forEach(bases::learn);
        }
    }
}
