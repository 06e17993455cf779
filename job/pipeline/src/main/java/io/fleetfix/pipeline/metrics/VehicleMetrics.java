package io.fleetfix.pipeline.metrics;

import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Histogram;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.metrics.DescriptiveStatisticsHistogram;

/** The metrics of one task of the time join. */
public final class VehicleMetrics {
    /** The histograms are over this many of the latest values. */
    private static final int WINDOW = 4096;

    private final Counter epochs;
    private final Counter withinSpecification;
    private final Counter late;
    private final Counter repeats;
    private final Tally<Mode> modes;
    private final Histogram stepUs;
    private final Histogram joinWaitMs;
    private final Histogram delayMs;
    private final Map<String, Long> waitingSinceMs = new HashMap<>();
    private long stepStartNs;
    private long receivedAtMs;

    public VehicleMetrics(MetricGroup operator) {
        MetricGroup group = Tally.ours(operator);
        epochs = group.counter("epochs");
        withinSpecification = group.counter("epochs_within_spec");
        late = group.counter("epochs_late");
        repeats = group.counter("repeats");
        modes = new Tally<>(operator, "mode", Mode.class, "epochs");
        stepUs = group.histogram("step_us", new DescriptiveStatisticsHistogram(WINDOW));
        joinWaitMs = group.histogram("join_wait_ms", new DescriptiveStatisticsHistogram(WINDOW));
        delayMs = group.histogram("delay_ms", new DescriptiveStatisticsHistogram(WINDOW));
    }

    /** A record of this vehicle has to wait for corrections. Only the first of its queue is timed. */
    public void waits(String vehicle) {
        waitingSinceMs.putIfAbsent(vehicle, System.currentTimeMillis());
    }

    /** Work on one record begins. */
    public void begins(String vehicle, long recordReceivedAtMs, boolean waited) {
        Long sinceMs = waited ? waitingSinceMs.remove(vehicle) : null;
        if (sinceMs != null || !waited) {
            joinWaitMs.update(sinceMs == null ? 0 : System.currentTimeMillis() - sinceMs);
        }
        receivedAtMs = recordReceivedAtMs;
        stepStartNs = System.nanoTime();
    }

    /** Call it before the solution goes on, so that a slow sink is not taken for a slow step. */
    public void solved(Solution solution) {
        stepUs.update((System.nanoTime() - stepStartNs) / 1000);
        delayMs.update(System.currentTimeMillis() - receivedAtMs);
        epochs.inc();
        late.inc(solution.late() ? 1 : 0);
        modes.count(solution.mode());
        withinSpecification.inc(solution.specMet() ? 1 : 0);
    }

    public void repeated() {
        repeats.inc();
    }

    /** A deadline may release an epoch that waited for IMU samples. */
    public void fires(long deadlineMs) {
        receivedAtMs = deadlineMs;
        resumes();
    }

    /** The solution has gone on, and the record may hold another epoch. */
    public void resumes() {
        stepStartNs = System.nanoTime();
    }
}
