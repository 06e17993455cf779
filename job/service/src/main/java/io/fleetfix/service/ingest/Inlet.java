package io.fleetfix.service.ingest;

import io.fleetfix.positioning.join.run.Input;
import java.util.concurrent.CompletableFuture;

/** Takes records for the input topics. */
public interface Inlet {

    /** Never blocks. It completes when the record is stored. */
    CompletableFuture<Void> write(Input.Topic topic, String key, byte[] value);
}
