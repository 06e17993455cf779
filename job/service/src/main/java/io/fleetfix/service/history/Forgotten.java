package io.fleetfix.service.history;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.kafka.Outputs;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.support.Json;
import io.fleetfix.service.support.SafeFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * The vehicles that have been erased. Their records stay on the topics until retention removes them, so whatever reads
 * those passes over them. What a vehicle of the same name sends afterwards is new. The names themselves are not kept.
 *
 * @param entries in the order of erasing
 */
public record Forgotten(List<Entry> entries) {
    public static final Forgotten NONE = new Forgotten(List.of());

    /** The alerts that erasing clears have the vehicle's own time, which may be a little ahead of the broker's. */
    private static final long ALERT_LEAD_MS = 5000;

    /** One erasing, at a time of the broker's clock. */
    public record Entry(String sha256, long atMs) {}

    public static String hash(String vehicle) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(vehicle.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    public static Forgotten read(Path history) throws IOException {
        return Files.exists(file(history)) ? Json.read(file(history), Forgotten.class) : NONE;
    }

    /** Only one process at a time may add. */
    public static void add(Path history, Entry entry) throws IOException {
        List<Entry> all = new ArrayList<>(read(Files.createDirectories(history)).entries);
        all.add(entry);
        SafeFiles.replace(file(history), Json.of(new Forgotten(all)));
    }

    /**
     * Returns when no file of history has a row of these vehicles. A partition that is being recorded is left to its
     * recorder, which looks every few seconds.
     *
     * @return false if that has taken longer than the patience
     */
    public static boolean erase(Path history, Duration patience) throws IOException, InterruptedException {
        Forgotten forgotten = read(history);
        Instant deadline = Instant.now().plus(patience);
        try (Database database = new Database(history)) {
            for (Table<?> table : List.of(Table.SOLUTIONS, Table.ALERTS)) {
                for (int partition : Manifest.partitions(history, table)) {
                    while (PartitionFiles.erasures(history, table, partition) < forgotten.entries.size()) {
                        try (PartitionFiles files =
                                new PartitionFiles(history.toAbsolutePath(), table, partition, database)) {
                            files.erase(forgotten);
                        } catch (PartitionFiles.InUseException recorded) {
                            if (Instant.now().isAfter(deadline)) {
                                return false;
                            }
                            Thread.sleep(200);
                        }
                    }
                }
            }
            return true;
        } catch (SQLException failure) {
            throw new History(history).failure(failure);
        }
    }

    /** The hashes of all but the first so many. */
    public Set<String> after(int known) {
        return entries.stream().skip(known).map(Entry::sha256).collect(Collectors.toSet());
    }

    /** Whether the vehicle has been erased since this time. */
    public boolean covers(String vehicle, long receivedAtMs) {
        // Nearly every record is newer than the last erasing, and needs no hash.
        if (entries.stream().allMatch(entry -> entry.atMs < receivedAtMs)) {
            return false;
        }
        String sha256 = hash(vehicle);
        return entries.stream().anyMatch(entry -> entry.atMs >= receivedAtMs && entry.sha256.equals(sha256));
    }

    /** Whether a solution or an alert stems from before its vehicle was erased. A job that lags writes it later. */
    public boolean covers(Record output, ConsumerRecord<byte[], byte[]> record) {
        if (entries.isEmpty()) {
            return false;
        }
        if (output instanceof Solution solution) {
            long receivedAtMs = Outputs.receivedAtMs(record);
            return covers(solution.vehicle(), receivedAtMs == 0 ? record.timestamp() : receivedAtMs);
        }
        return output instanceof Alert alert
                && alert.vehicle() != null
                && covers(alert.subject(), min(record.timestamp(), alert.time().toEpochMilli() - ALERT_LEAD_MS));
    }

    private static Path file(Path history) {
        return history.resolve("forgotten.json");
    }
}
