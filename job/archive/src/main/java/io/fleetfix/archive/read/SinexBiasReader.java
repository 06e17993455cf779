package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads the satellites' observable-specific code biases of a SINEX-BIAS file. */
final class SinexBiasReader extends LineReader {
    /** Bias files are published days late, and biases move by centimetres in a month. */
    private static final long GRACE_NS = 30 * DAY_NS;

    private static final int MAX_SETS = 100_000;

    private record Key(Satellite satellite, long fromGpsNs, long untilGpsNs) {}

    private final Map<Key, Map<String, CodeBiases.Bias>> sets = new LinkedHashMap<>();
    private String source = "biases";

    SinexBiasReader(Lines lines) {
        super(lines);
    }

    @Override
    void take(String line) {
        if (line.startsWith("%=BIA")) {
            source = "biases-" + Fields.text(line, 11, 14);
        }
        if (!line.startsWith(" OSB ")
                || !Fields.text(line, 15, 24).isEmpty()
                || Fields.text(line, 25, 29).startsWith("L")) {
            return;
        }
        Require.that(
                line.length() >= 91 && Fields.text(line, 65, 69).equals("ns"),
                "the record is cut short or not in nanoseconds");
        if (sets.size() == MAX_SETS) {
            throw lines.refusal("more than the limit of " + MAX_SETS + " sets of biases");
        }
        Key key = new Key(Satellite.parse(line.substring(11, 14)), timeGpsNs(line, 35), timeGpsNs(line, 50));
        // SINEX biases are subtracted from the pseudorange; SSR's, whose sign is kept here, are added.
        CodeBiases.Bias bias = new CodeBiases.Bias(
                line.substring(26, 28), 0 - Fields.number(line, 70, 91) * 1e-9 * SPEED_OF_LIGHT_M_PER_S);
        sets.computeIfAbsent(key, any -> new TreeMap<>()).put(bias.signal(), bias);
    }

    @Override
    void end() {
        sets.forEach((key, biases) -> ready.add(Item.ahead(
                source,
                List.of(new CodeBiases(
                        key.satellite(),
                        key.fromGpsNs(),
                        key.untilGpsNs() + GRACE_NS,
                        List.copyOf(biases.values()))))));
    }

    /** Year, day of year and second. */
    private static long timeGpsNs(String line, int from) {
        double[] f = Fields.numbers(line.substring(from, from + 14).split(":"), 0, 3);
        Require.that(f[0] >= 1981 && f[0] < 2199 && f[1] >= 0 && f[1] <= 366 && f[2] >= 0, "the date is out of range");
        return GpsTime.ofCalendar(LocalDateTime.of((int) f[0], 1, 1, 0, 0))
                + ((long) f[1] - 1) * DAY_NS
                + GpsTime.nanos(f[2]);
    }
}
