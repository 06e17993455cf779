package io.fleetfix.service.ingest;

import io.fleetfix.positioning.gnss.codec.service.SpartnDecryptor;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.text.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Decrypts one connection's SPARTN with the keys that a file holds now, so that no key reaches a topic. */
final class Decryption {
    private final Path keysFile;
    private final SpartnDecryptor decryptor;
    private SpartnKeys keys = SpartnKeys.NONE;
    private @Nullable String fileProblem;
    private volatile @Nullable String complaint;

    Decryption(Path keysFile) {
        this.keysFile = keysFile;
        decryptor = new SpartnDecryptor(() -> keys);
    }

    /** Why frames are being left out; null if they are not. */
    @Nullable
    String complaint() {
        return complaint;
    }

    /** The file is tiny and pieces come every few seconds, so it is read for each. While it is bad, the last keys serve. */
    byte[] filter(byte[] piece) {
        try {
            keys = SpartnKeys.parse(keysFile.toString(), TextFiles.read(keysFile));
            fileProblem = null;
        } catch (IOException unreadable) {
            fileProblem = "its keys_file " + keysFile + " cannot be read";
        } catch (IllegalArgumentException useless) {
            fileProblem = useless.getMessage();
        }
        byte[] clear = decryptor.filter(piece);
        complaint = decryptor.complaint() != null && fileProblem != null ? fileProblem : decryptor.complaint();
        return clear;
    }
}
