package io.fleetfix.analysis.report;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * What {@code solve} or {@code replay} left in one folder.
 *
 * @param tracks by vehicle
 */
public record Run(String name, Path folder, Map<String, List<Solution>> tracks, List<JsonNode> alerts) {
    /** About 500 MB in memory. */
    private static final int MAX_ROWS = 3_000_000;

    /** One satellite at one epoch, with the greatest weight among its signals; NaN if all were left out beforehand. */
    record Use(long gpsNs, String satellite, double weight) {}

    public static Run read(String name, Path folder) {
        if (!Files.isRegularFile(folder.resolve("solutions.csv"))) {
            throw new BadInputException(folder, "is not a folder with a solutions.csv; make one with solve or replay");
        }
        Map<String, List<Solution>> tracks = new TreeMap<>();
        AtomicInteger count = new AtomicInteger();
        CsvRows.read(folder.resolve("solutions.csv"), row -> {
            Require.that(count.incrementAndGet() <= MAX_ROWS, "more than the limit of " + MAX_ROWS + " rows");
            tracks.computeIfAbsent(row.vehicle(), any -> new ArrayList<>()).add(solution(row));
        });
        if (tracks.isEmpty()) {
            throw new BadInputException(folder.resolve("solutions.csv"), "holds no epoch");
        }
        tracks.values().forEach(track -> track.sort(Comparator.comparingLong(Solution::gpsNs)));
        return new Run(name, folder, tracks, alerts(folder.resolve("alerts.jsonl")));
    }

    /** For these vehicles. Nothing unless the run was made with {@code --explain}. */
    Map<String, List<Use>> uses(Set<String> vehicles) {
        Map<String, List<Use>> uses = new HashMap<>();
        if (Files.exists(folder.resolve("signals.csv"))) {
            CsvRows.read(folder.resolve("signals.csv"), row -> {
                if (vehicles.contains(row.vehicle())) {
                    List<Use> own = uses.computeIfAbsent(row.vehicle(), any -> new ArrayList<>());
                    Use use = new Use(
                            GpsTime.ofWeek((int) row.number("gps_week"), row.number("gps_tow")),
                            row.text("satellite").intern(),
                            row.number("weight"));
                    Use last = own.isEmpty() ? null : own.get(own.size() - 1);
                    if (last == null
                            || last.gpsNs() != use.gpsNs()
                            || !last.satellite().equals(use.satellite())) {
                        own.add(use);
                    } else if (Double.isNaN(last.weight()) || use.weight() > last.weight()) {
                        own.set(own.size() - 1, use);
                    }
                }
            });
        }
        return uses;
    }

    private static Solution solution(CsvRows.Row row) {
        Mode mode = Stream.of(Mode.values())
                .filter(one -> Text.word(one).equalsIgnoreCase(row.text("mode")))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("'" + row.text("mode") + "' is not a mode"));
        Require.that(Double.isFinite(row.number("gps_week") + row.number("gps_tow")), "it has no time");
        return new Solution(
                "",
                (int) row.number("gps_week"),
                row.number("gps_tow"),
                row.number("lat_deg"),
                row.number("lon_deg"),
                row.number("height_m"),
                row.number("vn_mps"),
                row.number("ve_mps"),
                row.number("vd_mps"),
                row.number("sigma_n_m"),
                row.number("sigma_e_m"),
                row.number("sigma_d_m"),
                row.number("hpl_m"),
                row.number("vpl_m"),
                mode,
                (int) row.number("sats_seen"),
                (int) row.number("sats_used"),
                row.number("risk"),
                Boolean.parseBoolean(row.text("spec_met")),
                row.number("penalty"),
                "",
                List.of(),
                Double.NaN,
                row.optional("roll_deg"),
                row.optional("pitch_deg"),
                row.optional("heading_deg"));
    }

    private static List<JsonNode> alerts(Path file) {
        try {
            return Files.exists(file)
                    ? new ObjectMapper()
                            .readerFor(JsonNode.class)
                            .<JsonNode>readValues(file.toFile())
                            .readAll()
                    : List.of();
        } catch (JacksonException damaged) {
            throw new BadInputException(file, "line " + damaged.getLocation().getLineNr() + " is not JSON");
        } catch (IOException failure) {
            throw BadInputException.of(file, failure);
        }
    }
}
