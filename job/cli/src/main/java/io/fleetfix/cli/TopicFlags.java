package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.OwnBroker;
import io.fleetfix.service.live.Parts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags with which a command finds a deployment's topics: in a service's folder, or on a broker. */
final class TopicFlags {
    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The folder of a serve with its own broker, running or not (default "
                    + TokenCommand.DEFAULT_DATA + ")")
    @Nullable
    Path data;

    @Mixin
    KafkaFlags kafka = new KafkaFlags();

    @Option(
            names = "--prefix",
            paramLabel = "NAME",
            description = "With --kafka, the topics' prefix (default fleetfix)")
    String prefix = "fleetfix";

    /** A stopped service's broker is started, and added to the parts. */
    Topics reach(Parts parts) throws IOException {
        Topics topics = kafka.topics(prefix);
        if (topics == null && data == null && !Files.isDirectory(folder())) {
            throw new BadInputException("--kafka", "is missing; for the service's own broker give --data");
        }
        return topics != null ? topics : OwnBroker.reach(DataFolder.existing(folder()), parts);
    }

    Path folder() {
        return data != null ? data : Path.of(TokenCommand.DEFAULT_DATA);
    }
}
