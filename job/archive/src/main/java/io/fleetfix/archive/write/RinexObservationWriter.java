package io.fleetfix.archive.write;

import static io.fleetfix.archive.write.RinexText.format;
import static io.fleetfix.archive.write.RinexText.headerLine;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.time.LocalDateTime;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes epochs as a RINEX 3.04 observation file, so that other programs can be run on simulated data. */
public final class RinexObservationWriter {
    private static final int TYPES_PER_LINE = 13;
    private static final int VALUE_WIDTH = 14;
    private static final long TAG_RESOLUTION_NS = 100;

    private final StringBuilder out = new StringBuilder();
    private final Map<Constellation, Set<String>> signals = new EnumMap<>(Constellation.class);
    private final Map<String, Double> lastLockTimesS = new HashMap<>();

    private RinexObservationWriter() {}

    /**
     * The whole file.
     *
     * @param epochs at least one, in order of time
     * @param antennaEcefM a base's position; null for a vehicle
     */
    public static String text(List<Epoch> epochs, @Nullable Vector3 antennaEcefM) {
        RinexObservationWriter writer = new RinexObservationWriter();
        for (Epoch epoch : epochs) {
            for (Observation one : epoch.observations()) {
                writer.signals
                        .computeIfAbsent(one.satellite().constellation(), any -> new TreeSet<>())
                        .add(one.signal());
            }
        }
        writer.header(epochs.get(0), antennaEcefM == null ? Vector3.ZERO : antennaEcefM);
        epochs.forEach(writer::epoch);
        return writer.out.toString();
    }

    private void header(Epoch first, Vector3 antennaEcefM) {
        out.append(RinexText.opening("OBSERVATION DATA"));
        for (String blank : List.of("MARKER NAME", "OBSERVER / AGENCY", "REC # / TYPE / VERS", "ANT # / TYPE")) {
            out.append(headerLine("", blank));
        }
        out.append(headerLine(coordinates(antennaEcefM), "APPROX POSITION XYZ"));
        out.append(headerLine(coordinates(Vector3.ZERO), "ANTENNA: DELTA H/E/N"));
        signals.forEach((system, names) -> {
            List<String> types = names.stream()
                    .flatMap(name -> Stream.of("C" + name, "L" + name, "D" + name, "S" + name))
                    .toList();
            for (int from = 0; from < types.size(); from += TYPES_PER_LINE) {
                String start = from == 0 ? format("%c  %3d ", system.letter(), types.size()) : " ".repeat(7);
                List<String> inLine = types.subList(from, min(types.size(), from + TYPES_PER_LINE));
                out.append(headerLine(start + String.join(" ", inLine), "SYS / # / OBS TYPES"));
            }
        });
        out.append(headerLine(time("%6d%6d%6d%6d%6d%13.7f     GPS", first), "TIME OF FIRST OBS"));
        out.append(RinexText.END_OF_HEADER);
    }

    private void epoch(Epoch epoch) {
        Map<Satellite, Map<String, Observation>> bySatellite = new TreeMap<>();
        for (Observation one : epoch.observations()) {
            bySatellite.computeIfAbsent(one.satellite(), any -> new HashMap<>()).put(one.signal(), one);
        }
        out.append(time("> %4d %02d %02d %02d %02d%11.7f", epoch)).append(format("  0%3d", bySatellite.size()));
        bySatellite.forEach((satellite, tracked) -> {
            StringBuilder line = new StringBuilder(satellite.toString());
            for (String signal : requireNonNull(signals.get(satellite.constellation()))) {
                Observation one = tracked.get(signal);
                line.append(one == null ? " ".repeat(4 * (VALUE_WIDTH + 2)) : fields(one));
            }
            out.append('\n').append(line.toString().stripTrailing());
        });
        out.append('\n');
    }

    private String fields(Observation one) {
        return field(one.codeM(), 0)
                + field(one.phaseCycles(), Double.isNaN(one.phaseCycles()) ? 0 : lossOfLock(one))
                + field(one.dopplerHz(), 0)
                + field(one.cn0DbHz(), 0);
    }

    /** RINEX has no lock time. Bit 0 says that it started again since the last phase; bit 1, that half a cycle is open. */
    private int lossOfLock(Observation one) {
        Double lastS = lastLockTimesS.put(one.satellite() + one.signal(), one.lockTimeS());
        boolean slipped = one.lockTimeS() == 0 || (lastS != null && one.lockTimeS() < lastS);
        return (slipped ? 1 : 0) | (one.halfCycle() ? 2 : 0);
    }

    private static String field(double value, int lossOfLock) {
        String number = Text.fixed(value, 3);
        Require.that(number.length() <= VALUE_WIDTH, "a measurement is too large for RINEX");
        return " ".repeat(VALUE_WIDTH - number.length()) + number + (lossOfLock == 0 ? "  " : lossOfLock + " ");
    }

    private static String coordinates(Vector3 metres) {
        return format("%14.4f%14.4f%14.4f", metres.x(), metres.y(), metres.z());
    }

    /** Rounded before it is split, so that the seconds never read 60. */
    private static String time(String pattern, Epoch epoch) {
        LocalDateTime t =
                GpsTime.calendar((epoch.gpsNs() + TAG_RESOLUTION_NS / 2) / TAG_RESOLUTION_NS * TAG_RESOLUTION_NS);
        double second = t.getSecond() + GpsTime.seconds(t.getNano());
        return format(pattern, t.getYear(), t.getMonthValue(), t.getDayOfMonth(), t.getHour(), t.getMinute(), second);
    }
}
