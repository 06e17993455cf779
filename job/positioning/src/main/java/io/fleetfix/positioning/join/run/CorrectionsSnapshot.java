package io.fleetfix.positioning.join.run;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.join.store.CorrectionStore;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The corrections stage just before one of its records. A run that goes on from it has the job's own corrections from
 * {@link #WARM_UP_MS} later, when all that the snapshot leaves out has expired.
 *
 * @param lasting the corrections that are valid for another hour at least, such as ephemerides and maps
 */
public record CorrectionsSnapshot(CorrectionStage.StageState stage, List<Block> lasting) implements Payload.Snapshot {
    private static final long LASTING_MS = 3_600_000L;

    public static final long WARM_UP_MS = LASTING_MS + Block.BACKLOG_MS + CorrectionStore.GRACE_MS;

    /** The part of a block that a snapshot must carry at this time, or null for none. */
    public static @Nullable Block lastingPart(Block block, long nowMs) {
        long untilGpsNs = GpsTime.ofUnixMs(nowMs + LASTING_MS);
        List<Correction> items = block.items().stream()
                .filter(item -> item.validUntilGpsNs() > untilGpsNs)
                .toList();
        return items.isEmpty() ? null : new Block(block.sequence(), block.source(), block.receivedAtMs(), items);
    }

    /** The stage to go on with. Blocks that the run lacks are passed on; where exports overlap, it lacks none. */
    public CorrectionStage resume(Settings settings, CorrectionStage current, CorrectionStage.Output out) {
        long next = current.state().sequence();
        if (stage.sequence() < next) {
            return current;
        }
        lasting.stream().filter(block -> block.sequence() >= next).forEach(out::block);
        return new CorrectionStage(settings, stage);
    }
}
