package io.fleetfix.pipeline.metrics;

import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.result.AlertKind;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/** One counter for each constant of an enum, told apart by a label. */
public final class Tally<E extends Enum<E>> {
    private final Map<E, Counter> counters;

    Tally(MetricGroup operator, String label, Class<E> type, String name) {
        counters = new EnumMap<>(type);
        for (E constant : type.getEnumConstants()) {
            counters.put(
                    constant,
                    ours(operator)
                            .addGroup(label, constant.name().toLowerCase(Locale.ROOT))
                            .counter(name));
        }
    }

    public static Tally<Rejects.Cause> ofRejects(MetricGroup operator) {
        return new Tally<>(operator, "cause", Rejects.Cause.class, "rejects");
    }

    public static Tally<AlertKind> ofAlerts(MetricGroup operator) {
        return new Tally<>(operator, "kind", AlertKind.class, "alerts_raised");
    }

    public static MetricGroup ours(MetricGroup operator) {
        return operator.addGroup("fleetfix");
    }

    public void count(E constant) {
        countIf(true, constant);
    }

    public void countIf(boolean condition, E constant) {
        requireNonNull(counters.get(constant)).inc(condition ? 1 : 0);
    }
}
