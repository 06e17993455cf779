package io.fleetfix.cli;

import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.text.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose how to position, shared by every command that does. */
final class EngineFlags {
    private static final int MAX_PARALLELISM = 64;

    @Option(
            names = "--estimator",
            paramLabel = "NAME",
            description = "diagraps (the default), diagraps-binary, diagraps-global, raps, kf, td, np, mm, raim or ls")
    @Nullable
    String estimator;

    @Option(names = "--profile", paramLabel = "NAME", description = "default, or paper for the published settings")
    @Nullable
    String profile;

    @Option(names = "--config", paramLabel = "FILE", description = "Lines of key = value; see docs/configuration.md")
    @Nullable
    Path config;

    @Option(
            names = "--explain",
            description =
                    "Also write signals.csv, with each signal's residual, weight or reason, and levels.csv, with what sets each level")
    boolean explain;

    @Option(
            names = "--parallelism",
            paramLabel = "N",
            description = "Flink tasks, or a study's threads (default 2). It never changes the result")
    int parallelism = 2;

    Settings settings() {
        if (parallelism < 1 || parallelism > MAX_PARALLELISM) {
            throw new BadInputException("--parallelism", "must be from 1 to " + MAX_PARALLELISM);
        }
        Settings settings = read(config, Settings::parse);
        settings = override(settings, Settings.ESTIMATOR, estimator);
        settings = override(settings, Settings.PROFILE, profile);
        return override(settings, Settings.EXPLAIN, explain ? "true" : null);
    }

    static Settings override(Settings settings, Setting<?> setting, @Nullable String value) {
        try {
            return value == null ? settings : settings.with(setting.key(), value);
        } catch (IllegalArgumentException bad) {
            throw new BadInputException("--" + setting.key(), String.valueOf(bad.getMessage()));
        }
    }

    /** Also tries each caster's password, so that a missing one shows at the start. */
    ServiceSettings serviceSettings() {
        return read(config, text -> {
            ServiceSettings settings = ServiceSettings.parse(text);
            settings.casters().forEach(caster -> requireNonNull(caster.login().get()));
            return settings;
        });
    }

    /** No file is an empty one. */
    static <T> T read(@Nullable Path file, Function<String, T> parser) {
        if (file == null) {
            return parser.apply("");
        }
        try {
            return parser.apply(TextFiles.read(file));
        } catch (IOException failure) {
            throw BadInputException.of(file, failure);
        } catch (IllegalArgumentException bad) {
            throw new BadInputException(file, String.valueOf(bad.getMessage()));
        }
    }
}
