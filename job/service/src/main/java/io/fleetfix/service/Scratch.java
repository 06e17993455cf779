package io.fleetfix.service;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** A temporary folder that is removed when it is closed, or when the process is stopped. */
public final class Scratch implements Closeable {
    public final Path folder;
    private final Thread onExit = new Thread(this::remove);

    public Scratch(String prefix) throws IOException {
        folder = Files.createTempDirectory(prefix);
        Runtime.getRuntime().addShutdownHook(onExit);
    }

    @Override
    public void close() {
        remove();
        Runtime.getRuntime().removeShutdownHook(onExit);
    }

    private void remove() {
        remove(folder.toFile());
    }

    /** Files may come and go meanwhile, so this takes what it can. */
    private static void remove(File file) {
        for (File inside : Objects.requireNonNullElse(file.listFiles(), new File[0])) {
            remove(inside);
        }
        if (!file.delete()) {
            file.deleteOnExit();
        }
    }
}
