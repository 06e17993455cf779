package io.fleetfix.service.ingest;

import static java.nio.file.StandardOpenOption.APPEND;

import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.service.history.Forgotten;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * The folder in which backlogs wait until they are on the topic, so that a stop or a kill loses none. A file holds its
 * vehicle's name and then the bytes. Its own name has the vehicle's hash, by which it can be erased.
 */
public record BacklogFiles(Path folder) {

    private static final int PIECE_BYTES = 128 << 10;

    /** Stores a piece of a vehicle's log, and returns when the broker has it. */
    interface Poster {
        void post(String vehicle, Payload.LogPiece piece) throws IOException;
    }

    /** Also ends a posting that has begun. */
    public void erase(String vehicle) throws IOException {
        for (Path file : oldestFirst()) {
            if (file.getFileName().toString().contains(Forgotten.hash(vehicle))) {
                Files.deleteIfExists(file);
            }
        }
    }

    Path begin(String vehicle, long nowMs) throws IOException {
        ByteArrayOutputStream name = new ByteArrayOutputStream();
        new DataOutputStream(name).writeUTF(vehicle);
        Path file = Files.createTempFile(
                Files.createDirectories(folder), nowMs + "-" + Forgotten.hash(vehicle) + "-", ".bin");
        return Files.write(file, name.toByteArray());
    }

    void append(Path file, byte[] bytes) throws IOException {
        Files.write(file, bytes, APPEND);
    }

    List<Path> oldestFirst() throws IOException {
        if (Files.notExists(folder)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }

    /** Removes the file once all of it is stored. If it is posted again after a failure, the job drops the repeats. */
    void post(Path file, Poster poster) throws IOException {
        // A kill can leave one that has no name yet.
        if (Files.size(file) > 0) {
            try (DataInputStream in = new DataInputStream(Files.newInputStream(file))) {
                String vehicle = in.readUTF();
                String upload = UUID.randomUUID().toString();
                for (boolean last = false; !last && Files.exists(file); ) {
                    byte[] bytes = in.readNBytes(PIECE_BYTES);
                    last = bytes.length < PIECE_BYTES;
                    poster.post(vehicle, new Payload.LogPiece(upload, bytes, last));
                }
            }
        }
        Files.deleteIfExists(file);
    }
}
