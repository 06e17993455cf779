package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.estimation.base.BaseTrack;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.join.input.TokenBucket;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the corrections stage remembers of one source between two records.
 *
 * @param lastMs when its last record was received
 * @param tracks a base station's line fits, last sent for the epoch {@code sentBaseGpsNs}
 * @param damage the budget for reading damaged bytes
 * @param services null for a source that has sent only RTCM and raw measurements
 */
public record SourceState(
        String name,
        long lastMs,
        StreamState stream,
        SourceQuota holdings,
        Freshness freshness,
        List<BaseTrack> tracks,
        long sentBaseGpsNs,
        TokenBucket damage,
        BaseStation.StationState station,
        ServiceDecoder.@Nullable ServiceState services,
        ConflictWatch conflicts) {

    static SourceState first(String name) {
        return new SourceState(
                name,
                0,
                StreamState.NEW,
                SourceQuota.NONE,
                Freshness.NEW,
                List.of(),
                0,
                TokenBucket.UNUSED,
                BaseStation.StationState.NEW,
                null,
                ConflictWatch.QUIET);
    }
}
