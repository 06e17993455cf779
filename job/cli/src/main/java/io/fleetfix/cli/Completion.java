package io.fleetfix.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.AutoComplete;

/** Writes the shell's completion script, for the build. Picocli's own tool would miss the commands, which are added by code. */
public final class Completion {
    private Completion() {}

    public static void main(String[] arguments) throws IOException {
        Files.writeString(Path.of(arguments[0]), AutoComplete.bash("fleetfix", Fleetfix.commandLine()));
    }
}
