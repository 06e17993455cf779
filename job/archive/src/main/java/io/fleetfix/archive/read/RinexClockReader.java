package io.fleetfix.archive.read;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.PreciseClock;
import java.util.ArrayList;
import java.util.List;

/** Reads the satellites' records of a RINEX clock file. */
final class RinexClockReader extends LineReader {
    private final List<PreciseClock> epoch = new ArrayList<>();
    private String timeScale = "GPS";

    RinexClockReader(Lines lines) {
        super(lines);
    }

    @Override
    void take(String line) {
        String[] words = Fields.words(line);
        if (line.stripTrailing().endsWith("TIME SYSTEM ID")) {
            timeScale = words[0];
        } else if (line.startsWith("AS ") && !line.endsWith("COMMENT")) {
            double offsetS = Fields.numbers(words, 9, 1)[0];
            Require.that(words[9].matches(".*[EeDd][-+]\\d\\d"), "the record is cut short");
            PreciseClock clock = new PreciseClock(
                    Satellite.parse(words[1]), Fields.toGpsNs(Fields.calendarNs(words, 2), timeScale), offsetS);
            if (!epoch.isEmpty() && (epoch.get(0).gpsNs() != clock.gpsNs() || epoch.size() == Satellite.COUNT)) {
                end();
            }
            epoch.add(clock);
        }
    }

    @Override
    void end() {
        if (!epoch.isEmpty()) {
            ready.add(Item.ahead("final-clocks", epoch));
            epoch.clear();
        }
    }
}
