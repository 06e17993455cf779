package io.fleetfix.cli;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.pipeline.smoothing.SmoothedResults;
import io.fleetfix.pipeline.smoothing.SmoothingRun;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.export.ClusterRun;
import io.fleetfix.service.export.Recordings;
import io.fleetfix.service.history.Span;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Solves and smooths the groups of some recordings, each on a thread or in a task of a cluster. The results do not depend on the grouping. */
final class GroupRuns {
    private static final long SHOW_EVERY_MS = 100;

    /** The smoother's share of the time, roughly. */
    private static final double SMOOTHING_SHARE = 0.3;

    private static final Set<AlertKind> OF_THE_FLEET =
            Set.of(AlertKind.FLEET_SATELLITE_FAULT, AlertKind.FLEET_INTERFERENCE, AlertKind.WEAK_ANTENNA);

    private final Recordings recordings;
    private final Settings settings;
    private final Span span;
    private final Results results;
    private final ResultFolder folder;

    /** Only what happened in the span is passed on. */
    GroupRuns(Recordings recordings, Settings settings, Span span, Results results, ResultFolder folder) {
        this.recordings = recordings;
        this.settings = settings;
        this.span = span;
        this.results = results;
        this.folder = folder;
    }

    void runOn(ClusterRun cluster, ProgressBar bar) throws IOException, InterruptedException {
        List<Group> groups = groups();
        bar.show("Sending the input to the cluster", 0);
        cluster.solve(recordings, settings, groups, () -> show(groups, bar));
    }

    void run(ProgressBar bar) throws IOException, InterruptedException {
        List<Group> groups = groups();
        ExecutorService threads = Executors.newFixedThreadPool(groups.size());
        try {
            CompletionService<Group> ended = new ExecutorCompletionService<>(threads);
            for (int running = groups.stream().map(ended::submit).toList().size(); running > 0; ) {
                show(groups, bar);
                Future<Group> one = ended.poll(SHOW_EVERY_MS, TimeUnit.MILLISECONDS);
                if (one != null) {
                    one.get();
                    running--;
                }
            }
        } catch (ExecutionException failure) {
            throw new IOException(
                    String.valueOf(requireNonNull(failure.getCause()).getMessage()), failure);
        } finally {
            threads.shutdownNow();
            threads.awaitTermination(1, TimeUnit.MINUTES);
        }
    }

    private List<Group> groups() {
        return IntStream.range(0, recordings.finish()).mapToObj(Group::new).toList();
    }

    private static void show(List<Group> groups, ProgressBar bar) {
        bar.show(
                "Solving and smoothing",
                groups.stream().mapToDouble(group -> group.done).average().orElse(1));
    }

    private synchronized void passIf(boolean wanted, Runnable passing) {
        if (wanted) {
            passing.run();
        }
    }

    private final class Group implements SmoothedResults, Callable<Group> {
        private final int index;
        private final Span epochs = requireNonNull(recordings.epochs());
        private volatile double done;

        Group(int index) {
            this.index = index;
        }

        @Override
        public Group call() throws IOException {
            try (SmoothingRun smoothing = new SmoothingRun(settings, folder.scratch())) {
                LocalRun run = smoothing.live(this);
                recordings.read(index, input -> {
                    stopIfInterrupted();
                    run.accept(input);
                });
                run.finish();
                smoothing.smooth(this::smoothed, share -> stopIfInterrupted());
            }
            return this;
        }

        @Override
        public void solution(Solution solution) {
            done = (1 - SMOOTHING_SHARE) * shareBefore(solution);
            passIf(isWanted(solution.time()), () -> results.solution(solution));
        }

        @Override
        public void smoothed(Solution solution) {
            done = 1 - SMOOTHING_SHARE * (1 - shareBefore(solution));
            passIf(isWanted(solution.time()), () -> folder.smoothed(solution));
        }

        /** Every group sees the sources, and none sees the whole fleet. */
        @Override
        public void alert(Alert alert) {
            boolean own = !OF_THE_FLEET.contains(alert.kind()) && (alert.vehicle() != null || index == 0);
            passIf(own && isWanted(alert.time()), () -> results.alert(alert));
        }

        @Override
        public void reject(String key, String reason) {
            passIf(index == 0 || recordings.vehicles().contains(key), () -> results.reject(key, reason));
        }

        private boolean isWanted(Instant time) {
            return span.contains(time.toEpochMilli());
        }

        private double shareBefore(Solution solution) {
            return max(0, solution.time().toEpochMilli() - epochs.fromMs()) / (epochs.toMs() - epochs.fromMs() + 1.0);
        }

        private void stopIfInterrupted() {
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException("another group has failed");
            }
        }
    }
}
