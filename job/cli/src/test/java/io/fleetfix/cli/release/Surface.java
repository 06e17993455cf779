package io.fleetfix.cli.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.fleetfix.archive.write.Text;
import io.fleetfix.cli.Fleetfix;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.positioning.estimation.code.Estimator;
import io.fleetfix.positioning.estimation.code.Profile;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.web.Api;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.assertj.core.api.Assertions;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** All that programs can be written against, one fact to a line. */
final class Surface {

    /** What begins so is asked of users, so a later release may have fewer such lines, but no others. */
    static final String DEMAND = "demands ";

    private final SortedSet<String> lines = new TreeSet<>();

    /** The results are a folder that {@code solve --explain} wrote. */
    static SortedSet<String> of(Path results) throws IOException {
        Surface surface = new Surface();
        surface.commands();
        surface.job();
        surface.routes();
        surface.results(results);
        surface.java();
        return surface.lines;
    }

    private void commands() {
        Fleetfix.commandLine().getSubcommands().forEach((name, command) -> {
            for (ArgSpec argument : command.getCommandSpec().args()) {
                String[] flags = argument instanceof OptionSpec option
                        ? option.names()
                        : new String[] {
                            "argument"
                                    + command.getCommandSpec()
                                            .positionalParameters()
                                            .indexOf(argument)
                        };
                for (String flag : flags) {
                    String line = "command " + name + " " + flag;
                    lines.add(line + (argument.arity().min() > 0 ? " VALUE" : ""));
                    addIf(argument.isMultiValue(), line + " repeats");
                    addIf(argument.required(), DEMAND + line);
                    Objects.requireNonNullElse(argument.completionCandidates(), List.<String>of())
                            .forEach(value -> lines.add(line + " " + value.toLowerCase(Locale.ROOT)));
                }
            }
        });
    }

    private void job() {
        String usage = Assertions.catchThrowable(JobOptions::parse).getMessage();
        Pattern.compile("--[a-z-]+ [^\\s\\]]+")
                .matcher(usage.substring(usage.indexOf("usage")))
                .results()
                .forEach(flag -> Stream.of(flag.group().split(" ")[1].split("\\|"))
                        .forEach(value -> lines.add("job " + flag.group().split(" ")[0] + " " + value)));
        JobOptions.parse("--kafka", "broker:9092").topics().all().forEach(topic -> lines.add("topic " + topic));
        Stream.concat(Settings.ALL.stream(), ServiceSettings.ALL.stream())
                .forEach(setting -> lines.add("key " + setting.key()));
        Stream.of(Estimator.values()).forEach(value -> lines.add("key estimator " + Setting.word(value)));
        Stream.of(Profile.values()).forEach(value -> lines.add("key profile " + Setting.word(value)));
        Stream.of(Rejects.Cause.values()).forEach(cause -> lines.add("reject cause " + Text.word(cause)));
    }

    /** {@code WebServerTest} holds the server to this document. */
    private void routes() throws IOException {
        JsonNode document = new YAMLMapper().readTree(Api.class.getResourceAsStream("openapi.yaml"));
        leaves("route", document.get("paths"));
        leaves("route components", document.get("components"));
    }

    private void leaves(String path, JsonNode node) {
        if (node.has("x-internal")) {
            return;
        }
        if (node.isObject()) {
            node.properties().stream()
                    .filter(field ->
                            !(field.getValue().isTextual() && field.getKey().matches("summary|description")))
                    .forEach(field -> leaves(path + " " + field.getKey(), field.getValue()));
        } else if (node.isArray()) {
            node.forEach(element -> leaves(
                    element.has("name") ? path + " " + element.get("name").asText() : path, element));
        } else {
            lines.add((path.endsWith(" required") && node.isBoolean() ? DEMAND : "") + path + " " + node.asText());
        }
    }

    private void results(Path folder) throws IOException {
        for (String file : List.of("solutions.csv", "signals.csv")) {
            String[] columns = Files.readAllLines(folder.resolve(file)).get(0).split(",");
            IntStream.range(0, columns.length).forEach(i -> lines.add("file " + file + " " + columns[i] + " at " + i));
        }
        for (String alert : Files.readAllLines(folder.resolve("alerts.jsonl"))) {
            new ObjectMapper()
                    .readTree(alert)
                    .fieldNames()
                    .forEachRemaining(name -> lines.add("file alerts.jsonl " + name));
        }
    }

    private void java() {
        for (JavaClass found : new ClassFileImporter()
                .withImportOption(location -> !location.contains("test"))
                .importPackages("io.fleetfix.positioning")) {
            Class<?> type = found.reflect();
            if (type.getPackage().getAnnotation(API.class).status() == API.Status.STABLE
                    && !type.isAnnotationPresent(API.class)
                    && Modifier.isPublic(type.getModifiers())) {
                lines.add("java " + type.toGenericString().replace(" final ", " "));
                Stream.of(type.getConstructors(), type.getDeclaredMethods(), type.getFields())
                        .flatMap(Stream::<Member>of)
                        .filter(member -> Modifier.isPublic(member.getModifiers()))
                        .forEach(this::member);
            }
        }
    }

    private void member(Member member) {
        String signature =
                member instanceof Executable code ? code.toGenericString() : ((Field) member).toGenericString();
        lines.add("java " + signature.replaceAll("(abstract|default|final) ", ""));
        addIf(Modifier.isAbstract(member.getModifiers()), DEMAND + "java " + signature);
    }

    private void addIf(boolean condition, String line) {
        if (condition) {
            lines.add(line);
        }
    }
}
