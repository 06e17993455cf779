package io.fleetfix.cli;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads and prepares items on a second thread, while the caller's takes those that are ready, in their order. */
final class ReadAhead {
    /** Enough to make the change of thread cheap, and few enough to stay in the processor's cache. */
    private static final int BATCH_ITEMS = 64;

    private static final int BATCHES_AHEAD = 4;

    private ReadAhead() {}

    /** A failure of either thread is thrown as it is. Afterwards the items are no longer touched, and may be closed. */
    static <T, R> void forEach(Iterator<T> items, Function<T, R> prepare, Consumer<R> taker) {
        ExecutorService reader = Executors.newSingleThreadExecutor();
        Deque<CompletableFuture<List<R>>> ahead = new ArrayDeque<>();
        CompletableFuture<List<R>> last = CompletableFuture.completedFuture(List.of());
        try {
            for (boolean more = true; more; ) {
                while (ahead.size() < BATCHES_AHEAD) {
                    last = last.thenApplyAsync(before -> batch(items, prepare), reader);
                    ahead.add(last);
                }
                List<R> batch = ahead.remove().join();
                batch.forEach(taker);
                more = batch.size() == BATCH_ITEMS;
            }
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof RuntimeException own ? own : failure;
        } finally {
            last.exceptionally(reported -> List.of()).join();
            reader.shutdown();
        }
    }

    private static <T, R> List<R> batch(Iterator<T> items, Function<T, R> prepare) {
        List<R> batch = new ArrayList<>(BATCH_ITEMS);
        while (batch.size() < BATCH_ITEMS && items.hasNext()) {
            batch.add(prepare.apply(items.next()));
        }
        return batch;
    }
}
