package io.fleetfix.service.ingest;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.read.Contents;
import io.fleetfix.archive.read.FilePart;
import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/**
 * Sends the files that appear in a folder to the corrections topic: biases, ionosphere maps and other products. After
 * a restart it sends those again that still matter, which changes no result.
 */
public final class ProductFolder {
    /** An older file is sent only as far as it is still valid. A newer one may be part of a recording. */
    private static final Duration RECENT = Duration.ofDays(1);

    /** The broker syncs each write, so one record at a time would take minutes for a day's ephemerides. */
    private static final int MAX_UNSTORED = 256;

    private final Path folder;
    private final Inlet writer;
    private final Consumer<String> log;
    private final Map<File, Stamp> sent = new HashMap<>();
    private Map<File, Stamp> lastSeen = Map.of();

    private record Stamp(long modifiedMs, long bytes) {}

    public ProductFolder(Path folder, Inlet writer, Consumer<String> log) {
        this.folder = folder;
        this.writer = writer;
        this.log = log;
    }

    /** A file is taken once it has not changed between two looks, so that a download can finish. */
    public void look() {
        Map<File, Stamp> seen = new TreeMap<>();
        for (File file : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
            if (file.isFile() && !file.getName().matches("\\..*|.*\\.(part|tmp|crdownload)")) {
                seen.put(file, new Stamp(file.lastModified(), file.length()));
            }
        }
        sent.keySet().retainAll(seen.keySet());
        seen.forEach((file, stamp) -> {
            if (stamp.equals(lastSeen.get(file)) && !stamp.equals(sent.put(file, stamp))) {
                send(file.toPath(), System.currentTimeMillis() - stamp.modifiedMs() < RECENT.toMillis());
            }
        });
        lastSeen = seen;
    }

    /** An archive may hold several kinds of file. */
    private void send(Path file, boolean whole) {
        try {
            Contents.of(file).parts().forEach(part -> send(file, part, whole));
        } catch (BadInputException refused) {
            log.accept(String.valueOf(refused.getMessage()));
        }
    }

    private void send(Path file, FilePart part, boolean whole) {
        long nowGpsNs = GpsTime.ofUnixMs(System.currentTimeMillis());
        int count = 0;
        Queue<CompletableFuture<Void>> unstored = new ArrayDeque<>();
        try (Recording recording = new Recording(part, nowGpsNs)) {
            for (Item item = recording.next(); item != null; item = recording.next()) {
                List<Correction> items = item.corrections().stream()
                        .filter(one -> whole || one.validUntilGpsNs() > nowGpsNs)
                        .toList();
                if (!items.isEmpty()) {
                    if (unstored.size() == MAX_UNSTORED) {
                        unstored.remove().join();
                    }
                    unstored.add(writer.write(
                            Input.Topic.CORRECTIONS,
                            item.source().isEmpty() ? "broadcast" : item.source(),
                            Payloads.encode(new Payload.Corrections(items))));
                    count += items.size();
                }
            }
            unstored.forEach(CompletableFuture::join);
            if (whole || count > 0) {
                log.accept(file + ": " + count + " corrections from "
                        + recording.format().title()
                        + (recording.faults().count() == 0
                                ? ""
                                : "; damaged records skipped, the first at "
                                        + recording.faults().first().get(0)));
            }
        } catch (BadInputException refused) {
            log.accept(String.valueOf(refused.getMessage()));
        } catch (CompletionException failure) {
            log.accept(file + ": the broker refused it: " + failure.getMessage());
        }
    }
}
