package io.fleetfix.analysis.report;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.GpsTime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A result folder's alerts, each from its raising to its clearing. */
final class Alerts {

    static final String FILE = "alerts.jsonl";
    /** For each vehicle, and for the sources together, this many critical alerts and this many warnings are kept. */
    private static final int KEPT = 200;

    /** The first alerts of one vehicle, or of the sources, and how many there are in all. */
    static final class Log {
        private final List<Episode> kept = new ArrayList<>();
        private final Map<String, Integer> open = new HashMap<>();
        private int critical;
        private int warnings;

        List<Episode> episodes() {
            return kept.stream()
                    .sorted(Comparator.comparingLong(Episode::fromGpsNs))
                    .toList();
        }

        int critical() {
            return critical;
        }

        int total() {
            return critical + warnings;
        }
    }

    /** @param toGpsNs {@link Long#MAX_VALUE} if it was never cleared */
    record Episode(
            String kind, boolean critical, List<String> satellites, String message, long fromGpsNs, long toGpsNs) {
        Episode clearedAt(long gpsNs) {
            return new Episode(kind, critical, satellites, message, fromGpsNs, gpsNs);
        }
    }

    private final Map<String, Log> vehicles = new HashMap<>();
    private final Log sources = new Log();

    Alerts(Path file) {
        if (!Files.exists(file)) {
            return;
        }
        try (MappingIterator<JsonNode> lines =
                new ObjectMapper().readerFor(JsonNode.class).readValues(file.toFile())) {
            while (lines.hasNextValue()) {
                take(lines.nextValue());
            }
        } catch (JacksonException damaged) {
            throw new BadInputException(file, "line " + damaged.getLocation().getLineNr() + " is not JSON");
        } catch (IOException failure) {
            throw BadInputException.of(file, failure);
        }
    }

    /** @param vehicle null for those about the corrections and the whole fleet */
    Log of(@Nullable String vehicle) {
        return vehicle == null ? sources : vehicles.getOrDefault(vehicle, new Log());
    }

    Set<String> vehicles() {
        return vehicles.keySet();
    }

    private void take(JsonNode alert) {
        Log log = alert.hasNonNull("vehicle")
                ? vehicles.computeIfAbsent(alert.path("vehicle").asText(), any -> new Log())
                : sources;
        String kind = alert.path("kind").asText().intern();
        String key = kind + alert.path("source").asText() + alert.path("satellites");
        long gpsNs = GpsTime.ofWeek(
                alert.path("gps_week").asInt(), alert.path("gps_tow").asDouble());
        Integer earlier = log.open.remove(key);
        if (earlier != null) {
            log.kept.set(earlier, log.kept.get(earlier).clearedAt(gpsNs));
        }
        if (alert.path("state").asText().equals("raised")) {
            boolean critical = alert.path("severity").asText().equals("critical");
            if ((critical ? ++log.critical : ++log.warnings) <= KEPT) {
                List<String> satellites = alert.path("satellites")
                        .valueStream()
                        .map(one -> one.asText().intern())
                        .toList();
                log.open.put(key, log.kept.size());
                log.kept.add(new Episode(
                        kind,
                        critical,
                        satellites,
                        alert.path("message").asText().intern(),
                        gpsNs,
                        Long.MAX_VALUE));
            }
        }
    }
}
