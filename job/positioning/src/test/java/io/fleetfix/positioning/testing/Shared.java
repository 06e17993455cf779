package io.fleetfix.positioning.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Assumptions;

/** The recordings and outside programs that some tests need. Without them a test is skipped, but in CI it fails. */
public final class Shared {
    public static final Path ROOT =
            Path.of(System.getProperty("fleetfix.root", "../..")).toAbsolutePath();

    private Shared() {}

    public static Path data(String relative) {
        Path path = ROOT.resolve("../shared/data").resolve(relative).normalize();
        need(Files.exists(path), "the recording " + relative + " is not in ../shared/data");
        return path;
    }

    /** The file's content, unpacked. */
    public static byte[] bytes(String relative) {
        try (InputStream in = Files.newInputStream(data(relative))) {
            return (relative.endsWith(".gz") ? new GZIPInputStream(in) : in).readAllBytes();
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    public static String text(String relative) {
        return new String(bytes(relative), ISO_8859_1);
    }

    /** Where a program is on the path. */
    public static Path program(String name) {
        Optional<Path> found = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder).resolve(name))
                .filter(Files::isExecutable)
                .findFirst();
        need(found.isPresent(), name + " is not installed");
        return found.orElseThrow();
    }

    /** Runs a program from the path, which must succeed, and returns its standard output. */
    public static String run(String... command) throws IOException, InterruptedException {
        program(command[0]);
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(String.join(" ", command)).isZero();
        return output;
    }

    public static void need(boolean present, String complaint) {
        if (!present && "true".equals(System.getenv("CI"))) {
            throw new AssertionError(complaint);
        }
        Assumptions.assumeTrue(present, complaint);
    }
}
