package io.fleetfix.analysis.report;

import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.text.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * One table of solutions that {@code solve}, {@code replay} or {@code history} wrote, with what lies beside it.
 *
 * @param name its folder's, with the settings in which it differs from the other runs of its page
 */
public record Run(String name, Path solutions) {
    private static final String FORWARD = "solutions.csv";
    private static final String SMOOTHED = "smoothed.csv";

    /** Each path is a table, or a folder, which stands for its solutions.csv and its smoothed.csv. */
    public static List<Run> all(List<Path> paths) {
        Map<Path, Path> tables = new LinkedHashMap<>();
        paths.forEach(path -> tables(path)
                .forEach(table -> tables.putIfAbsent(table.toAbsolutePath().normalize(), table)));
        Set<Path> folders = tables.keySet().stream().map(Path::getParent).collect(Collectors.toSet());
        boolean distinct = folders.stream().map(Path::getFileName).distinct().count() == folders.size();
        Map<Path, Map<String, String>> settings =
                folders.stream().collect(Collectors.toMap(folder -> folder, Run::settings));
        List<Run> runs = new ArrayList<>();
        tables.forEach((absolute, table) -> {
            Path folder = requireNonNull(absolute.getParent());
            List<String> traits = new ArrayList<>(differences(folder, settings));
            if (!table.endsWith(FORWARD)) {
                traits.add(table.endsWith(SMOOTHED) ? "smoothed" : String.valueOf(table.getFileName()));
            }
            String place = String.valueOf(distinct ? folder.getFileName() : table.resolveSibling(""));
            runs.add(new Run(traits.isEmpty() ? place : place + " (" + String.join(", ", traits) + ")", table));
        });
        return runs;
    }

    public Path beside(String file) {
        return solutions.resolveSibling(file);
    }

    private static List<Path> tables(Path path) {
        if (Files.isRegularFile(path)) {
            return List.of(path);
        }
        if (!Files.isRegularFile(path.resolve(FORWARD))) {
            throw new BadInputException(path, "is not a folder with a solutions.csv; make one with solve or replay");
        }
        return Files.isRegularFile(path.resolve(SMOOTHED))
                ? List.of(path.resolve(FORWARD), path.resolve(SMOOTHED))
                : List.of(path.resolve(FORWARD));
    }

    /** Those of its settings that are no defaults, and that not all the other runs share. */
    private static List<String> differences(Path folder, Map<Path, Map<String, String>> settings) {
        return new TreeMap<>(settings.getOrDefault(folder, Map.of()))
                .entrySet().stream()
                        .filter(own -> !own.getKey().equals(Settings.EXPLAIN.key()))
                        .filter(own -> settings.size() == 1
                                || !settings.values().stream()
                                        .allMatch(other -> other.entrySet().contains(own)))
                        .map(own -> own.getKey() + " = " + own.getValue())
                        .toList();
    }

    /** A settings.conf that the run did not write may say anything, and is passed over. */
    private static Map<String, String> settings(Path folder) {
        Path file = folder.resolve("settings.conf");
        try {
            String text = Files.isRegularFile(file) ? TextFiles.read(file) : "";
            return text.startsWith("# Written by fleetfix")
                    ? Settings.parse(text).values()
                    : Map.of();
        } catch (IllegalArgumentException bad) {
            throw new BadInputException(file, String.valueOf(bad.getMessage()));
        } catch (IOException failure) {
            throw BadInputException.of(file, failure);
        }
    }
}
