package io.fleetfix.service.web;

import java.util.Map;
import java.util.TreeMap;

/** Metrics in Prometheus's text format. */
final class Exposition {
    private final StringBuilder text = new StringBuilder();

    /** @param label empty for a family of one value */
    void family(String name, String label, Map<String, ? extends Number> values) {
        String full = "fleetfix_" + name;
        text.append("# HELP " + full + " " + name.replace('_', ' ') + "\n# TYPE " + full
                + (name.endsWith("_total") ? " counter\n" : " gauge\n"));
        new TreeMap<>(values).forEach((key, value) -> {
            String escaped = key.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
            text.append(full + (label.isEmpty() ? "" : "{" + label + "=\"" + escaped + "\"}") + " " + value + "\n");
        });
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
