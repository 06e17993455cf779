package io.fleetfix.service.export;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.pipeline.kafka.Snapshots;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrCorrection;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.service.history.Span;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads the corrections topic from some time in the past on, and gives what one vehicle needs for each stretch of it. */
final class Recall extends StageReplay implements Closeable {
    /** With no published state to start from, this long has brought every ephemeris that a stream sends. */
    private static final long COLD_LEAD_MS = 2 * 3_600_000;

    /** The corrections of a moment have arrived this long after it. */
    private static final long LATENCY_MS = 60_000;

    /** Of a stream's corrections from before a stretch, and of one ephemeris from several sources, this many are enough. */
    private static final int MAX_ALIKE = 3;

    private final List<PartitionReader> readers = new ArrayList<>();
    private final Merge<Arrival> records;
    private final NearBases bases;
    private final long fitFromGpsNs;
    private final List<Block> blocks = new ArrayList<>();
    private long fromGpsNs;
    private @Nullable Arrival next;

    /** @param fitFromGpsNs where the bases' fits and arcs begin. No stretch is earlier. */
    Recall(Topics topics, Settings settings, long fitFromGpsNs, NearBases bases) {
        super(settings);
        this.bases = bases;
        this.fitFromGpsNs = fitFromGpsNs;
        fromGpsNs = fitFromGpsNs;
        long neededMs = GpsTime.toUnixMs(fitFromGpsNs);
        // The state need not give the backlog window before that time, as it must for an export.
        Snapshots.Start state = new Snapshots(topics).ofCorrections(neededMs + Block.BACKLOG_MS);
        long startMs = state == null ? neededMs - COLD_LEAD_MS : state.atMs();
        if (state != null) {
            accept("", startMs, Payloads.decode(state.value()));
        }
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            for (TopicPartition partition : Topics.partitions(consumer, topics.corrections())) {
                readers.add(new PartitionReader(topics.consumer(), partition, new Span(startMs, Long.MAX_VALUE), 0));
            }
            records = new Merge<>(readers, Arrival.ORDER);
            next = records.get();
        } catch (RuntimeException failure) {
            readers.forEach(PartitionReader::close);
            throw failure;
        }
    }

    /** Whether a stretch from this time can still be given, and sooner than by starting again. */
    boolean leadsTo(long gpsNs) {
        return gpsNs >= fromGpsNs && gpsNs - fromGpsNs <= COLD_LEAD_MS * NS_PER_MS;
    }

    /** What epochs between these times can use, in the stage's order. */
    List<Payload.Recalled> between(long startGpsNs, long endGpsNs) {
        fromGpsNs = startGpsNs;
        for (long untilMs = GpsTime.toUnixMs(endGpsNs) + LATENCY_MS;
                next != null && next.trueTimeMs() <= untilMs;
                next = records.get()) {
            if (next.objection() == null) {
                accept(next.key(), next.receivedAtMs(), next.payload());
            }
        }
        blocks.removeIf(this::isOver);
        Map<Object, Integer> alike = new HashMap<>();
        List<Payload.Recalled> newestFirst = new ArrayList<>();
        for (int i = blocks.size() - 1; i >= 0; i--) {
            Block block = blocks.get(i);
            List<Correction> items = new ArrayList<>();
            for (Correction item : block.items()) {
                if (item.validFromGpsNs() <= endGpsNs && item.validUntilGpsNs() >= startGpsNs) {
                    Object kind = likeness(block.source(), item);
                    if (kind == null || alike.merge(kind, 1, Integer::sum) <= MAX_ALIKE) {
                        items.add(item);
                    }
                }
            }
            if (!items.isEmpty()) {
                newestFirst.add(new Payload.Recalled(block.sequence(), block.source(), block.receivedAtMs(), items));
            }
        }
        Collections.reverse(newestFirst);
        return newestFirst;
    }

    /** Fitting is the stage's cost, so only the bases that the vehicle may use get that far. */
    @Override
    public List<Correction> select(String source, List<Correction> decoded) {
        return decoded.stream()
                .filter(item -> {
                    Vector3 siteEcefM = DistantBases.siteEcefM(item);
                    if (siteEcefM == null) {
                        return true;
                    }
                    bases.heard(source, siteEcefM, item.gpsNs());
                    return item.gpsNs() >= fitFromGpsNs && bases.isNear(source, blocks);
                })
                .toList();
    }

    @Override
    public void block(Block block) {
        if (!isOver(block)) {
            blocks.add(block);
        }
    }

    @Override
    public void close() {
        readers.forEach(PartitionReader::close);
    }

    private boolean isOver(Block block) {
        return block.items().stream().allMatch(item -> item.validUntilGpsNs() < fromGpsNs);
    }

    /** What the corrections that can stand in for this one have in common; null if none can. */
    private @Nullable Object likeness(String source, Correction item) {
        if (item instanceof Ephemeris) {
            return item;
        }
        boolean superseded = item instanceof SsrCorrection
                || item instanceof BasePhases
                || item instanceof PhaseBiases
                || item instanceof CodeBiases;
        return superseded && item.gpsNs() < fromGpsNs ? List.of(source, item.getClass(), item.slot()) : null;
    }
}
