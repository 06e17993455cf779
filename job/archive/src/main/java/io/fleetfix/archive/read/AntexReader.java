package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;
import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.PhaseCentre;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.correction.ReceiverAntenna;
import io.fleetfix.positioning.gnss.correction.SatelliteAntenna;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads the calibrations of an ANTEX file: those of satellites, and the mean of each type of receiver antenna. */
final class AntexReader extends LineReader {
    private static final long OPEN_END_GPS_NS = GpsTime.END_WEEK * WEEK_NS;

    /** Constellations that share a frequency share its calibration, so the first one given is kept. */
    private final Map<Double, PhaseCentre> byFrequency = new TreeMap<>();

    /** Null between two antennas. */
    private @Nullable String type;

    private String serial = "";
    private String model = "";
    private long fromGpsNs;
    private long untilGpsNs;
    private double stepRad;

    /** NaN outside the block of a frequency, and for one that no signal here uses. */
    private double frequencyHz = Double.NaN;

    private @Nullable Vector3 offsetM;
    private double[] variationsM = {};

    AntexReader(Lines lines) {
        super(lines);
    }

    @Override
    void take(String line) {
        if (line.startsWith("   NOAZI")) {
            String[] words = Fields.words(line);
            variationsM = Arrays.stream(Fields.numbers(words, 1, words.length - 1))
                    .map(mm -> mm / 1000)
                    .toArray();
            return;
        }
        String content = Fields.text(line, 0, 60);
        switch (Fields.label(line)) {
            case "TYPE / SERIAL NO" -> startAntenna(line);
            case "SINEX CODE" -> model = ProductConventions.modelOf(content);
            case "VALID FROM" -> fromGpsNs = timeGpsNs(content);
            case "VALID UNTIL" -> untilGpsNs = timeGpsNs(content);
            case "ZEN1 / ZEN2 / DZEN" -> stepRad = Math.toRadians(Fields.number(line, 14, 20));
            case "START OF FREQUENCY" -> startFrequency(line);
            case "NORTH / EAST / UP" ->
                offsetM = new Vector3(
                                Fields.number(line, 0, 10), Fields.number(line, 10, 20), Fields.number(line, 20, 30))
                        .times(1e-3);
            case "END OF FREQUENCY" -> finishFrequency();
            case "END OF ANTENNA" -> finishAntenna();
            default -> {
                // What depends on the azimuth is a millimetre or two, and a vehicle's antenna turns.
            }
        }
    }

    @Override
    void end() {
        Require.that(type == null, "the file ends in the middle of a record");
    }

    /** The first GPS satellites flew before GPS time began. */
    private static long timeGpsNs(String content) {
        return content.startsWith("197") ? DAY_NS : max(DAY_NS, Fields.calendarNs(Fields.words(content), 0));
    }

    private void startAntenna(String line) {
        type = Fields.text(line, 0, 16) + " " + Fields.text(line, 16, 20);
        serial = Fields.text(line, 20, 40);
        model = "";
        fromGpsNs = DAY_NS;
        untilGpsNs = OPEN_END_GPS_NS;
        stepRad = Math.PI;
        byFrequency.clear();
    }

    private void startFrequency(String line) {
        offsetM = null;
        variationsM = new double[0];
        Constellation system = Constellation.ofLetter(line.charAt(3));
        frequencyHz =
                system == null ? Double.NaN : Signals.frequencyHz(system, Fields.integer(Fields.text(line, 4, 6)), 0);
    }

    private void finishFrequency() {
        if (offsetM != null && !Double.isNaN(frequencyHz)) {
            byFrequency.putIfAbsent(frequencyHz, new PhaseCentre(frequencyHz, offsetM, stepRad, variationsM));
        }
        frequencyHz = Double.NaN;
    }

    private void finishAntenna() {
        String done = type;
        type = null;
        if (done == null || byFrequency.isEmpty()) {
            return;
        }
        List<PhaseCentre> centres = List.copyOf(byFrequency.values());
        if (serial.matches("[GRECJ]\\d\\d")) {
            add(new SatelliteAntenna(Satellite.parse(serial), fromGpsNs, untilGpsNs, model, centres));
        } else if (serial.isEmpty()) {
            add(new ReceiverAntenna(done, centres));
        }
    }

    private void add(Correction antenna) {
        ready.add(Item.ahead("antennas", List.of(antenna)));
    }
}
