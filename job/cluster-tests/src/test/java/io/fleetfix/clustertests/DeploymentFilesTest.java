package io.fleetfix.clustertests;

import static io.fleetfix.clustertests.Deployment.documents;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fleetfix.cli.Fleetfix;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.kafka.WithoutState;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.config.ServiceSettings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
        assertThat(Shared.run("promtool", "check", "config", "--syntax-only", file("docker/prometheus.yaml")))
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

    @Test
    void composeGivesTheJobAndTheServiceOneConfigurationFile() throws IOException {
        JsonNode compose = Deployment.compose();
        List<String> job = Deployment.composeJobArguments(Map.of());
        List<String> service = Deployment.words(compose.at("/services/service/command"));

        assertThat(List.of(job, service))
                .allSatisfy(words -> assertThat(words).containsSequence("--config", "/etc/fleetfix/fleetfix.conf"));
        assertThat(List.of("/x-flink/volumes", "/services/service/volumes"))
                .allSatisfy(volumes ->
                        assertThat(Deployment.words(compose.at(volumes))).contains("./config:/etc/fleetfix:ro"));
        assertThat(JobOptions.parse(Deployment.composeJobArguments(Map.of("--config", Deployment.CONFIG.toString()))
                                .toArray(String[]::new))
                        .withoutState())
                .isEqualTo(WithoutState.REFUSE);
        assertThat(ServiceSettings.parse(Files.readString(Deployment.CONFIG)).historyRetention())
                .hasDays(30);
        assertThat(Fleetfix.commandLine()
                        .parseArgs(service.toArray(String[]::new))
                        .subcommand()
                        .hasMatchedOption("--kafka"))
                .isTrue();
        assertThat(compose.findValues("build"))
                .extracting(build -> build.get("target").asText())
                .containsExactly("job", "service");
        assertThat(documents("docker/prometheus.yaml").get(0).toString()).contains("service:8080");
    }

    @Test
    void kubernetesGivesThemOneConfigurationFileToo() throws IOException {
        JsonNode job = Deployment.kubernetesJob();
        JsonNode service = documents("deploy/service.yaml").get(1).at("/spec/template/spec");

        assertThat(Deployment.kubernetesJobArguments(Map.of()))
                .containsSequence("--config", "/etc/fleetfix/service/fleetfix.conf");
        assertThat(Deployment.words(service.at("/containers/0/args")))
                .contains("--config=/etc/fleetfix/service/fleetfix.conf");
        for (JsonNode pod : List.of(job.at("/podTemplate/spec"), service)) {
            assertThat(mountPaths(pod.at("/containers/0"))).contains("/etc/fleetfix/service");
            assertThat(pod.findValuesAsText("secretName")).contains("fleetfix-service");
        }
    }

    @Test
    void flinksPortsAreShutToOthers() throws IOException {
        JsonNode policy = documents("deploy/job.yaml").get(2).get("spec");
        assertThat(policy.at("/podSelector/matchLabels/app"))
                .isEqualTo(documents("deploy/job.yaml").get(1).at("/metadata/name"));
        assertThat(policy.get("ingress")).allSatisfy(rule -> assertThat(rule.get("from"))
                .isNotEmpty()
                .allMatch(peer -> !peer.at("/podSelector/matchLabels").isEmpty()));
        assertThat(Deployment.compose().findValues("ports"))
                .flatMap(Deployment::words)
                .isNotEmpty()
                .allMatch(port -> port.startsWith("127.0.0.1:") && !port.endsWith(":9249"));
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

        assertThat(Deployment.flinkSettings().keySet()).hasSizeGreaterThan(12).isSubsetOf(known);
    }

    private static String file(String name) {
        return Shared.ROOT.resolve(name).toString();
    }

    private static List<String> mountPaths(JsonNode container) {
        return container.get("volumeMounts").findValuesAsText("mountPath");
    }
}
