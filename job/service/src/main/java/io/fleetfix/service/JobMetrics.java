package io.fleetfix.service;

import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.prometheus.metrics.model.snapshots.Quantiles;
import io.prometheus.metrics.model.snapshots.SummarySnapshot;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Histogram;
import org.apache.flink.metrics.HistogramStatistics;
import org.apache.flink.metrics.LogicalScopeProvider;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;

/**
 * The metrics of a job in this process, under the names that Flink's own Prometheus reporter gives them, so that one
 * set of alert rules serves both. That reporter cannot be used here: it listens on every interface, with no credential.
 */
public final class JobMetrics implements MetricReporter, MultiCollector {
    private static final Pattern SHOWN =
            Pattern.compile("flink_(jobmanager_job|taskmanager_job_task_operator_fleetfix)_.*");
    /** Flink's other variables name the host and the attempt, and would start a new series at each restart. */
    private static final Pattern NOT_A_LABEL = Pattern.compile("host|.*_id|task_name|task_attempt_num|job_name");

    private final Map<Metric, Series> series = Collections.synchronizedMap(new java.util.IdentityHashMap<>());

    private record Series(String name, Labels labels) {}

    @Override
    public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
        String scope = LogicalScopeProvider.castFrom(group).getLogicalScope(JobMetrics::legal, '_');
        String full = "flink_" + scope + "_" + legal(name);
        if (SHOWN.matcher(full).matches()) {
            Labels.Builder labels = Labels.builder();
            group.getAllVariables().forEach((variable, value) -> {
                String label = legal(variable.substring(1, variable.length() - 1));
                if (!NOT_A_LABEL.matcher(label).matches()) {
                    labels.label(label, value);
                }
            });
            series.put(metric, new Series(full, labels.build()));
        }
    }

    @Override
    public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {
        series.remove(metric);
    }

    @Override
    public MetricSnapshots collect() {
        // During a restart an old task's metric may still stand beside its successor's.
        Map<String, Map<Labels, Metric>> families = new TreeMap<>();
        series.forEach((metric, one) ->
                families.computeIfAbsent(one.name(), any -> new HashMap<>()).put(one.labels(), metric));
        MetricSnapshots.Builder all = MetricSnapshots.builder();
        families.forEach((name, metrics) -> {
            GaugeSnapshot.Builder gauges = GaugeSnapshot.builder().name(name);
            SummarySnapshot.Builder summaries = SummarySnapshot.builder().name(name);
            metrics.forEach((labels, metric) -> {
                if (metric instanceof Histogram histogram) {
                    summaries.dataPoint(summary(labels, histogram));
                } else if (metric instanceof Counter counter) {
                    gauges.dataPoint(
                            new GaugeSnapshot.GaugeDataPointSnapshot((double) counter.getCount(), labels, null));
                } else if (metric instanceof Gauge<?> gauge && gauge.getValue() instanceof Number value) {
                    gauges.dataPoint(new GaugeSnapshot.GaugeDataPointSnapshot(value.doubleValue(), labels, null));
                }
            });
            all.metricSnapshot(
                    metrics.values().iterator().next() instanceof Histogram ? summaries.build() : gauges.build());
        });
        return all.build();
    }

    @Override
    public void open(MetricConfig config) {
        // It has no settings, and opens nothing.
    }

    @Override
    public void close() {
        series.clear();
    }

    private static SummarySnapshot.SummaryDataPointSnapshot summary(Labels labels, Histogram histogram) {
        HistogramStatistics statistics = histogram.getStatistics();
        Quantiles.Builder quantiles = Quantiles.builder();
        DoubleStream.of(0.5, 0.75, 0.95, 0.98, 0.99, 0.999)
                .forEach(share -> quantiles.quantile(share, statistics.getQuantile(share)));
        return SummarySnapshot.SummaryDataPointSnapshot.builder()
                .labels(labels)
                .count(histogram.getCount())
                .quantiles(quantiles.build())
                .build();
    }

    private static String legal(String name) {
        return name.replaceAll("[^a-zA-Z0-9_]", "_");
    }
}
