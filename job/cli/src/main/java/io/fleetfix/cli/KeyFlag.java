package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.text.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that names the keys of encrypted SPARTN. */
final class KeyFlag {
    @Option(
            names = "--keys",
            paramLabel = "FILE",
            description = "The keys of an encrypted SPARTN stream, in hexadecimal")
    @Nullable
    Path file;

    SpartnKeys read() {
        if (file == null) {
            return SpartnKeys.NONE;
        }
        try {
            return SpartnKeys.parse(file.toString(), TextFiles.read(file));
        } catch (IOException unreadable) {
            throw BadInputException.of(file, unreadable);
        } catch (IllegalArgumentException useless) {
            throw new BadInputException("--keys", String.valueOf(useless.getMessage()));
        }
    }
}
