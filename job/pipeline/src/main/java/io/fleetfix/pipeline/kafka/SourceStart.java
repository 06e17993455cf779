package io.fleetfix.pipeline.kafka;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Where a source begins if it has no state. Only the source knows that: on a cluster with high availability,
 * {@code main} runs in the same way whether or not a checkpoint is then restored.
 *
 * @param refusal the message with which it fails in place of beginning, or null
 * @param mayRepeat whether it also goes on from a state that is behind its {@link ProgressMark}
 */
public record SourceStart(boolean atEnd, @Nullable String refusal, boolean mayRepeat) implements Serializable {
    public static final SourceStart EARLIEST = new SourceStart(false, null, true);
}
