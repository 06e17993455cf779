package io.fleetfix.cli;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One drive's results, held back until the drive has succeeded and its turn has come. So a drive that fails halfway
 * leaves nothing, and the output does not depend on which thread was faster. The solutions wait on disk.
 */
final class HeldResults implements Results, Closeable {
    private static final Codec<Solution> CODEC = Codec.of(Solution.class);

    private final Path file;
    private final DataOutputStream out;
    private final List<Consumer<Results>> others = new ArrayList<>();
    private long solutions;

    HeldResults(Path scratch) throws IOException {
        file = Files.createTempFile(scratch, "drive-", "");
        out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)));
    }

    @Override
    public void solution(Solution solution) {
        hold(solution, false);
    }

    void smoothed(Solution solution) {
        hold(solution, true);
    }

    @Override
    public void alert(Alert alert) {
        others.add(results -> results.alert(alert));
    }

    @Override
    public void reject(String key, String reason) {
        others.add(results -> results.reject(key, reason));
    }

    /** Ends the writing. The results can still be passed on. */
    @Override
    public void close() throws IOException {
        out.close();
    }

    void passTo(Results results, Consumer<Solution> smoothed) throws IOException {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
            for (long i = 0; i < solutions; i++) {
                Consumer<Solution> taker = in.readBoolean() ? smoothed : results::solution;
                taker.accept(CODEC.fromBare(in.readNBytes(in.readInt())));
            }
        }
        others.forEach(other -> other.accept(results));
        others.clear();
        Files.delete(file);
    }

    private void hold(Solution solution, boolean smoothed) {
        byte[] bytes = CODEC.toBare(solution);
        try {
            out.writeBoolean(smoothed);
            out.writeInt(bytes.length);
            out.write(bytes);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        solutions++;
    }
}
