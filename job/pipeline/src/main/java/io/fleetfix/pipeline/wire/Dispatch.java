package io.fleetfix.pipeline.wire;

import io.fleetfix.positioning.join.store.Block;
import org.jspecify.annotations.Nullable;

/** From the corrections stage to every task: a block, or else the marker that all up to this time has been sent. */
public record Dispatch(@Nullable Block block, long completeToMs) {}
