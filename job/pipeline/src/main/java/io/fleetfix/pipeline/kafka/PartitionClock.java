package io.fleetfix.pipeline.kafka;

import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.pipeline.wire.Arrival;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;

/**
 * Gives the records of one input partition their {@code received_at}, from the partition's contents alone. It is the
 * broker's stamp, except that it never goes back. So a stamp from a clock that is ahead for a moment must not be followed.
 *
 * <p>A step of the stamps is either a pause or a fault of the clock. The next tick tells which, for it carries the job's
 * own {@link SteadyClock}. If the stamps go back all the same, time runs at half speed until they have caught up.
 */
public final class PartitionClock {

    /** More than the two minutes for which a tick can wait in its producer. */
    static final long STEP_MS = 180_000;

    /** With no tick for this long after a step, no job was running, and the step is taken for a pause. */
    private static final long TICK_WITHIN_MS = 10_000;

    /** The brokers of a cluster differ a little. Time stands still for that. */
    static final long SLACK_MS = 2000;

    private final List<ConsumerRecord<byte[], byte[]>> held = new ArrayList<>();
    private long latestMs;
    private long stampMs;
    private long skewMs;

    /**
     * Between two records.
     *
     * @param latestMs the last {@code received_at}
     * @param stampMs the broker's stamp on that record
     * @param skewMs how far the broker's clock is known to be ahead
     */
    record State(long latestMs, long stampMs, long skewMs) {

        static final long NEVER = Long.MIN_VALUE;
        static final State NEW = new State(NEVER, NEVER, 0);

        /** How far the broker's clock is ahead of {@code received_at}. */
        long errorMs() {
            return stampMs - latestMs;
        }
    }

    /** For a reader that begins anywhere. */
    public PartitionClock() {
        this(State.NEW);
    }

    PartitionClock(State state) {
        latestMs = state.latestMs();
        stampMs = state.stampMs();
        skewMs = state.skewMs();
    }

    /** After the last record that has been passed on. */
    State state() {
        return new State(latestMs, stampMs, skewMs);
    }

    /** The offset of the first record that waits for a tick, or else the given one. */
    long resumeOffset(long next) {
        return held.isEmpty() ? next : held.get(0).offset();
    }

    /** Takes the partition's next record, and passes on those whose time is now known, in order. */
    public void accept(ConsumerRecord<byte[], byte[]> record, BiConsumer<ConsumerRecord<byte[], byte[]>, Arrival> out) {
        if (record.timestampType() != TimestampType.LOG_APPEND_TIME || latestMs == State.NEVER) {
            stampMs = latestMs = max(latestMs, record.timestamp());
            out.accept(record, arrival(record));
            return;
        }
        OptionalLong jobMs = Ticks.jobTimeMs(record);
        held.add(record);
        long firstMs = held.get(0).timestamp();
        if (jobMs.isPresent()) {
            compare(record.timestamp(), jobMs.getAsLong());
        } else if (abs(firstMs - stampMs) > STEP_MS && abs(record.timestamp() - firstMs) < TICK_WITHIN_MS) {
            return;
        }
        for (ConsumerRecord<byte[], byte[]> one : held) {
            // A step that was over before any tick came is not followed either.
            if (one.timestamp() <= record.timestamp() + STEP_MS) {
                advance(one.timestamp());
            }
            out.accept(one, arrival(one));
        }
        held.clear();
    }

    private Arrival arrival(ConsumerRecord<byte[], byte[]> record) {
        long aheadMs = latestMs - (stampMs - skewMs);
        return Arrival.of(
                record.key(),
                latestMs,
                aheadMs > SLACK_MS ? aheadMs : 0,
                record.partition(),
                record.offset(),
                record.value());
    }

    /** Where the two clocks disagree, the job's is right only if it goes on from the partition's time. */
    private void compare(long brokerMs, long jobMs) {
        long differenceMs = brokerMs - jobMs;
        if (abs(differenceMs) <= STEP_MS) {
            skewMs = 0;
        } else if (abs(differenceMs - skewMs) > STEP_MS) {
            skewMs = abs(brokerMs - stampMs) > STEP_MS && abs(jobMs - latestMs) <= STEP_MS ? differenceMs : 0;
        }
    }

    private void advance(long nextStampMs) {
        long timeMs = nextStampMs - skewMs;
        long creptMs = latestMs - timeMs > SLACK_MS ? max(0, nextStampMs / 2 - stampMs / 2) : 0;
        latestMs = max(timeMs, latestMs + (creptMs > STEP_MS ? 0 : creptMs));
        stampMs = nextStampMs;
    }
}
