package io.fleetfix.pipeline.kafka;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How the values of the output topics are written.
 *
 * @param registry null for Avro's single-object encoding, or JSON
 * @param published the sorted {@link Sinks#fingerprint}s of values that are on the topics already, and are left out
 */
public record OutputForm(boolean json, @Nullable Registry registry, long[] published) implements Serializable {
    public static final OutputForm AVRO = new OutputForm(false, null, new long[0]);
}
