package io.fleetfix.clustertests;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker that loses its folder halts the whole process with status 1, so it must stop before the folder goes. */
class ExitTest {

    @Test
    void aProcessThatEndsWithItsBrokerOpenKeepsItsStatusAndLeavesNoFiles(@TempDir Path folder) throws IOException {
        Path temporary = Files.createDirectory(folder.resolve("temporary"));

        try (JavaProcess process = new JavaProcess(
                folder.resolve("log"),
                System.getProperty("java.class.path"),
                Map.of(),
                "-Djava.io.tmpdir=" + temporary,
                Hasty.class.getName())) {
            assertThat(process.exitStatus()).isEqualTo(7);
        }
        assertThat(temporary).isEmptyDirectory();
    }

    /** Its broker writes often and its exit is slow, which makes a certainty of what is otherwise a race. */
    static final class Hasty {
        private Hasty() {}

        public static void main(String[] arguments) throws IOException {
            EmbeddedKafka kafka =
                    new EmbeddedKafka(null, Map.of("replica.high.watermark.checkpoint.interval.ms", "20"));
            new TopicAdmin(new Topics(kafka.address(), "fleetfix")).prepare(TopicPlan.live(1));
            Runtime.getRuntime()
                    .addShutdownHook(new Thread(
                            () -> LockSupport.parkNanos(Duration.ofSeconds(2).toNanos())));
            System.exit(7);
        }
    }
}
