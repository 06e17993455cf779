package io.fleetfix.pipeline.smoothing;

import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.smooth.BackwardResult;
import io.fleetfix.positioning.estimation.smooth.ForwardRecord;
import io.fleetfix.positioning.estimation.smooth.Smoother;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Solves an archive as {@link LocalRun} does, and then smooths it. Memory holds one epoch of each vehicle; the rest of
 * the drive waits on disk.
 */
public final class SmoothingRun implements Closeable {
    private static final Codec<ForwardRecord> FORWARD = Codec.of(ForwardRecord.class);
    private static final Codec<BackwardResult> BACKWARD = Codec.of(BackwardResult.class);
    private static final Codec<Solution> SOLUTION = Codec.of(Solution.class);

    private final Settings settings;
    private final DiskStack recorded;
    private final DiskStack halfway;
    private final Map<Lane, Smoother> smoothers = new HashMap<>();
    private long rows;

    /** A vehicle's backlog runs through a filter of its own. */
    private record Lane(String vehicle, boolean late) {}

    /** The temporary files go into this folder. */
    public SmoothingRun(Settings settings, Path scratch) throws IOException {
        this.settings = settings;
        recorded = new DiskStack(scratch);
        halfway = new DiskStack(scratch);
    }

    /** The run to give the inputs to. It tells these results all that a plain run would. */
    public LocalRun live(Results results) {
        return new LocalRun(
                settings,
                new Recorder(results),
                own -> Positioners.of(
                        own,
                        Positioners.filterOptions(own, Positioners.weigher(own)).withTraces()));
    }

    /** After the live run has finished: gives one smoothed solution for each live one, in the same order. */
    public void smooth(Consumer<Solution> out, DoubleConsumer progress) throws IOException {
        for (long row = 0; row < rows; row++) {
            Solution live = SOLUTION.fromBare(recorded.pop());
            halfway.push(BACKWARD.toBare(
                    live.hasPosition()
                            ? smoother(live).backward(live, FORWARD.fromBare(recorded.pop()))
                            : new BackwardResult(live, null, null)));
            progress.accept(0.5 * row / rows);
        }
        for (long row = 0; row < rows; row++) {
            BackwardResult epoch = BACKWARD.fromBare(halfway.pop());
            out.accept(
                    epoch.solution().hasPosition() ? smoother(epoch.solution()).forward(epoch) : epoch.solution());
            progress.accept(0.5 + 0.5 * row / rows);
        }
    }

    @Override
    public void close() throws IOException {
        try (halfway) {
            recorded.close();
        }
    }

    private Smoother smoother(Solution solution) {
        return smoothers.computeIfAbsent(
                new Lane(solution.vehicle(), solution.late()), any -> new Smoother(settings.get(Settings.RISK)));
    }

    private final class Recorder implements Results {
        private final Results results;
        private Positioner.@Nullable Step step;

        Recorder(Results results) {
            this.results = results;
        }

        @Override
        public void step(Positioner.Step next) {
            step = next;
            results.step(next);
        }

        @Override
        public void solution(Solution solution) {
            try {
                if (solution.hasPosition()) {
                    Positioner.Step solved = requireNonNull(step);
                    recorded.push(FORWARD.toBare(smoother(solution)
                            .record(
                                    requireNonNull(solved.trace()),
                                    solution.gpsNs(),
                                    !solved.state().monitor().doubtsAllRanges())));
                }
                recorded.push(SOLUTION.toBare(solution));
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
            rows++;
            results.solution(solution);
        }

        @Override
        public void alert(Alert alert) {
            results.alert(alert);
        }

        @Override
        public void reject(String key, String reason) {
            results.reject(key, reason);
        }

        @Override
        public void repeat(String vehicle) {
            results.repeat(vehicle);
        }
    }
}
