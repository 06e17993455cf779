package io.fleetfix.pipeline;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.kafka.ClientSettings;
import io.fleetfix.pipeline.kafka.OutputForm;
import io.fleetfix.pipeline.kafka.Registry;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.kafka.WithoutState;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.text.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.connector.base.DeliveryGuarantee;

/**
 * How one job is deployed.
 *
 * @param endMs for a replay, the time at which it ends; {@link #LIVE} otherwise
 */
public record JobOptions(
        Topics topics,
        Settings settings,
        TopicPlan plan,
        DeliveryGuarantee delivery,
        OutputForm form,
        long endMs,
        WithoutState withoutState) {
    public static final long LIVE = Long.MAX_VALUE;

    private static final String USAGE =
            "usage: flink run fleetfix-job.jar --kafka HOST:PORT [--kafka-config FILE] [--prefix NAME] [--config FILE]"
                    + " [--partitions N] [--retention-hours N] [--delivery exactly-once|at-least-once]"
                    + " [--output avro|json] [--registry URL] [--registry-config FILE]"
                    + " [--without-state refuse|reprocess|skip]";

    public JobOptions {
        Require.that(
                !form.json() || form.registry() == null, "--registry is for Avro, and cannot go with --output json");
    }

    /** With no registry. It refuses to publish again what a job has published before. */
    public JobOptions(
            Topics topics, Settings settings, TopicPlan plan, DeliveryGuarantee delivery, boolean json, long endMs) {
        this(topics, settings, plan, delivery, new OutputForm(json, null, new long[0]), endMs, WithoutState.REFUSE);
    }

    /** A job that runs until it is stopped, and writes Avro. */
    public static JobOptions live(Topics topics, Settings settings, TopicPlan plan, DeliveryGuarantee delivery) {
        return new JobOptions(topics, settings, plan, delivery, false, LIVE);
    }

    public JobOptions with(WithoutState choice) {
        return new JobOptions(topics, settings, plan, delivery, form, endMs, choice);
    }

    public JobOptions with(Registry registry) {
        return with(new OutputForm(form.json(), registry, form.published()));
    }

    private JobOptions with(OutputForm other) {
        return new JobOptions(topics, settings, plan, delivery, other, endMs, withoutState);
    }

    /** Often enough that retention leaves most records a snapshot before them. A replay publishes none. */
    long snapshotEveryMs() {
        return isBounded()
                ? 0
                : min(settings.millis(Settings.STATE_EVERY), plan.retention().toMillis() / 4);
    }

    boolean isBounded() {
        return endMs != LIVE;
    }

    /** Reads the job's flags. A mistake gives an {@link IllegalArgumentException} with its cause and the usage. */
    public static JobOptions parse(String... args) {
        Map<String, String> given = new HashMap<>();
        given.put("--kafka", "");
        given.put("--kafka-config", "");
        given.put("--prefix", "fleetfix");
        given.put("--config", "");
        given.put("--partitions", "" + TopicPlan.DEFAULT_PARTITIONS);
        given.put("--retention-hours", "" + TopicPlan.DEFAULT_RETENTION.toHours());
        given.put("--delivery", "exactly-once");
        given.put("--output", "avro");
        given.put("--registry", "");
        given.put("--registry-config", "");
        given.put("--without-state", "refuse");
        for (int i = 0; i < args.length; i += 2) {
            Require.that(
                    i + 1 < args.length && given.put(args[i], args[i + 1]) != null,
                    "cannot use '" + args[i] + "'; " + USAGE);
        }
        JobOptions options = new JobOptions(
                        new Topics(
                                value(given, "--kafka", ".+:\\d+"),
                                value(given, "--prefix", "[\\w.-]+"),
                                file(value(given, "--kafka-config", ".*"), ClientSettings::parse)),
                        file(value(given, "--config", ".*"), Settings::parse),
                        new TopicPlan(
                                Integer.parseInt(value(given, "--partitions", "[1-9]\\d{0,3}")),
                                Duration.ofHours(Long.parseLong(value(given, "--retention-hours", "[1-9]\\d{0,5}"))),
                                TopicPlan.Clock.BROKER),
                        value(given, "--delivery", "exactly-once|at-least-once").equals("exactly-once")
                                ? DeliveryGuarantee.EXACTLY_ONCE
                                : DeliveryGuarantee.AT_LEAST_ONCE,
                        value(given, "--output", "avro|json").equals("json"),
                        LIVE)
                .with(WithoutState.valueOf(
                        value(given, "--without-state", "refuse|reprocess|skip").toUpperCase(Locale.ROOT)));
        String registry = value(given, "--registry", ".*");
        String registryFile = value(given, "--registry-config", ".*");
        Require.that(registryFile.isEmpty() || !registry.isEmpty(), "--registry-config needs --registry; " + USAGE);
        return registry.isEmpty() ? options : options.with(Registry.of(registry, file(registryFile, text -> text)));
    }

    private static <T> T file(String name, Function<String, T> parser) {
        try {
            return parser.apply(name.isEmpty() ? "" : TextFiles.read(Path.of(name)));
        } catch (IOException unreadable) {
            throw new IllegalArgumentException(name + ": cannot be read", unreadable);
        } catch (IllegalArgumentException bad) {
            throw new IllegalArgumentException(name + ": " + bad.getMessage(), bad);
        }
    }

    private static String value(Map<String, String> given, String flag, String form) {
        String value = requireNonNull(given.get(flag));
        Require.that(
                value.matches(form),
                flag + (value.isEmpty() ? " is missing; " : " cannot be '" + value + "'; ") + USAGE);
        return value;
    }
}
