package io.fleetfix.clustertests;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fleetfix.pipeline.FleetfixJob;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What the files of {@code docker/} and {@code deploy/} tell Flink, the job and the service. */
final class Deployment {
    static final Path CONFIG = Shared.ROOT.resolve("docker/config/fleetfix.conf");

    private Deployment() {}

    static List<JsonNode> documents(String name) throws IOException {
        return new YAMLMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(Shared.ROOT.resolve(name).toFile())
                .readAll();
    }

    static JsonNode compose() throws IOException {
        return documents("docker/compose.yaml").get(0);
    }

    static JsonNode kubernetesJob() throws IOException {
        return documents("deploy/job.yaml").get(1).get("spec");
    }

    /** Flink's settings in both. */
    static Map<String, String> flinkSettings() throws IOException {
        Map<String, String> settings = new TreeMap<>();
        compose()
                .at("/x-flink/environment/FLINK_PROPERTIES")
                .asText()
                .lines()
                .map(line -> line.split(": ", 2))
                .forEach(parts -> settings.put(parts[0], parts[1]));
        kubernetesJob()
                .get("flinkConfiguration")
                .properties()
                .forEach(field -> settings.put(field.getKey(), field.getValue().asText()));
        return settings;
    }

    /** The job's arguments on Kubernetes, with these values in place of the cluster's. */
    static List<String> kubernetesJobArguments(Map<String, String> local) throws IOException {
        return localised(words(kubernetesJob().at("/job/args")), local);
    }

    /** The job's arguments in Compose when no variable is set, with these values in place of the containers'. */
    static List<String> composeJobArguments(Map<String, String> local) throws IOException {
        String command = compose()
                .at("/services/jobmanager/command")
                .asText()
                .replaceAll("\\$\\{\\w+:\\+[^}]*}", "")
                .replaceAll("\\$\\{\\w+:-([^}]*)}", "$1");
        List<String> words = List.of(command.strip().split("\\s+"));
        return localised(words.subList(words.indexOf(FleetfixJob.class.getName()) + 1, words.size()), local);
    }

    static List<String> words(JsonNode array) {
        return array.valueStream().map(JsonNode::asText).toList();
    }

    private static List<String> localised(List<String> arguments, Map<String, String> local) {
        return IntStream.range(0, arguments.size())
                .mapToObj(
                        i -> i % 2 == 1 ? local.getOrDefault(arguments.get(i - 1), arguments.get(i)) : arguments.get(i))
                .toList();
    }
}
