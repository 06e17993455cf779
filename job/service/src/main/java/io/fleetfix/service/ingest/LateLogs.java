package io.fleetfix.service.ingest;

import static java.lang.Math.max;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.export.LateLog;
import java.io.Closeable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The gateway's way to the topics, on which each posted log is given the corrections of its own time. */
public final class LateLogs implements Inlet, Closeable {
    /** Each holds a consumer and some minutes of corrections. Further logs wait their turn. */
    private static final int MAX_AT_ONCE = 32;

    /** The other cores are the live positions'. */
    private static final int MAX_WORKING = max(1, Runtime.getRuntime().availableProcessors() / 4);

    /** A log that pauses for this long makes way for others. */
    private static final long PAUSE_S = 20;

    /** As in the job, a log that has got nothing for this long has ended. */
    private static final long ABANDONED_MS = 3_600_000;

    /** With its corrections, a log is stored at half of the rate that the job admits, shared among a vehicle's logs. */
    private static final double BYTES_PER_MS = (2 << 20) / 1000.0;

    private final Topics topics;
    private final Settings settings;
    private final Inlet inlet;
    private final Map<List<String>, Posting> postings = new HashMap<>();
    private final ExecutorService threads =
            Executors.newFixedThreadPool(MAX_AT_ONCE, task -> new Thread(task, "fleetfix-late-log"));
    private final Semaphore working = new Semaphore(MAX_WORKING, true);

    private record Waiting(Payload.LogPiece piece, CompletableFuture<Void> stored) {}

    public LateLogs(Topics topics, Settings settings, Inlet inlet) {
        this.topics = topics;
        this.settings = settings;
        this.inlet = inlet;
    }

    @Override
    public CompletableFuture<Void> write(Input.Topic topic, String key, byte[] value) {
        return Codec.isSingleObject(value) && Payloads.decode(value) instanceof Payload.LogPiece piece
                ? post(key, piece)
                : inlet.write(topic, key, value);
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private synchronized CompletableFuture<Void> post(String vehicle, Payload.LogPiece piece) {
        long nowMs = System.currentTimeMillis();
        postings.values().removeIf(one -> !one.running && nowMs - one.lastMs > ABANDONED_MS);
        Posting posting = postings.computeIfAbsent(List.of(vehicle, piece.upload()), Posting::new);
        Waiting waiting = new Waiting(piece, new CompletableFuture<>());
        posting.pieces.add(waiting);
        posting.lastMs = nowMs;
        posting.startIfNeeded();
        return waiting.stored();
    }

    private synchronized long logsOf(String vehicle) {
        return postings.values().stream()
                .filter(one -> one.running && one.vehicle.equals(vehicle))
                .count();
    }

    private final class Posting implements Runnable {
        private final List<String> key;
        private final String vehicle;
        private final LateLog log = new LateLog(topics, settings);
        private final BlockingQueue<Waiting> pieces = new LinkedBlockingQueue<>();
        private boolean running;
        private long lastMs;
        private @Nullable Throwable failure;

        Posting(List<String> key) {
            this.key = key;
            vehicle = key.get(0);
        }

        void startIfNeeded() {
            if (!running && !pieces.isEmpty() && !threads.isShutdown()) {
                running = true;
                threads.execute(this);
            }
        }

        @Override
        public void run() {
            boolean ended = false;
            try {
                for (Waiting next; !ended && (next = pieces.poll(PAUSE_S, TimeUnit.SECONDS)) != null; ) {
                    store(next);
                    ended = next.piece().last();
                }
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
            } finally {
                log.release();
                synchronized (LateLogs.this) {
                    running = false;
                    if (ended) {
                        postings.remove(key);
                    }
                    startIfNeeded();
                }
            }
        }

        /** An epoch is published only once. So if the corrections cannot be read, the log is refused, and comes again. */
        private void store(Waiting next) throws InterruptedException {
            if (failure == null) {
                working.acquire();
                try {
                    log.correct(next.piece(), System.currentTimeMillis(), this::send);
                } catch (RuntimeException refused) {
                    failure = refused instanceof CompletionException ? refused.getCause() : refused;
                } finally {
                    working.release();
                }
            }
            if (failure == null) {
                next.stored().complete(null);
            } else {
                next.stored().completeExceptionally(failure);
            }
        }

        /** Others may work while this waits. */
        private void send(Payload record) {
            working.release();
            try {
                long pauseMs = record instanceof Payload.CorrectedPiece
                        ? (long) (record.sizeBytes() * logsOf(vehicle) / BYTES_PER_MS)
                        : 0;
                inlet.write(Input.Topic.OBSERVATIONS, vehicle, Payloads.encode(record))
                        .get();
                Thread.sleep(pauseMs);
            } catch (ExecutionException refused) {
                throw new CompletionException(refused.getCause());
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
                throw new CompletionException(stopping);
            } finally {
                working.acquireUninterruptibly();
            }
        }
    }
}
