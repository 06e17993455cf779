package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.history.DuckDbLibrary;
import io.fleetfix.service.history.Recorder;
import io.fleetfix.service.history.RecorderThread;
import io.fleetfix.service.live.DataFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** History's writer alone, for a fleet that one service cannot keep up with. */
@Command(
        name = "record",
        sortOptions = false,
        description = "Help a serve --kafka to store its history. All that share its folder divide the partitions.")
final class RecordCommand extends Subcommand {
    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The service's folder, on a shared disk (default " + TokenCommand.DEFAULT_DATA + ")")
    Path data = Path.of(TokenCommand.DEFAULT_DATA);

    @Mixin
    KafkaFlags kafka = new KafkaFlags();

    @Option(names = "--prefix", paramLabel = "NAME", description = "The topics' prefix (default fleetfix)")
    String prefix = "fleetfix";

    @Option(names = "--config", paramLabel = "FILE", description = "The service's, for service.history_days")
    @Nullable
    Path config;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Topics topics = kafka.topics(prefix);
        if (topics == null) {
            throw new BadInputException("--kafka", "is missing");
        }
        Duration retention = EngineFlags.read(config, ServiceSettings::parse).historyRetention();
        if (retention.isZero()) {
            throw new BadInputException("--config", "sets service.history_days to 0, so there is nothing to record");
        }
        DuckDbLibrary.require();
        Path history = new DataFolder(data).history();
        try (Running running = new Running(errors())) {
            running.parts.add(new RecorderThread(
                    () -> new Recorder(topics, history, retention, true, running::log), running::log));
            running.log("recording " + topics.solutions() + " and " + topics.alerts() + " in " + history);
            new CountDownLatch(1).await();
        }
        return 0;
    }
}
