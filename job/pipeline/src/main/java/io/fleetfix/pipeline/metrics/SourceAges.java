package io.fleetfix.pipeline.metrics;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;

/** For each source of clock or base corrections, a gauge of how old its newest one is, in event time. */
public final class SourceAges {
    /** Flink cannot take a gauge back, and source names come from outside. */
    private static final int MAX_GAUGES = 1000;

    private final MetricGroup group;
    private final Set<String> gauged = new HashSet<>();
    private volatile Map<String, Double> agesS = Map.of();

    public SourceAges(MetricGroup operator) {
        group = Tally.ours(operator);
    }

    public void update(Map<String, Double> newAgesS) {
        agesS = newAgesS;
        for (String source : newAgesS.keySet()) {
            if (gauged.size() < MAX_GAUGES && gauged.add(source)) {
                Gauge<Double> age = () -> agesS.getOrDefault(source, Double.NaN);
                group.addGroup("source", source).gauge("correction_age_s", age);
            }
        }
    }
}
