package io.fleetfix.pipeline.wire;

import io.fleetfix.positioning.join.input.Rejects;

/** Input that could not be used, where it came from, and why. */
public record Reject(
        String topic,
        int partition,
        long offset,
        long receivedAtMs,
        String key,
        String reason,
        byte[] bytes,
        Rejects.Cause cause) {}
