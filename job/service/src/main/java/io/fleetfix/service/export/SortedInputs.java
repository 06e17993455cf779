package io.fleetfix.service.export;

import io.fleetfix.archive.write.Text;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.positioning.join.run.Input;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sorts inputs by time, on disk. Those of one millisecond keep their order. Inputs come nearly in order, so few of the
 * sorted runs overlap, and only those are open at once.
 */
final class SortedInputs {
    /** What holding a record costs beside its value. */
    private static final int RECORD_BYTES = 100;

    private static final Codec<Received> CODEC = Codec.of(Received.class);

    private final Path scratch;
    private final int maxHeldBytes;
    private final List<Received> held = new ArrayList<>();
    private final List<Run> runs = new ArrayList<>();
    private int heldBytes;
    private long count;

    /** The first record stays in memory, and the others are in the file. */
    private record Run(Received first, Path file, int others) {}

    SortedInputs(Path scratch, int maxHeldBytes) {
        this.scratch = scratch;
        this.maxHeldBytes = maxHeldBytes;
    }

    void add(Input input) {
        byte[] value = Payloads.encode(input.payload());
        held.add(new Received(Text.word(input.topic()), input.key(), input.receivedAtMs(), 0, count++, value));
        heldBytes += value.length + RECORD_BYTES;
        if (heldBytes > maxHeldBytes) {
            flush();
        }
    }

    /** Call it after the last input. */
    void flush() {
        if (held.isEmpty()) {
            return;
        }
        held.sort(ExportArchive.ORDER);
        try {
            Path file = Files.createTempFile(scratch, "sorted-", "");
            try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
                for (Received record : held.subList(1, held.size())) {
                    byte[] bytes = CODEC.toBare(record);
                    out.writeInt(bytes.length);
                    out.write(bytes);
                }
            }
            runs.add(new Run(held.get(0), file, held.size() - 1));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        held.clear();
        heldBytes = 0;
    }

    /** Passes on the inputs of all these in one order. Several threads may read the same ones. */
    static void read(List<SortedInputs> all, Consumer<Input> reader) throws IOException {
        List<RunReader> readers = all.stream()
                .flatMap(one -> one.runs.stream())
                .map(RunReader::new)
                .toList();
        try {
            Merge<Received> merged = new Merge<>(readers, ExportArchive.ORDER);
            for (Received record = merged.get(); record != null; record = merged.get()) {
                reader.accept(ExportArchive.input(record));
            }
        } finally {
            for (RunReader one : readers) {
                one.close();
            }
        }
    }

    private static final class RunReader implements Supplier<@Nullable Received> {
        private final Run run;
        private @Nullable DataInputStream in;
        private int given;

        RunReader(Run run) {
            this.run = run;
        }

        @Override
        public @Nullable Received get() {
            if (given++ == 0) {
                return run.first();
            }
            try {
                if (given > run.others() + 1) {
                    close();
                    return null;
                }
                in = in != null ? in : new DataInputStream(new BufferedInputStream(Files.newInputStream(run.file())));
                return CODEC.fromBare(in.readNBytes(in.readInt()));
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }

        void close() throws IOException {
            if (in != null) {
                in.close();
                in = null;
            }
        }
    }
}
