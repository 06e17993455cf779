package io.fleetfix.pipeline.wire;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.Schema;

/** The files of {@code schemas/}, parsed once. */
final class Schemas {
    /** Later ones use the types of earlier ones. A file can name further parts in {@code "uses": ["state/Part"]}. */
    private static final List<String> FILES = List.of(
            "Upload",
            "Imu",
            "Corrections",
            "Solution",
            "Alert",
            "Reject",
            "Received",
            "LogPiece",
            "VehicleSettings",
            "state/Arrival",
            "state/Block",
            "state/CorrectedPiece",
            "state/Forget",
            "state/Dispatch",
            "state/StageState",
            "state/VehicleState",
            "state/VehicleSlot",
            "state/SatelliteReport",
            "state/Window",
            "state/Raised",
            "state/StrengthReport",
            "state/PeerState",
            "state/GroupRecord",
            "state/Snapshot",
            "state/SnapshotPiece",
            "state/VehicleSnapshot",
            "state/CorrectionsSnapshot",
            "state/BackwardResult");

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Map<String, Schema> BY_NAME = parse();

    private Schemas() {}

    static Schema of(Class<?> type) {
        return requireNonNull(BY_NAME.get(type.getSimpleName()), () -> "no schema for " + type);
    }

    /** A topic's schema counts its versions from 1. A part of the state has none: it is stored with its schema. */
    static int version(Schema schema) {
        return schema.getObjectProp("version") instanceof Integer version ? version : 1;
    }

    /** The versions before today's, from {@code schemas/history/}. */
    static List<Schema> history(Schema current) {
        return IntStream.range(1, version(current))
                .mapToObj(version ->
                        parse(new Schema.Parser(), "history/" + current.getName() + "." + version, new HashMap<>()))
                .toList();
    }

    private static Map<String, Schema> parse() {
        Schema.Parser parser = new Schema.Parser();
        Map<String, Schema> byFile = new HashMap<>();
        FILES.forEach(file -> parse(parser, file, byFile));
        return byFile.values().stream().collect(Collectors.toUnmodifiableMap(Schema::getName, schema -> schema));
    }

    private static Schema parse(Schema.Parser parser, String file, Map<String, Schema> byFile) {
        Schema schema = byFile.get(file);
        if (schema == null) {
            JsonNode json = read(file);
            json.path("uses").forEach(part -> parse(parser, part.asText(), byFile));
            schema = parser.parse(json.toString());
            byFile.put(file, schema);
        }
        return schema;
    }

    private static JsonNode read(String file) {
        try (InputStream in = Schemas.class.getResourceAsStream("/io/fleetfix/schemas/" + file + ".avsc")) {
            return JSON.readTree(requireNonNull(in, file));
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
