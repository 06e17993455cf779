package io.fleetfix.analysis.smoothing;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.smooth.Halfway;
import io.fleetfix.positioning.estimation.smooth.Leg;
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
            Packing.Recorded epoch = Packing.recorded(recorded.pop());
            Solution live = epoch.solution();
            halfway.push(Packing.pack(
                    epoch.leg() == null
                            ? new Halfway(live, null, null)
                            : smoother(live).backward(live, epoch.leg())));
            progress.accept(0.5 * row / rows);
        }
        for (long row = 0; row < rows; row++) {
            Halfway epoch = Packing.halfway(halfway.pop());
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
            Leg leg = null;
            if (step != null && step.trace() != null) {
                leg = smoother(solution)
                        .record(
                                step.trace(),
                                solution.gpsNs(),
                                !step.state().monitor().doubtsAllRanges());
            }
            step = null;
            try {
                recorded.push(Packing.pack(new Packing.Recorded(solution, leg)));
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
