package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.join.input.Payload;

/** A vehicle's state just before one of its records. An export begins with it. */
public record VehicleSnapshot(TimelineState timeline) implements Payload.Snapshot {}
