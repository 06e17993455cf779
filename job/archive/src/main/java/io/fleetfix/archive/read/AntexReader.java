package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;
import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.AntennaOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the satellites' antenna offsets of an ANTEX file, for the pair of bands that final clocks refer to. */
final class AntexReader extends LineReader {
    private static final long OPEN_END_GPS_NS = GpsTime.END_WEEK * WEEK_NS;

    private final Map<Integer, Double> nadirByBandM = new HashMap<>();
    private @Nullable Satellite satellite;
    private long fromGpsNs;
    private long untilGpsNs;
    private int band;

    AntexReader(Lines lines) {
        super(lines);
    }

    @Override
    void take(String line) {
        String content = Fields.text(line, 0, 60);
        switch (Fields.label(line)) {
            case "TYPE / SERIAL NO" -> {
                String serial = Fields.text(line, 20, 40);
                satellite = serial.matches("[GRECJ]\\d\\d") ? Satellite.parse(serial) : null;
                fromGpsNs = DAY_NS;
                untilGpsNs = OPEN_END_GPS_NS;
                nadirByBandM.clear();
            }
            case "VALID FROM" -> fromGpsNs = timeGpsNs(content);
            case "VALID UNTIL" -> untilGpsNs = timeGpsNs(content);
            case "START OF FREQUENCY" -> band = Fields.integer(Fields.text(line, 4, 6));
            case "START OF FREQ RMS" -> band = 0;
            case "NORTH / EAST / UP" -> nadirByBandM.put(band, Fields.number(line, 20, 30) / 1000);
            case "END OF ANTENNA" -> finishAntenna();
            default -> {
                // Phase patterns are millimetres.
            }
        }
    }

    @Override
    void end() {
        Require.that(satellite == null, "the file ends in the middle of a record");
    }

    /** The first GPS satellites flew before GPS time began. */
    private static long timeGpsNs(String content) {
        return content.startsWith("197") ? DAY_NS : max(DAY_NS, Fields.calendarNs(Fields.words(content), 0));
    }

    private void finishAntenna() {
        Satellite done = satellite;
        satellite = null;
        if (done == null) {
            return;
        }
        Constellation system = done.constellation();
        int first = Signals.firstBand(system);
        int second = Map.of(Constellation.GALILEO, 5, Constellation.BEIDOU, 6).getOrDefault(system, 2);
        Double firstM = nadirByBandM.get(first);
        if (firstM != null) {
            double ratio = Signals.frequencyHz(system, first, 0) / Signals.frequencyHz(system, second, 0);
            double freeM = firstM + (firstM - nadirByBandM.getOrDefault(second, firstM)) / (ratio * ratio - 1);
            ready.add(Item.ahead("antennas", List.of(new AntennaOffset(done, fromGpsNs, untilGpsNs, freeM))));
        }
    }
}
