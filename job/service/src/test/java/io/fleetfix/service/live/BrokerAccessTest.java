package io.fleetfix.service.live;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.pipeline.kafka.ClientSettings;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.config.Tokens;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(240)
class BrokerAccessTest {
    private static final List<Tokens.Holder> DESK = List.of(new Tokens.Holder(Tokens.Role.OPERATOR, "desk"));
    private static final List<TopicPartition> SOLUTIONS = List.of(new TopicPartition("fleetfix.solutions", 0));

    @TempDir
    Path folder;

    @Test
    void fromItsFirstOperatorOnAFoldersBrokerNeedsATokenThatIsStillValid() throws Exception {
        DataFolder data = new DataFolder(folder);
        Tokens tokens = data.tokens();
        String desk;
        try (Parts parts = new Parts()) {
            new TopicAdmin(OwnBroker.start(data, 0, parts)).prepare(TopicPlan.live(1));
            KafkaConsumer<byte[], byte[]> anybody =
                    parts.add(new Topics(DataFolder.brokerOf(folder), "fleetfix").consumer());
            assertThat(anybody.endOffsets(SOLUTIONS)).containsValue(0L);

            desk = tokens.issue(DESK).get(0);
            eventually(() -> assertThatThrownBy(() -> anybody.endOffsets(SOLUTIONS))
                    .isInstanceOf(TopicAuthorizationException.class));
            assertThat(parts.add(OwnBroker.ofRunning(data).consumer()).endOffsets(SOLUTIONS))
                    .containsValue(0L);
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(data.brokerLogin())))
                    .isEqualTo("rw-------");
        }
        try (Parts parts = new Parts()) {
            OwnBroker.start(data, 0, parts);
            KafkaConsumer<byte[], byte[]> operator = parts.add(with(desk).consumer());
            assertThat(operator.endOffsets(SOLUTIONS)).containsValue(0L);
            String van = tokens.issue(List.of(new Tokens.Holder(Tokens.Role.VEHICLE, "van")))
                    .get(0);
            for (String token : List.of(van, "ANONYMOUS")) {
                assertThatThrownBy(() -> parts.add(with(token).consumer()).endOffsets(SOLUTIONS))
                        .isInstanceOf(SaslAuthenticationException.class);
            }

            assertThat(parts.add(with(tokens.issue(DESK).get(0)).consumer()).endOffsets(SOLUTIONS))
                    .containsValue(0L);
            eventually(() -> assertThatThrownBy(() -> operator.endOffsets(SOLUTIONS))
                    .isInstanceOf(TopicAuthorizationException.class));
        }
    }

    private Topics with(String token) {
        return new Topics(DataFolder.brokerOf(folder), "fleetfix", ClientSettings.parse("""
                security.protocol = SASL_PLAINTEXT
                sasl.mechanism = PLAIN
                sasl.jaas.config = org.apache.kafka.common.security.plain.PlainLoginModule required username="any" password="%s";
                """.formatted(token)));
    }
}
