package io.fleetfix.archive.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.fleetfix.archive.csv.Csv;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Finds what an earlier run left in a folder, among files of the user's own that must stay. */
final class EarlierRun {
    /** What a run may write beside its solutions and alerts, or what is made from those. */
    private static final List<String> EXTRAS = Stream.concat(
                    Stream.of(
                            "signals.csv",
                            "levels.csv",
                            "smoothed.csv",
                            "report.html",
                            "difference.html",
                            "difference.csv",
                            "beyond_level.csv"),
                    Stream.of(ResultFolder.Extra.values()).map(extra -> extra.fileName))
            .toList();

    private static final int START_BYTES = 1000;

    private EarlierRun() {}

    /** All but {@code solutions.csv} and {@code alerts.jsonl}, which every run replaces. */
    static List<Path> files(Path folder) throws IOException {
        Path solutions = folder.resolve("solutions.csv");
        if (!Files.isRegularFile(solutions)) {
            return List.of();
        }
        List<Path> files = new ArrayList<>(EXTRAS.stream()
                .map(folder::resolve)
                .filter(Files::isRegularFile)
                .toList());
        if (Files.exists(folder.resolve(SettingsFile.NAME)) && !SettingsFile.isUsersOwn(folder)) {
            files.add(folder.resolve(SettingsFile.NAME));
        }
        for (String vehicle : holdsTracks(folder) ? vehicles(solutions) : Set.<String>of()) {
            for (TrackFormat format : TrackFormat.values()) {
                // RTKLIB's results and a receiver's NMEA log are often named after the drive too.
                for (String infix : List.of("", ResultFolder.SMOOTHED_INFIX)) {
                    Path track = folder.resolve(Text.fileName(vehicle) + "." + infix + Text.word(format));
                    if (Files.isRegularFile(track) && format.wrote(start(track))) {
                        files.add(track);
                    }
                }
            }
        }
        return files;
    }

    /** Most folders hold none, which spares reading the solutions. */
    private static boolean holdsTracks(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.anyMatch(file -> Stream.of(TrackFormat.values())
                    .anyMatch(format -> file.toString().endsWith("." + Text.word(format))));
        }
    }

    private static Set<String> vehicles(Path solutions) throws IOException {
        Set<String> vehicles = new TreeSet<>();
        try (CsvReader<CsvRecord> rows = Csv.rows(new InputStreamReader(Files.newInputStream(solutions), UTF_8), ',')) {
            rows.stream().skip(1).forEach(row -> vehicles.add(Csv.original(row.getField(0))));
        } catch (CsvParseException notOurs) {
            return Set.of();
        }
        return vehicles;
    }

    private static String start(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(START_BYTES), UTF_8);
        }
    }
}
