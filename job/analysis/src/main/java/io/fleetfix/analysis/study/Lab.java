package io.fleetfix.analysis.study;

import io.fleetfix.analysis.report.Score;
import io.fleetfix.analysis.report.Truth;
import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.code.FilterOptions;
import io.fleetfix.positioning.estimation.code.weighting.Weigher;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * What every study works with: one drive and its reference, and threads to solve it on.
 *
 * @param drive gives the inputs, with the corrections this many seconds late
 * @param chosen the estimators that the user asked for; empty for the study's own choice
 */
public record Lab(
        DoubleFunction<List<Input>> drive,
        Truth truth,
        Settings settings,
        List<String> chosen,
        int threads,
        DoubleConsumer progress) {

    /** One run over the drive. */
    record Trial(List<Solution> track, Score score, double cpuUsPerEpoch) {}

    List<String> estimators(String... defaults) {
        return chosen.isEmpty() ? List.of(defaults) : chosen;
    }

    /** For a study that by default compares none. */
    List<String> ownEstimators() {
        return estimators(Setting.word(settings.get(Settings.ESTIMATOR)));
    }

    Settings with(String estimator) {
        return settings.with(Settings.ESTIMATOR.key(), estimator);
    }

    Trial solve(List<Input> inputs, Settings with) {
        return solve(inputs, with, Positioners.weigher(with));
    }

    Trial solve(List<Input> inputs, Settings with, Weigher weigher) {
        return solve(inputs, with, Positioners.filterOptions(with, weigher));
    }

    Trial solve(List<Input> inputs, Settings with, FilterOptions filter) {
        List<Solution> track = new ArrayList<>();
        ThreadMXBean threadTimes = ManagementFactory.getThreadMXBean();
        long startNs = threadTimes.getCurrentThreadCpuTime();
        run(inputs, with, Positioners.of(with, filter), track::add);
        double cpuUs = (threadTimes.getCurrentThreadCpuTime() - startNs) / 1000.0;
        if (track.isEmpty() || !truth.overlaps(track)) {
            throw truth.mismatch();
        }
        return new Trial(track, Score.of(track, truth), cpuUs / track.size());
    }

    /** Why a study found no position to score. */
    public String whyNoPosition() {
        List<Solution> track = new ArrayList<>();
        run(drive.apply(0), settings.with(Settings.EXPLAIN.key(), "true"), track::add);
        if (track.stream().anyMatch(Solution::hasPosition)) {
            return "has no position at any epoch of the reference that it covers; give it more of the drive";
        }
        return "needs a drive that has positions"
                + track.stream()
                        .flatMap(one -> one.signals().stream())
                        .collect(Collectors.groupingBy(SignalReport::status, TreeMap::new, Collectors.counting()))
                        .entrySet()
                        .stream()
                        .max(Map.Entry.comparingByValue())
                        .map(commonest -> ", and most of its signals are left out as " + commonest.getKey())
                        .orElse("");
    }

    static void run(List<Input> inputs, Settings with, Consumer<Solution> solutions) {
        run(inputs, with, Positioners.of(with), solutions);
    }

    private static void run(List<Input> inputs, Settings with, Positioner positioner, Consumer<Solution> solutions) {
        LocalRun run = new LocalRun(
                with.with(Settings.SKY_EVERY.key(), "0"),
                new Results() {
                    @Override
                    public void solution(Solution solution) {
                        solutions.accept(solution);
                    }

                    @Override
                    public void alert(Alert alert) {
                        // The studies are of positions.
                    }

                    @Override
                    public void reject(String key, String reason) {
                        // Its epoch is then a miss.
                    }
                },
                any -> positioner);
        inputs.forEach(run::accept);
    }

    /** Works on the cases in parallel, and gives the results in their order. */
    <C, R> List<R> each(List<C> cases, Function<C, R> work) {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            List<CompletableFuture<R>> running = cases.stream()
                    .map(one -> CompletableFuture.supplyAsync(() -> work.apply(one), pool))
                    .toList();
            List<R> results = new ArrayList<>();
            for (CompletableFuture<R> one : running) {
                progress.accept(results.size() / (double) cases.size());
                results.add(one.join());
            }
            return results;
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        } finally {
            pool.shutdownNow();
        }
    }

    /** A table's row that starts with these names and values, in turn. */
    static Map<String, String> row(String... namesAndValues) {
        Map<String, String> row = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            row.put(namesAndValues[i], namesAndValues[i + 1]);
        }
        return row;
    }
}
