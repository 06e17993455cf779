package io.fleetfix.pipeline.kafka;

import java.io.IOException;
import java.io.Serializable;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.TreeSet;

/**
 * Settings for every Kafka client, such as TLS and SASL. They may hold secrets, so they are never printed. A value of
 * the form {@code ${file:PATH:KEY}}, {@code ${dir:FOLDER:FILE}} or {@code ${env:NAME}} is looked up by each process
 * for itself, and so stays out of the stored job graph too.
 */
public record ClientSettings(Map<String, String> values) implements Serializable {
    public static final ClientSettings NONE = new ClientSettings(Map.of());

    private static final String PROVIDERS = "config.providers";

    private static final Map<String, String> DEFAULT_PROVIDERS = Map.of(
            PROVIDERS,
            "file,dir,env",
            PROVIDERS + ".file.class",
            "org.apache.kafka.common.config.provider.FileConfigProvider",
            PROVIDERS + ".dir.class",
            "org.apache.kafka.common.config.provider.DirectoryConfigProvider",
            PROVIDERS + ".env.class",
            "org.apache.kafka.common.config.provider.EnvVarConfigProvider");

    /** Reads the text of a properties file, as Kafka's own tools take. */
    public static ClientSettings parse(String text) {
        Properties properties = new Properties();
        try {
            properties.load(new StringReader(text));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        Map<String, String> values = new HashMap<>();
        properties
                .stringPropertyNames()
                .forEach(key -> values.put(key, properties.getProperty(key).strip()));
        if (!values.containsKey(PROVIDERS) && values.values().stream().anyMatch(value -> value.contains("${"))) {
            values.putAll(DEFAULT_PROVIDERS);
        }
        return new ClientSettings(Map.copyOf(values));
    }

    @Override
    public String toString() {
        return "Kafka settings " + new TreeSet<>(values.keySet());
    }
}
