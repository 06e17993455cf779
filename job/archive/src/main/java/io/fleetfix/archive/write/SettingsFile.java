package io.fleetfix.archive.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.positioning.join.config.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.TreeMap;

/** The record of a run's settings. A user's own configuration may have the same name, and is then left alone. */
final class SettingsFile {
    static final String NAME = "settings.conf";

    private static final String FIRST_LINE = "# Written by fleetfix: the settings of this run, less the defaults.\n";

    private SettingsFile() {}

    static Path write(Path folder, Settings settings) throws IOException {
        StringBuilder text = new StringBuilder(FIRST_LINE);
        new TreeMap<>(settings.values()).forEach((key, value) -> text.append(key + " = " + value + "\n"));
        return Files.writeString(folder.resolve(NAME), text);
    }

    static boolean isUsersOwn(Path folder) throws IOException {
        Path file = folder.resolve(NAME);
        if (!Files.isRegularFile(file)) {
            return Files.exists(file);
        }
        try (InputStream in = Files.newInputStream(file)) {
            return !new String(in.readNBytes(FIRST_LINE.length()), UTF_8).equals(FIRST_LINE);
        }
    }
}
