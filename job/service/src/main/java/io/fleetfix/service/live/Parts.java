package io.fleetfix.service.live;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Things that are closed in the reverse order of their opening, each even if another fails. Thread-safe. */
public final class Parts implements Closeable {
    private final Deque<Closeable> open = new ArrayDeque<>();

    public synchronized <T extends Closeable> T add(T part) {
        open.push(part);
        return part;
    }

    @Override
    public synchronized void close() throws IOException {
        Exception first = null;
        while (!open.isEmpty()) {
            try {
                open.pop().close();
            } catch (IOException | RuntimeException failure) {
                first = first == null ? failure : first;
            }
        }
        if (first != null) {
            throw new IOException(first.getMessage(), first);
        }
    }
}
