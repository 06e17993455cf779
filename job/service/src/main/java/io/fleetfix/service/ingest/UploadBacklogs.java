package io.fleetfix.service.ingest;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.codec.Framer;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Takes the old epochs out of live uploads, and posts them as logs, so that they get the corrections of their own time.
 * They wait on disk, because finding those takes seconds, and the live epochs behind them must not wait. Thread-safe.
 */
public final class UploadBacklogs implements Inlet, Closeable {

    /** A backlog that has got nothing for this long has ended. */
    private static final long PAUSE_MS = 5000;

    /** One that trickles in is posted in parts. Each starts with a cold filter. */
    private static final long LONGEST_MS = 600_000;

    /** An upload that has sent nothing for this long will not finish its frame. */
    private static final long SILENCE_MS = 120_000;

    private final BacklogFiles files;
    private final LongSupplier presentGpsNs;
    private final Inlet logs;
    private final Consumer<String> log;
    private final Map<String, Upload> uploads = new HashMap<>();
    private boolean diskFailing;

    private static final class Upload {
        private final BacklogSorter sorter = new BacklogSorter();
        private long heardAtMs;
        private @Nullable Path file;
        private long begunAtMs;
        private long appendedAtMs;
    }

    /**
     * @param presentGpsNs the time of the newest correction that came when it was due, or 0. Unlike the clock, it cannot
     *     make live epochs seem old
     * @param logs gives a log its corrections, and passes all else on
     */
    public UploadBacklogs(BacklogFiles files, LongSupplier presentGpsNs, Inlet logs, Consumer<String> log) {
        this.files = files;
        this.presentGpsNs = presentGpsNs;
        this.logs = logs;
        this.log = log;
    }

    @Override
    public synchronized CompletableFuture<Void> write(Input.Topic topic, String key, byte[] value) {
        long nowGpsNs = presentGpsNs.getAsLong();
        if (nowGpsNs == 0 || !(Payloads.decode(value) instanceof Payload.Bytes piece)) {
            return logs.write(topic, key, value);
        }
        Upload upload = uploads.computeIfAbsent(key, any -> new Upload());
        upload.heardAtMs = System.currentTimeMillis();
        return pass(key, upload, upload.sorter.sort(piece.bytes(), nowGpsNs, upload.heardAtMs));
    }

    /** Posts the backlogs that have ended by this time, also those of an earlier run. Only one thread may call it. */
    public void post(long nowMs) throws IOException {
        IOException first = null;
        for (Path file : ended(nowMs)) {
            try {
                files.post(file, this::store);
            } catch (InterruptedIOException stopping) {
                throw stopping;
            } catch (IOException failure) {
                first = first == null ? failure : first;
            }
        }
        if (first != null) {
            throw new IOException("a backlog waits in " + files.folder() + ": " + first.getMessage(), first);
        }
    }

    @Override
    public synchronized void close() {
        List.copyOf(uploads.keySet()).forEach(this::finish);
    }

    /** The vehicle's unfinished frame is dropped, or it would follow the erasing. */
    public synchronized void erase(Predicate<String> vehicles) {
        uploads.keySet().removeIf(vehicles);
    }

    private synchronized List<Path> ended(long nowMs) throws IOException {
        Set<Path> growing = new HashSet<>();
        Map.copyOf(uploads).forEach((vehicle, upload) -> {
            if (nowMs - upload.heardAtMs > SILENCE_MS) {
                finish(vehicle);
            } else if (nowMs - upload.appendedAtMs > PAUSE_MS || nowMs - upload.begunAtMs > LONGEST_MS) {
                upload.file = null;
            } else {
                growing.add(upload.file);
            }
        });
        return files.oldestFirst().stream()
                .filter(file -> !growing.contains(file))
                .toList();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It is only the start of a frame, and its sender has gone.
    private void finish(String vehicle) {
        Upload upload = uploads.remove(vehicle);
        pass(vehicle, upload, upload.sorter.finish());
    }

    private CompletableFuture<Void> pass(String vehicle, Upload upload, BacklogSorter.Sorted sorted) {
        byte[] direct = sorted.old().length == 0 || keep(vehicle, upload, sorted.old())
                ? sorted.live()
                : Framer.joined(sorted.old(), sorted.live());
        return direct.length == 0
                ? CompletableFuture.completedFuture(null)
                : logs.write(Input.Topic.OBSERVATIONS, vehicle, Payloads.encode(new Payload.Bytes(direct)));
    }

    /** Says whether the disk has taken the bytes. */
    private boolean keep(String vehicle, Upload upload, byte[] old) {
        try {
            upload.appendedAtMs = upload.heardAtMs;
            if (upload.file == null) {
                upload.begunAtMs = upload.heardAtMs;
                upload.file = files.begin(vehicle, upload.heardAtMs);
            }
            files.append(upload.file, old);
            diskFailing = false;
        } catch (IOException failure) {
            if (!diskFailing) {
                log.accept("old epochs get only the corrections that the job still has: " + failure);
            }
            diskFailing = true;
            upload.file = null;
        }
        return !diskFailing;
    }

    private void store(String vehicle, Payload.LogPiece piece) throws IOException {
        try {
            logs.write(Input.Topic.OBSERVATIONS, vehicle, Payloads.encode(piece))
                    .get();
        } catch (ExecutionException refused) {
            throw new IOException(String.valueOf(refused.getCause()), refused);
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("backlogs wait in " + files.folder() + " for the next start");
        }
    }
}
