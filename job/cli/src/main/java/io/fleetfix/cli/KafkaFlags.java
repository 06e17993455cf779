package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.ClientSettings;
import io.fleetfix.pipeline.kafka.Topics;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that name a broker of the user's. */
final class KafkaFlags {
    @Option(names = "--kafka", paramLabel = "HOST:PORT", description = "Your broker")
    @Nullable
    String address;

    @Option(
            names = "--kafka-config",
            paramLabel = "FILE",
            description = "Kafka client properties, such as TLS and SASL")
    @Nullable
    Path config;

    /** Null if no broker was named. */
    @Nullable
    Topics topics(String prefix) {
        if (!prefix.matches("[\\w.-]{1,200}")) {
            throw new BadInputException("--prefix", "may hold only letters, digits, '.', '_' and '-'");
        }
        if (address == null && config != null) {
            throw new BadInputException("--kafka-config", "needs --kafka");
        }
        if (address != null && !address.matches(".+:\\d+")) {
            throw new BadInputException("--kafka", "'" + address + "' is not HOST:PORT");
        }
        return address == null ? null : new Topics(address, prefix, EngineFlags.read(config, ClientSettings::parse));
    }
}
