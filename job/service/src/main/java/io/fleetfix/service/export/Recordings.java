package io.fleetfix.service.export;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.service.history.Span;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An export as the recordings that it would have been with no delay and no lost link: each vehicle's live and posted
 * epochs in one order, among the corrections of their own time. The vehicles are dealt into groups, which can be solved
 * side by side. All of it waits on disk.
 */
public final class Recordings {
    /** For all that is being sorted together. */
    private static final int MAX_HELD_BYTES = 48 << 20;

    /** Epochs this long before the span let the filter settle, and those after it serve the smoother. */
    private static final long MARGIN_MS = 3_600_000;

    private final Span kept;
    private final Set<String> wanted;
    private final SortedInputs corrections;
    private final SortedInputs ownNavigation;
    private final List<SortedInputs> groups;
    private final Map<String, Integer> groupOf = new HashMap<>();
    private final Set<String> bases = new TreeSet<>();
    private boolean sharedNavigation;
    private long firstMs = Long.MAX_VALUE;
    private long lastMs;

    /** With no wanted vehicles, all are taken. */
    public Recordings(Set<String> wanted, Span span, int maxGroups, Path scratch) {
        this.wanted = wanted;
        kept = new Span(span.fromMs() - MARGIN_MS, min(span.toMs(), Long.MAX_VALUE - MARGIN_MS) + MARGIN_MS);
        int shareBytes = MAX_HELD_BYTES / 3;
        corrections = new SortedInputs(scratch, shareBytes);
        ownNavigation = new SortedInputs(scratch, shareBytes);
        groups = Stream.generate(() -> new SortedInputs(scratch, shareBytes / maxGroups))
                .limit(maxGroups)
                .toList();
    }

    /** The function gives what takes the place of a source's correction, or null to leave it out. */
    public void addExport(Iterator<Input> export, BiFunction<String, Correction, @Nullable Correction> change) {
        TimedCorrections timed = new TimedCorrections(input -> {
            List<Correction> items = new ArrayList<>();
            for (Correction sent : ((Payload.Corrections) input.payload()).items()) {
                Optional.ofNullable(change.apply(input.key(), sent)).ifPresent(items::add);
            }
            if (!items.isEmpty()) {
                addCorrections(
                        new Input(input.topic(), input.key(), input.receivedAtMs(), new Payload.Corrections(items)));
            }
        });
        TimedUploads uploads = new TimedUploads(timed.navigation, this::addUpload);
        export.forEachRemaining(input -> {
            if (input.topic() == Input.Topic.CORRECTIONS) {
                timed.accept(input.key(), input.receivedAtMs(), input.payload());
            } else if (wanted.isEmpty() || wanted.contains(input.key())) {
                uploads.accept(input.key(), input.receivedAtMs(), input.payload());
            }
        });
    }

    public void addCorrections(Input input) {
        if (input.receivedAtMs() <= kept.toMs() && input.payload() instanceof Payload.Corrections sent) {
            sharedNavigation |= sent.items().stream().anyMatch(Ephemeris.class::isInstance);
            if (sent.items().stream().anyMatch(BaseEpoch.class::isInstance)) {
                bases.add(input.key());
            }
            corrections.add(input);
        }
    }

    /** From the first epoch to the last; null if there is none. */
    public @Nullable Span epochs() {
        return lastMs == 0 ? null : new Span(firstMs, lastMs);
    }

    public Set<String> bases() {
        return bases;
    }

    public Set<String> vehicles() {
        return groupOf.keySet();
    }

    /** Ends the adding, and says how many groups have vehicles. */
    public int finish() {
        Stream.concat(Stream.of(corrections, ownNavigation), groups.stream()).forEach(SortedInputs::flush);
        return min(groups.size(), groupOf.size());
    }

    /** Passes on one group's inputs and all corrections. Each group's time ends at the same moment. */
    public void read(int group, Consumer<Input> reader) throws IOException {
        List<SortedInputs> parts = new ArrayList<>(List.of(corrections, groups.get(group)));
        // As with files, the only vehicle's ephemerides serve a base that has no others.
        if (!sharedNavigation && groupOf.size() == 1 && !bases.isEmpty()) {
            parts.add(ownNavigation);
        }
        // The last epoch may wait for IMU samples.
        long endMs = lastMs + CorrectionStore.GRACE_MS;
        SortedInputs.read(parts, input -> {
            if (input.receivedAtMs() < endMs) {
                reader.accept(input);
            }
        });
        reader.accept(new Input(Input.Topic.CORRECTIONS, "", endMs, new Payload.Bytes(new byte[0])));
    }

    private void addUpload(Input input) {
        long atMs = input.receivedAtMs();
        boolean lasting = input.payload() instanceof Payload.VehicleSettings;
        if (input.payload() instanceof Payload.Upload upload) {
            lasting = upload.epoch() == null;
            if (lasting && groupOf.size() <= 1) {
                ownNavigation.add(new Input(
                        Input.Topic.CORRECTIONS, "broadcast", atMs, new Payload.Corrections(upload.navigation())));
            } else if (!lasting && kept.contains(atMs)) {
                firstMs = min(firstMs, atMs);
                lastMs = max(lastMs, atMs);
            }
        }
        if (lasting || kept.contains(atMs)) {
            groups.get(groupOf.computeIfAbsent(input.key(), any -> groupOf.size() % groups.size()))
                    .add(input);
        }
    }
}
