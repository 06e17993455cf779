package io.fleetfix.archive.write;

import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One series of solutions, as a table of all vehicles and as a file for each in other programs' formats. */
final class Tracks {
    private final Spool table;
    private final Map<TrackFormat, Spool> files = new EnumMap<>(TrackFormat.class);
    private final Map<String, TrackFormat.Period> periods = new HashMap<>();

    /** @param infix stands between a vehicle's name and a format's ending */
    Tracks(Path scratch, String tableName, String infix, Set<TrackFormat> formats) {
        table = new Spool(scratch, tableName, "");
        formats.forEach(format -> files.put(format, new Spool(scratch, infix + Text.word(format), format.separator())));
    }

    void add(Solution solution) {
        table.append(solution.vehicle(), solution.gpsNs(), Rows.solution(solution));
        if (solution.hasPosition() && !files.isEmpty()) {
            periods.merge(
                    solution.vehicle(),
                    new TrackFormat.Period(solution.time(), solution.time()),
                    TrackFormat.Period::with);
        }
        files.forEach((format, spool) -> spool.append(solution.vehicle(), solution.gpsNs(), format.row(solution)));
    }

    List<Path> finish() throws IOException {
        List<Path> finished = new ArrayList<>(List.of(table.finish(Rows.SOLUTIONS_HEADER)));
        for (Map.Entry<TrackFormat, Spool> entry : files.entrySet()) {
            TrackFormat format = entry.getKey();
            finished.addAll(entry.getValue()
                    .finishEach(vehicle -> format.opening(vehicle, periods.get(vehicle)), format.closing()));
        }
        return finished;
    }
}
