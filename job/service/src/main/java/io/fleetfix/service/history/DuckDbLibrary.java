package io.fleetfix.service.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** DuckDB's native library, which its driver unpacks into the temporary folder. */
public final class DuckDbLibrary {
    private static final Path MAPPED_FILES = Path.of("/proc/self/maps");

    private static final AtomicBoolean LOADED = new AtomicBoolean();

    private DuckDbLibrary() {}

    /** Loads it once, or says in one line why this machine cannot. */
    public static synchronized void require() throws IOException {
        if (LOADED.get()) {
            return;
        }
        // The driver prints a stack trace of its own before it throws.
        PrintStream errors = System.err;
        System.setErr(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8));
        try {
            Class.forName("org.duckdb.DuckDBNative");
        } catch (ClassNotFoundException | LinkageError failure) {
            throw new IOException(
                    "Parquet files and history need DuckDB's library, which cannot be loaded ("
                            + ExceptionUtils.getRootCause(failure).getMessage()
                            + "). It needs Linux, Windows or an ARM Mac, and a temporary folder that is not noexec:"
                            + " name one in FLEETFIX_JAVA_OPTS=-Djava.io.tmpdir=DIR. serve runs without it with"
                            + " service.history_days = 0",
                    failure);
        } finally {
            System.setErr(errors);
        }
        LOADED.set(true);
        removeUnpackedFile();
    }

    /** The driver removes its 70 MB only at an orderly exit. Linux names the file, and needs it no longer. */
    private static void removeUnpackedFile() throws IOException {
        if (Files.exists(MAPPED_FILES)) {
            new String(Files.readAllBytes(MAPPED_FILES), UTF_8)
                    .lines()
                    .filter(line -> line.matches(".*/libduckdb_java\\d+\\.so"))
                    .findFirst()
                    .ifPresent(line -> new File(line.substring(line.indexOf('/'))).delete());
        }
    }
}
