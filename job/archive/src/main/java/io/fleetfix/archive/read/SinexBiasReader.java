package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases.PhaseBias;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.correction.ProductConventions.ClockReference;
import java.time.LocalDateTime;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;

/** Reads the satellites' observable-specific code and phase biases of a SINEX-BIAS file, and its conventions. */
final class SinexBiasReader extends LineReader {
    /** Bias files are published days late, and code biases move by centimetres in a month. */
    private static final long GRACE_NS = 30 * DAY_NS;

    private static final int MAX_SETS = 100_000;

    private record Key(Satellite satellite, long fromGpsNs, long untilGpsNs) {}

    private final Map<Key, Map<String, CodeBiases.Bias>> codes = new LinkedHashMap<>();
    private final Map<Key, Map<String, PhaseBias>> phases = new LinkedHashMap<>();
    private final Map<Constellation, ClockReference> references = new EnumMap<>(Constellation.class);
    private final LongSummaryStatistics timesGpsNs = new LongSummaryStatistics();
    private String source = "biases";
    private String antennaModel = "";

    SinexBiasReader(Lines lines) {
        super(lines);
        references.put(Constellation.GPS, ClockReference.usual(Constellation.GPS));
    }

    @Override
    void take(String line) {
        if (line.startsWith("%=BIA")) {
            source = "biases-" + Fields.text(line, 11, 14);
        } else if (line.startsWith(" APC_MODEL")) {
            antennaModel = ProductConventions.modelOf(Fields.text(line, 10, 80));
        } else if (line.startsWith(" SATELLITE_CLOCK_REFERENCE_OBSERVABLES")) {
            clockReference(Fields.words(line));
        } else if (line.startsWith(" OSB ") && Fields.text(line, 15, 24).isEmpty()) {
            bias(line);
        }
    }

    @Override
    void end() {
        if (timesGpsNs.getCount() > 0) {
            add(new ProductConventions(
                    timesGpsNs.getMin(),
                    timesGpsNs.getMax() + GRACE_NS,
                    antennaModel,
                    List.copyOf(references.values())));
        }
        codes.forEach((key, biases) -> add(new CodeBiases(
                key.satellite(), key.fromGpsNs(), key.untilGpsNs() + GRACE_NS, List.copyOf(biases.values()))));
        // Phase biases belong to one day's clocks, and get no grace.
        phases.forEach((key, biases) -> add(new PhaseBiases(
                key.satellite(), key.fromGpsNs(), key.untilGpsNs(), Double.NaN, 0, List.copyOf(biases.values()))));
    }

    private void add(Correction correction) {
        ready.add(Item.ahead(source, List.of(correction)));
    }

    /** The keyword, a constellation's letter and two codes. A line without the codes states nothing. */
    private void clockReference(String[] words) {
        Constellation system = words.length < 4 ? null : Constellation.ofLetter(words[1].charAt(0));
        if (system != null) {
            references.put(system, new ClockReference(system, words[2].substring(1), words[3].substring(1)));
        }
    }

    private void bias(String line) {
        boolean phase = Fields.text(line, 25, 29).startsWith("L");
        String unit = Fields.text(line, 65, 69);
        Require.that(
                line.length() >= 91 && (unit.equals("ns") || (phase && unit.equals("cyc"))),
                "the record is cut short or not in nanoseconds");
        if (codes.size() + phases.size() >= MAX_SETS) {
            throw lines.refusal("more than the limit of " + MAX_SETS + " sets of biases");
        }
        Key key = new Key(Satellite.parse(line.substring(11, 14)), timeGpsNs(line, 35), timeGpsNs(line, 50));
        String signal = line.substring(26, 28);
        double unitsPerS =
                unit.equals("ns") ? 1e9 : Signals.frequencyHz(key.satellite().constellation(), Signals.band(signal), 0);
        // SINEX biases are subtracted from the measurement; SSR's, whose sign is kept here, are added.
        double valueM = 0 - Fields.number(line, 70, 91) / unitsPerS * SPEED_OF_LIGHT_M_PER_S;
        if (phase) {
            // Each interval's biases are solved for anew, so its start serves as the discontinuity counter.
            PhaseBias bias = new PhaseBias(signal, valueM, true, (int) (key.fromGpsNs() / GpsTime.NS_PER_S));
            phases.computeIfAbsent(key, any -> new TreeMap<>()).put(signal, bias);
        } else {
            CodeBiases.Bias bias = new CodeBiases.Bias(signal, valueM);
            codes.computeIfAbsent(key, any -> new TreeMap<>()).put(signal, bias);
        }
        timesGpsNs.accept(key.fromGpsNs());
        timesGpsNs.accept(key.untilGpsNs());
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
