package io.fleetfix.cli;

import io.fleetfix.engine.Input;
import io.fleetfix.engine.Results;
import io.fleetfix.engine.Settings;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.Replay;
import java.io.IOException;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** An archive through the real job. */
@Command(
        name = "replay",
        sortOptions = false,
        description = "Position archived drives through Kafka and the Flink job.")
final class ReplayCommand extends ArchiveCommand {
    @Mixin
    KafkaFlags kafka = new KafkaFlags();

    @Override
    void run(Settings settings, Iterator<Input> feed, Results results, ProgressBar bar) throws IOException {
        replay(kafka.topics("fleetfix"), settings, engine.parallelism, feed, results, bar);
    }

    static void replay(
            @Nullable Topics kafka,
            Settings settings,
            int parallelism,
            Iterator<Input> feed,
            Results results,
            ProgressBar bar)
            throws IOException {
        if (kafka != null) {
            new Replay(kafka, settings, parallelism)
                    .run(feed, results, share -> bar.show("Positioning in Flink", share));
            return;
        }
        bar.show("Starting Kafka", 0);
        try (EmbeddedKafka embedded = new EmbeddedKafka()) {
            replay(new Topics(embedded.address(), "fleetfix"), settings, parallelism, feed, results, bar);
        }
    }
}
