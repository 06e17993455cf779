package io.fleetfix.pipeline.wire;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.positioning.join.input.Admission;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * A record of an input topic, as it was read. One with no key and no value is a tick, which only moves time.
 *
 * @param refused whether it was beyond its vehicle's limit, and only waits for its turn to be rejected
 * @param loss set in a tick that stands for the records from its offset on, which were deleted before they were read
 * @param clockFault set in a tick that says that the broker's clock has gone wrong, or is right again
 * @param aheadMs how far {@code receivedAtMs} is ahead of the true time, since it has followed a wrong clock
 */
public record Arrival(
        String key,
        long receivedAtMs,
        int partition,
        long offset,
        byte[] value,
        boolean refused,
        @Nullable Loss loss,
        @Nullable ClockFault clockFault,
        long aheadMs) {
    private static final int MAX_KEY_CHARS = 200;

    /** The one order of a topic's records. */
    public static final Comparator<Arrival> ORDER = Comparator.comparingLong(Arrival::receivedAtMs)
            .thenComparingInt(Arrival::partition)
            .thenComparingLong(Arrival::offset);

    /** Kafka's own default limit; a reject must fit in a record too. */
    private static final int MAX_QUOTED_BYTES = 512 << 10;

    private static final int REFUSED_BYTES = 1 << 10;

    /** How many offsets are missing, and when the last record before them was received. */
    public record Loss(long records, long sinceMs) {}

    /** How far the broker's clock is ahead, when that began, and whether it is over. */
    public record ClockFault(long errorMs, long sinceMs, boolean over) {}

    public Arrival(String key, long receivedAtMs, int partition, long offset, byte[] value) {
        this(key, receivedAtMs, partition, offset, value, false, null, null, 0);
    }

    /** A tick that brings news of its partition. */
    public static Arrival notice(long atMs, int partition, @Nullable Loss loss, @Nullable ClockFault clockFault) {
        return new Arrival("", atMs, partition, -1, new byte[0], false, loss, clockFault, 0);
    }

    /** Kafka allows a key or a value to be null. */
    public static Arrival of(
            byte @Nullable [] key, long timeMs, long aheadMs, int partition, long offset, byte @Nullable [] value) {
        return new Arrival(
                key == null ? "" : new String(key, UTF_8),
                timeMs,
                partition,
                offset,
                value == null ? new byte[0] : value,
                false,
                null,
                null,
                aheadMs);
    }

    /** Only its start is kept. */
    public Arrival asRefused() {
        return new Arrival(
                key,
                receivedAtMs,
                partition,
                offset,
                Arrays.copyOf(value, min(value.length, REFUSED_BYTES)),
                true,
                null,
                null,
                aheadMs);
    }

    /** When it came by the clock that has been put right. */
    public long trueTimeMs() {
        return receivedAtMs - aheadMs;
    }

    public Payload payload() {
        return refused ? Admission.REFUSED : Payloads.decode(value);
    }

    public boolean isTick() {
        return key.isEmpty() && value.length == 0;
    }

    /** What makes the record unusable whatever it holds, or null. */
    public @Nullable String objection() {
        if (key.isEmpty()) {
            return "the record has no key, so it belongs to no vehicle or source";
        }
        // Decoding turns every invalid byte into this character, so that different keys would become one.
        if (key.indexOf('\uFFFD') >= 0) {
            return "the key is not UTF-8";
        }
        return key.length() > MAX_KEY_CHARS ? "the key is longer than " + MAX_KEY_CHARS + " characters" : null;
    }

    public Reject reject(String topic, Rejects.Cause cause, String reason, byte @Nullable [] part) {
        byte[] bytes = part == null ? value : part;
        return new Reject(
                topic,
                partition,
                offset,
                receivedAtMs,
                key.substring(0, min(key.length(), MAX_KEY_CHARS)),
                reason,
                Arrays.copyOf(bytes, min(bytes.length, MAX_QUOTED_BYTES)),
                cause);
    }
}
