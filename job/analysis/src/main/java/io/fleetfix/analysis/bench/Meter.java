package io.fleetfix.analysis.bench;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** Runs inputs through the engine, and takes the CPU time of each record that gives a solution, with the IMU batch before it. */
final class Meter implements Results {
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    final LocalRun run;
    private final Histogram stepsNs = new Histogram(3);
    private long epochs;
    private long owedNs;
    private final Map<Carrier, Integer> carriers = new EnumMap<>(Carrier.class);

    Meter(Settings settings) {
        run = new LocalRun(settings, this);
    }

    void accept(List<Input> inputs) {
        for (Input input : inputs) {
            long before = epochs;
            long startNs = THREADS.getCurrentThreadCpuTime();
            run.accept(input);
            long tookNs = THREADS.getCurrentThreadCpuTime() - startNs;
            if (input.payload() instanceof Payload.Imu) {
                owedNs += tookNs;
            } else if (epochs > before) {
                stepsNs.recordValue(tookNs + owedNs);
                owedNs = 0;
            }
        }
    }

    /** Forgets the times so far, such as those of cold starts and of the compiler's warm-up. */
    void reset() {
        stepsNs.reset();
        carriers.clear();
    }

    double percentileUs(double percent) {
        return stepsNs.getValueAtPercentile(percent) / 1000.0;
    }

    /** Of the timed epochs. A step that did not use the carrier would be cheap for the wrong reason. */
    double percent(Carrier carrier) {
        return 100.0 * carriers.getOrDefault(carrier, 0) / stepsNs.getTotalCount();
    }

    double meanUs() {
        return stepsNs.getMean() / 1000;
    }

    @Override
    public void solution(Solution solution) {
        if (solution.mode() != Mode.PPP && solution.mode() != Mode.DGNSS) {
            throw new IllegalStateException("the simulation's " + solution.vehicle() + " was not corrected");
        }
        epochs++;
        carriers.merge(solution.carrier(), 1, Integer::sum);
    }

    @Override
    public void alert(Alert alert) {
        // Raising it was part of the step.
    }

    @Override
    public void reject(String key, String reason) {
        throw new IllegalStateException("the simulation's " + key + " was rejected: " + reason);
    }
}
