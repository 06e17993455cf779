package io.fleetfix.positioning.join.run;

import io.fleetfix.positioning.join.input.Payload;

/**
 * One record of an archive or a simulation, as it would lie on an input topic.
 *
 * @param key the vehicle or the source
 */
public record Input(Topic topic, String key, long receivedAtMs, Payload payload) {

    /** The two input topics. */
    public enum Topic {
        CORRECTIONS,
        OBSERVATIONS
    }
}
