package io.fleetfix.pipeline.smoothing;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.nio.charset.StandardCharsets;

/**
 * A record of a reprocessing job's two topics. Each group of vehicles has its own partition in both.
 *
 * @param sequence counts the group's inputs, or its results, from 0. A gap shows a loss, and a repeat a restarted task
 * @param key the vehicle or source of an input or a reject
 * @param atMs an input's time
 */
public record GroupRecord(int group, long sequence, Kind kind, String key, long atMs, byte[] value) {

    /** What the value holds. Each group's results close with an end, which has none. */
    public enum Kind {
        OBSERVATIONS,
        CORRECTIONS,
        SOLUTION,
        SMOOTHED,
        ALERT,
        REJECT,
        END
    }

    public static GroupRecord of(int group, long sequence, Input input) {
        return new GroupRecord(
                group,
                sequence,
                input.topic() == Input.Topic.OBSERVATIONS ? Kind.OBSERVATIONS : Kind.CORRECTIONS,
                input.key(),
                input.receivedAtMs(),
                Payloads.encode(input.payload()));
    }

    Input input() {
        Input.Topic topic = kind == Kind.OBSERVATIONS ? Input.Topic.OBSERVATIONS : Input.Topic.CORRECTIONS;
        return new Input(topic, key, atMs, Payloads.decode(value));
    }

    /** Does nothing unless it is a result. */
    public void passTo(SmoothedResults results) {
        switch (kind) {
            case SOLUTION -> results.solution(Codec.of(Solution.class).fromSingleObject(value));
            case SMOOTHED -> results.smoothed(Codec.of(Solution.class).fromSingleObject(value));
            case ALERT -> results.alert(Codec.of(Alert.class).fromSingleObject(value));
            case REJECT -> results.reject(key, new String(value, StandardCharsets.UTF_8));
            default -> {}
        }
    }
}
