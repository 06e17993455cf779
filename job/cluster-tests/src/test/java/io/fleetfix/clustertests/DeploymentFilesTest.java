package io.fleetfix.clustertests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.testing.Shared;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigUtils;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.HighAvailabilityOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files of {@code docker/} and {@code deploy/}, as far as they can be checked with no container engine. */
class DeploymentFilesTest {

    @Test
    void prometheusAcceptsItsConfigurationAndTheRulesFire() throws Exception {
        assertThat(Shared.run("promtool", "check", "config", file("docker/prometheus.yaml")))
                .contains("SUCCESS");
        assertThat(Shared.run("promtool", "test", "rules", file("deploy/alert-rules.test.yaml")))
                .contains("SUCCESS");
    }

    @Test
    void theDashboardsQueriesParse(@TempDir Path folder) throws Exception {
        List<Map<String, String>> rules =
                documents("docker/grafana/fleetfix.json").get(0).findValuesAsText("expr").stream()
                        .map(query -> Map.of("record", "panel", "expr", query))
                        .toList();
        File asRules = folder.resolve("panels.yaml").toFile();
        new YAMLMapper().writeValue(asRules, Map.of("groups", List.of(Map.of("name", "panels", "rules", rules))));
        assertThat(Shared.run("promtool", "check", "rules", "--lint=none", asRules.toString()))
                .contains(rules.size() + " rules found");
    }

    @Test
    void theTopicsAreThoseThatTheJobWouldCreate() throws IOException {
        List<JsonNode> declared = documents("deploy/topics.yaml");
        List<NewTopic> planned = TopicPlan.live(TopicPlan.DEFAULT_PARTITIONS).topics(new Topics("any:1", "fleetfix"));
        assertThat(declared).zipSatisfy(planned, (resource, topic) -> {
            assertThat(resource.at("/metadata/name").asText()).isEqualTo(topic.name());
            assertThat(resource.at("/spec/partitions").asInt()).isEqualTo(topic.numPartitions());
            topic.configs().forEach((key, value) -> assertThat(
                            resource.at("/spec/config").path(key).asText())
                    .isEqualTo(value));
        });
    }

    /** Flink ignores a key that it does not know. */
    @Test
    void everyFlinkKeyIsOneOfThisVersion() throws IOException {
        Set<String> known = new HashSet<>();
        for (Class<?> options : List.of(
                CheckpointingOptions.class,
                CoreOptions.class,
                HighAvailabilityOptions.class,
                JobManagerOptions.class,
                TaskManagerOptions.class)) {
            known.addAll(ConfigUtils.getAllConfigOptions(options).stream()
                    .map(ConfigOption::key)
                    .toList());
        }
        known.add("metrics.reporter.prom.factory.class");
        List<String> keys = new ArrayList<>();
        documents("deploy/job.yaml")
                .get(1)
                .at("/spec/flinkConfiguration")
                .fieldNames()
                .forEachRemaining(keys::add);
        documents("docker/compose.yaml")
                .get(0)
                .at("/x-flink/environment/FLINK_PROPERTIES")
                .asText()
                .lines()
                .forEach(line -> keys.add(line.split(":")[0]));
        assertThat(keys).hasSizeGreaterThan(15).isSubsetOf(known);
    }

    private static String file(String name) {
        return Shared.ROOT.resolve(name).toString();
    }

    private static List<JsonNode> documents(String name) throws IOException {
        return new YAMLMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(new File(file(name)))
                .readAll();
    }
}
