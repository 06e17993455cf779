package io.fleetfix.service.export;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.RtcmWeek;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.flink.util.FileUtils;

/**
 * Writes the bytes that an export's vehicles sent, as a receiver would have logged them. A live upload and the logs that
 * were posted beside it each stay in one piece, and follow each other in the order in which they began to arrive.
 */
public final class RawFiles {
    private static final int SNIFFED_BYTES = 1 << 20;
    private static final int MAX_BUFFERED_BYTES = 16 << 20;

    private final Path scratch;
    private final Map<Upload, Path> uploads = new LinkedHashMap<>();
    private final Map<Path, ByteArrayOutputStream> buffers = new HashMap<>();
    private int bufferedBytes;

    /** The live upload's id is empty. */
    private record Upload(String vehicle, String id) {}

    private RawFiles(Path scratch) {
        this.scratch = scratch;
    }

    /** Writes them into the export's folder, and gives each vehicle's. One that sent both formats has two. */
    public static Map<String, List<Path>> write(Path export) throws IOException {
        Path scratch = Files.createTempDirectory(export, ".unfinished-");
        try (ExportArchive records = new ExportArchive(List.of(export.resolve(Export.OBSERVATIONS)))) {
            RawFiles raw = new RawFiles(scratch);
            while (records.hasNext()) {
                raw.take(records.next());
            }
            return raw.joinInto(export);
        } finally {
            FileUtils.deleteDirectory(scratch.toFile());
        }
    }

    private void take(Input input) throws IOException {
        Payload sent =
                input.payload() instanceof Payload.CorrectedPiece corrected ? corrected.piece() : input.payload();
        if (sent instanceof Payload.Bytes piece) {
            append(new Upload(input.key(), ""), piece.bytes());
        } else if (sent instanceof Payload.LogPiece piece) {
            Upload log = new Upload(input.key(), piece.upload());
            append(log, uploads.containsKey(log) ? piece.bytes() : RtcmWeek.withoutHeading(piece.bytes()));
        }
    }

    private void append(Upload upload, byte[] bytes) throws IOException {
        Path file = uploads.computeIfAbsent(upload, any -> scratch.resolve(Integer.toString(uploads.size())));
        buffers.computeIfAbsent(file, any -> new ByteArrayOutputStream()).writeBytes(bytes);
        bufferedBytes += bytes.length;
        if (bufferedBytes > MAX_BUFFERED_BYTES) {
            flush();
        }
    }

    private void flush() throws IOException {
        for (Map.Entry<Path, ByteArrayOutputStream> buffer : buffers.entrySet()) {
            Files.write(
                    buffer.getKey(),
                    buffer.getValue().toByteArray(),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        }
        buffers.clear();
        bufferedBytes = 0;
    }

    private Map<String, List<Path>> joinInto(Path export) throws IOException {
        flush();
        Map<String, List<Path>> files = new TreeMap<>();
        for (Map.Entry<Upload, Path> upload : uploads.entrySet()) {
            String vehicle = upload.getKey().vehicle();
            String name = Text.fileName(vehicle) + ending(upload.getValue());
            if (Files.notExists(scratch.resolve(name))) {
                files.computeIfAbsent(vehicle, any -> new ArrayList<>()).add(export.resolve(name));
            }
            try (OutputStream out = Files.newOutputStream(
                    scratch.resolve(name), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
                Files.copy(upload.getValue(), out);
            }
            Files.delete(upload.getValue());
        }
        for (Path file : files.values().stream().flatMap(List::stream).toList()) {
            Files.move(scratch.resolve(file.getFileName()), file, StandardCopyOption.REPLACE_EXISTING);
        }
        return files;
    }

    /** By the format of the observations. A UBX log may also hold RTCM that the receiver was given or sent. */
    private static String ending(Path upload) throws IOException {
        Set<String> types = new HashSet<>();
        StreamDecoder decoder = new StreamDecoder(StreamState.NEW, new StreamDecoder.Listener() {
            @Override
            public void frame(String type, int length) {
                types.add(type);
            }

            @Override
            public void epoch(Station station, Epoch epoch) {}

            @Override
            public void corrections(String provider, List<Correction> corrections) {}

            @Override
            public void damaged(byte[] bytes, String reason) {}
        });
        try (InputStream in = Files.newInputStream(upload)) {
            decoder.feed(in.readNBytes(SNIFFED_BYTES), 0);
        }
        boolean ubx = types.stream().anyMatch(type -> type.startsWith("UBX RXM-RAW"));
        return !ubx && types.stream().anyMatch(type -> type.startsWith("RTCM")) ? ".rtcm3" : ".ubx";
    }
}
