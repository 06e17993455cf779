package io.fleetfix.pipeline.wire;

/** A record of an input topic in an export file. Each file ends with one that has no key. */
public record Received(String topic, String key, long receivedAtMs, int partition, long offset, byte[] value) {}
