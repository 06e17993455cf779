package io.fleetfix.pipeline.wire;

import static java.lang.Math.min;

import io.fleetfix.positioning.join.input.Payload;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A record of the states topic: a {@link Snapshot}, or a part of one that is too large for a record.
 *
 * @param vehicle empty for the corrections stage
 * @param atMs the snapshot holds the records that were received before this time, and no others
 * @param previousMs when the last of those was received; 0 if that is not known
 */
public record SnapshotPiece(String vehicle, long atMs, long previousMs, int index, int count, byte[] bytes) {
    public static final String CORRECTIONS = "";

    /** Well below Kafka's default limit for a record. */
    private static final int MAX_BYTES = 512 << 10;

    public static List<SnapshotPiece> of(String vehicle, long atMs, long previousMs, Payload.Snapshot snapshot) {
        byte[] whole = Payloads.encode(snapshot);
        int count = (whole.length - 1) / MAX_BYTES + 1;
        return IntStream.range(0, count)
                .mapToObj(i -> new SnapshotPiece(
                        vehicle,
                        atMs,
                        previousMs,
                        i,
                        count,
                        Arrays.copyOfRange(whole, i * MAX_BYTES, min(whole.length, (i + 1) * MAX_BYTES))))
                .toList();
    }
}
