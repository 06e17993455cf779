package io.fleetfix.service.live;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** Runs the service's periodic tasks. One that fails is told of once, and goes on. */
final class Chores implements Closeable {
    private final ScheduledExecutorService timer =
            Executors.newScheduledThreadPool(3, task -> new Thread(task, "fleetfix-timer"));
    private final Consumer<String> log;

    /** One turn of a task. */
    interface Task {
        void run() throws IOException;
    }

    Chores(Consumer<String> log) {
        this.log = log;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It ends with the timer.
    void every(Duration period, Task task) {
        AtomicReference<String> lastFailure = new AtomicReference<>("");
        timer.scheduleWithFixedDelay(
                () -> {
                    try {
                        task.run();
                    } catch (IOException | RuntimeException failure) {
                        String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
                        if (!message.equals(lastFailure.getAndSet(message))) {
                            log.accept(message);
                        }
                    }
                },
                0,
                period.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
