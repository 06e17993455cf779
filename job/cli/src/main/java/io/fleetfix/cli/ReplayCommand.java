package io.fleetfix.cli;

import io.fleetfix.archive.feed.Archive;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.Replay;
import java.io.IOException;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** An archive through the real job. */
@Command(
        name = "replay",
        sortOptions = false,
        description = "Position archived drives through Kafka and the Flink job.")
final class ReplayCommand extends ArchiveCommand {
    @Mixin
    KafkaFlags kafka = new KafkaFlags();

    @Mixin
    WatchFlags watching = new WatchFlags();

    @Option(
            names = "--speed",
            paramLabel = "N",
            description = "With --watch: how many times faster than real time (default 1)")
    @Nullable
    Double speed;

    @Override
    public Integer call() throws IOException {
        if (speed != null && !(watching.watch && speed >= 0.1 && speed <= 1000)) {
            throw new BadInputException("--speed", "goes with --watch, and must be from 0.1 to 1000");
        }
        // The results are written first and at full speed, so that nobody has to watch to the end for them.
        int status = !watching.watch || out != null ? super.call() : 0;
        if (watching.watch) {
            try (Archive archive = open()) {
                watching.play(engine, preferring(engine.settings(), archive), archive, speed == null ? 1 : speed, this);
            }
        }
        return status;
    }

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
