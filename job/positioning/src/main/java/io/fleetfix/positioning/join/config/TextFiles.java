package io.fleetfix.positioning.join.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.positioning.gnss.Require;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the small text files that users write by hand. */
public final class TextFiles {
    private static final int MAX_BYTES = 1 << 20;

    private TextFiles() {}

    /**
     * As UTF-8, or as the UTF-16 that PowerShell writes.
     *
     * @throws IllegalArgumentException if the file is larger than 1 MB
     */
    public static String read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            Require.that(bytes.length <= MAX_BYTES, "is larger than the limit of " + (MAX_BYTES >> 20) + " MB");
            boolean wide = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE;
            return new String(bytes, wide ? StandardCharsets.UTF_16 : UTF_8).replace("\uFEFF", "");
        }
    }
}
