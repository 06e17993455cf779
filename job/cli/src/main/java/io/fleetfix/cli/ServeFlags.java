package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.Registry;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.WithoutState;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.live.OwnJob;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code serve} for its own broker and job. */
final class ServeFlags {
    private static final int MAX_RETENTION_HOURS = 999_999;

    /** The form of the output topics' values. */
    enum Output {
        AVRO,
        JSON
    }

    @Option(
            names = "--kafka-port",
            paramLabel = "PORT",
            description = "Of its own broker, on 127.0.0.1 (default: any free one)")
    @Nullable
    Integer kafkaPort;

    @Option(
            names = "--retention-hours",
            paramLabel = "N",
            description = "How long the topics keep observations and solutions (default 72, or as last set)")
    @Nullable
    Integer retentionHours;

    @Option(names = "--output", paramLabel = "avro|json", description = "Of the output topics (default avro)")
    @Nullable
    Output output;

    @Option(
            names = "--registry",
            paramLabel = "URL",
            description = "A Schema Registry, in whose framing the output is written")
    @Nullable
    String registryUrl;

    @Option(names = "--registry-config", paramLabel = "FILE", description = "Its password and TLS settings")
    @Nullable
    Path registryConfig;

    @Option(
            names = "--without-state",
            paramLabel = "refuse|skip|reprocess",
            description =
                    "If there is output but no checkpoint: stop (the default), go on with new input, or solve all input again")
    @Nullable
    WithoutState withoutState;

    /** @param ownJob false with {@code --kafka}, where the job has flags of its own */
    void check(boolean ownJob) {
        String misplaced = kafkaPort != null
                ? "--kafka-port"
                : output != null
                        ? "--output"
                        : withoutState != null ? "--without-state" : registryUrl != null ? "--registry" : null;
        if (!ownJob && misplaced != null) {
            throw new BadInputException(
                    misplaced, "is for the service's own broker and job, and does not go with --kafka");
        }
        if (registryConfig != null && registryUrl == null) {
            throw new BadInputException("--registry-config", "needs --registry");
        }
        if (registry() != null && output == Output.JSON) {
            throw new BadInputException("--registry", "is for Avro, and cannot go with --output json");
        }
        Running.checkPort("--kafka-port", Objects.requireNonNullElse(kafkaPort, 0));
        if (retentionHours != null && (retentionHours < 1 || retentionHours > MAX_RETENTION_HOURS)) {
            throw new BadInputException("--retention-hours", "must be from 1 to " + MAX_RETENTION_HOURS);
        }
    }

    /** For topics that are missing on the user's broker. */
    TopicPlan plan() {
        return new TopicPlan(
                TopicPlan.DEFAULT_PARTITIONS,
                retentionHours == null ? TopicPlan.DEFAULT_RETENTION : Duration.ofHours(retentionHours),
                TopicPlan.Clock.BROKER);
    }

    OwnJob.Options options(Settings settings, int parallelism) {
        return new OwnJob.Options(
                settings,
                parallelism,
                Objects.requireNonNullElse(kafkaPort, 0),
                retentionHours == null ? null : Duration.ofHours(retentionHours),
                output == Output.JSON,
                registry(),
                Objects.requireNonNullElse(withoutState, WithoutState.REFUSE));
    }

    private @Nullable Registry registry() {
        try {
            return registryUrl == null
                    ? null
                    : Registry.of(registryUrl, EngineFlags.read(registryConfig, text -> text));
        } catch (IllegalArgumentException bad) {
            throw new BadInputException("--registry", String.valueOf(bad.getMessage()));
        }
    }
}
