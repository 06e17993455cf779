package io.fleetfix.service;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** A temporary folder that is removed when it is closed, or when the process is stopped. */
public final class Scratch implements Closeable {
    public final Path folder;
    private final Thread onExit = new Thread(this::exit);
    private volatile Closeable user = () -> {};

    public Scratch(String prefix) throws IOException {
        folder = Files.createTempDirectory(prefix);
        Runtime.getRuntime().addShutdownHook(onExit);
    }

    /** If the process is stopped, this is closed first. A broker that loses its folder would halt the process. */
    public void usedBy(Closeable writer) {
        user = writer;
    }

    @Override
    public void close() {
        remove(folder.toFile());
        Runtime.getRuntime().removeShutdownHook(onExit);
    }

    private void exit() {
        try {
            user.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        } finally {
            remove(folder.toFile());
        }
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
