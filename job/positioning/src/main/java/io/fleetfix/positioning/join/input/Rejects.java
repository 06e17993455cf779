package io.fleetfix.positioning.join.input;

import org.jspecify.annotations.Nullable;

/** Takes what could not be used. */
public interface Rejects {

    /** Why, in a word that can be counted. */
    enum Cause {
        /** Bytes of a stream that are no frame, or a frame that makes no sense. */
        DAMAGED,
        /** A record that breaks its schema, has no usable key, or is on the wrong topic. */
        INVALID,
        FUTURE,
        /** An epoch so old that it can no longer be known whether it has been solved. */
        STALE,
        /** Beyond a sender's rate or its share of the state. */
        OVER_LIMIT,
        /** Well formed, but the work on it failed. */
        FAILED
    }

    /** The bytes are the part of a stream that is at fault, or null when it is the whole record. */
    void reject(Cause cause, String reason, byte @Nullable [] bytes);
}
