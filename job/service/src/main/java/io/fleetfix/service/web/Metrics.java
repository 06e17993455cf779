package io.fleetfix.service.web;

import io.fleetfix.archive.write.Text;
import io.fleetfix.service.fleet.Corrections;
import io.fleetfix.service.fleet.Fleet;
import io.fleetfix.service.fleet.Views;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What {@code /metrics} shows. Each value is asked for when Prometheus scrapes. */
public final class Metrics {
    private static final PrometheusTextFormatWriter FORMAT = PrometheusTextFormatWriter.create();

    private final PrometheusRegistry registry = new PrometheusRegistry();

    /** A name that ends in {@code _total} is a counter, and any other a gauge. */
    public void add(String name, String help, Supplier<? extends Number> value) {
        register(name, help, new String[0], out -> out.accept(new String[0], value.get()));
    }

    /** With one value for each value of a label. */
    public void add(String name, String help, String label, Supplier<? extends Map<String, ? extends Number>> values) {
        register(name, help, new String[] {label}, out -> values.get()
                .forEach((key, value) -> out.accept(new String[] {key}, value)));
    }

    public void add(MultiCollector others) {
        registry.register(others);
    }

    public void addFleet(Fleet fleet, Corrections corrections) {
        add("vehicles", "Vehicles heard of in the last day", "status", () -> {
            Map<String, Long> counts = new TreeMap<>();
            Stream.of(Views.Status.values()).forEach(status -> counts.put(Text.word(status), 0L));
            fleet.vehicles().forEach(vehicle -> counts.merge(Text.word(vehicle.status()), 1L, Long::sum));
            return counts;
        });
        add("solutions_total", "Solutions that the service has read", "mode", () -> fleet.epochs().entrySet().stream()
                .collect(Collectors.toMap(entry -> Text.word(entry.getKey()), Map.Entry::getValue)));
        add("active_alerts", "Alerts that are up", () -> fleet.alerts(0).activeCount());
        add(
                "correction_age_seconds",
                "The age of a source's newest correction",
                "source",
                () -> corrections.sources().stream().collect(Collectors.toMap(Views.Source::name, Views.Source::ageS)));
    }

    Api.Answer answer() {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try {
            FORMAT.write(text, registry.scrape());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return new Api.Answer(HttpResponseStatus.OK, FORMAT.getContentType(), text.toByteArray());
    }

    private void register(String name, String help, String[] labels, Consumer<BiConsumer<String[], Number>> values) {
        if (name.endsWith("_total")) {
            CounterWithCallback.builder()
                    .name("fleetfix_" + name)
                    .help(help)
                    .labelNames(labels)
                    .callback(out -> values.accept((keys, value) -> out.call(value.doubleValue(), keys)))
                    .register(registry);
        } else {
            GaugeWithCallback.builder()
                    .name("fleetfix_" + name)
                    .help(help)
                    .labelNames(labels)
                    .callback(out -> values.accept((keys, value) -> out.call(value.doubleValue(), keys)))
                    .register(registry);
        }
    }
}
