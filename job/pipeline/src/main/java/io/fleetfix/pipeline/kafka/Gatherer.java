package io.fleetfix.pipeline.kafka;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.operators.ProcessingTimeService;
import org.jspecify.annotations.Nullable;

/**
 * Makes a sink's batches grow with the load. Each batch costs the broker an append and a sync for every partition, so
 * small ones take a tenth of two cores. While the job keeps up, that buys a short delay. Once it lags, records are
 * gathered and passed on together, and that time goes to catching up. Their order stays.
 */
final class Gatherer<R> {
    /** A record that is this old has missed the delay that a vehicle may expect. It waits up to as long again. */
    static final long LATE_MS = 100;

    private final ProcessingTimeService time;
    private final Receiver<R> receiver;
    private final List<R> gathered = new ArrayList<>();

    interface Receiver<R> {
        void accept(R record) throws IOException, InterruptedException;
    }

    Gatherer(ProcessingTimeService time, Receiver<R> receiver) {
        this.time = time;
        this.receiver = receiver;
    }

    /** @param receivedAtMs when the input behind the record came; null if none did */
    @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if its timer does.
    void add(R record, @Nullable Long receivedAtMs) throws IOException, InterruptedException {
        long nowMs = time.getCurrentProcessingTime();
        gathered.add(record);
        if (receivedAtMs == null || receivedAtMs > nowMs - LATE_MS) {
            release();
        } else if (gathered.size() == 1) {
            time.registerTimer(nowMs + LATE_MS, any -> release());
        }
    }

    void release() throws IOException, InterruptedException {
        for (R record : gathered) {
            receiver.accept(record);
        }
        gathered.clear();
    }
}
