package io.fleetfix.archive.read;

import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the header of a RINEX observation file says. Event records change it later in the file. */
final class RinexObservationHeader {
    /** The kinds of measurement, in the order of {@link Column#quantity}. */
    private static final String QUANTITIES = "CLDS";

    /** One field of a satellite's record. It is null where the type is not a measurement that is kept. */
    record Column(int signal, int quantity, double divisor) {}

    /** The fields of one constellation's records. */
    record Columns(List<String> signals, List<@Nullable Column> fields) {}

    private final Map<Character, List<String>> types = new HashMap<>();
    private final Map<String, Double> divisors = new HashMap<>();
    private final Map<Constellation, Columns> columns = new EnumMap<>(Constellation.class);
    private List<String> continued = new ArrayList<>();
    private String scaled = "";
    private double divisor = 1;
    private double version;
    private String timeScale = "GPS";
    private String antennaType = "";
    private boolean virtual;
    private Vector3 markerEcefM = Vector3.ZERO;
    private Vector3 antennaNedM = Vector3.ZERO;
    private @Nullable Vector3 antennaEcefM;

    boolean isVersion2() {
        return version < 3;
    }

    boolean hasTypes() {
        return !types.isEmpty();
    }

    long toGpsNs(long calendarNs) {
        return Fields.toGpsNs(calendarNs, timeScale);
    }

    /** Its antenna's type is the model and the radome, in the columns that ANTEX also uses. */
    Station station() {
        return new Station(0, antennaEcefM, antennaType, virtual);
    }

    void take(String line) {
        String[] words = Fields.words(Fields.text(line, 0, 60));
        columns.clear();
        switch (Fields.label(line)) {
            case "RINEX VERSION / TYPE" -> {
                version = Fields.number(line, 0, 9);
                Require.that(version >= 2 && version < 5, "RINEX version " + version + " is not supported");
                timeScale = Map.of('R', "GLO", 'C', "BDT").getOrDefault(line.charAt(40), "GPS");
                divisors.clear();
            }
            case "SYS / # / OBS TYPES" -> takeTypes(line, line.charAt(0));
            case "# / TYPES OF OBSERV" -> takeTypes(line, '*');
            case "SYS / SCALE FACTOR" -> takeScale(line);
            case "TIME OF FIRST OBS" -> timeScale = words.length > 6 ? words[6] : timeScale;
            case "ANT # / TYPE" -> antennaType = Fields.text(line, 20, 40);
            case "MARKER TYPE" -> virtual = line.startsWith("NON_PHYSICAL");
            case "APPROX POSITION XYZ" -> markerEcefM = vector(words);
            case "ANTENNA: DELTA H/E/N" -> {
                Vector3 upEastNorthM = vector(words);
                antennaNedM = new Vector3(upEastNorthM.z(), upEastNorthM.y(), -upEastNorthM.x());
            }
            default -> {
                return;
            }
        }
        antennaEcefM = Geodetic.of(markerEcefM).isNearSurface()
                ? LocalFrame.at(markerEcefM).positionEcefM(antennaNedM)
                : null;
    }

    Columns columns(Constellation system) {
        Columns known = columns.get(system);
        return known != null ? known : columns.computeIfAbsent(system, this::layOut);
    }

    private static Vector3 vector(String[] words) {
        double[] v = words.length < 3 ? new double[3] : Fields.numbers(words, 0, 3);
        return new Vector3(v[0], v[1], v[2]);
    }

    private void takeTypes(String line, char system) {
        if (!Fields.text(line, 0, 6).isEmpty()) {
            continued = new ArrayList<>();
            types.put(system, continued);
        }
        continued.addAll(List.of(Fields.words(Fields.text(line, 6, 60))));
        Require.that(continued.size() <= 256, "more than the limit of 256 observation types");
    }

    private void takeScale(String line) {
        if (line.charAt(0) != ' ') {
            scaled = line.substring(0, 1);
            divisor = Fields.number(line, 2, 6);
            Require.that(divisor >= 1, "the scale factor is below 1");
        }
        for (String type : Fields.words(Fields.text(line, 10, 60))) {
            divisors.put(scaled + type, divisor);
        }
    }

    private Columns layOut(Constellation system) {
        List<String> named = types.get(isVersion2() ? '*' : system.letter());
        Require.that(named != null, "the header lists no observation types for " + system.title());
        List<String> signals = new ArrayList<>();
        List<@Nullable Column> fields = new ArrayList<>();
        for (String type : requireNonNull(named)) {
            String modern = modernName(system, type);
            int quantity = modern.length() == 3 ? QUANTITIES.indexOf(modern.charAt(0)) : -1;
            if (quantity < 0 || !Signals.isValid(modern.substring(1))) {
                fields.add(null);
                continue;
            }
            if (!signals.contains(modern.substring(1))) {
                signals.add(modern.substring(1));
            }
            double scale =
                    divisors.getOrDefault(system.letter() + type, divisors.getOrDefault("" + system.letter(), 1.0));
            fields.add(new Column(signals.indexOf(modern.substring(1)), quantity, scale));
        }
        return new Columns(signals, fields);
    }

    /** Version 2 has no tracking letter, and up to 3.02 BeiDou's B1I may be called band 1. */
    private String modernName(Constellation system, String type) {
        if (type.length() == 3) {
            boolean b1i = system == Constellation.BEIDOU
                    && type.charAt(1) == '1'
                    && (version < 3.025 || type.charAt(2) == 'I');
            return b1i ? type.charAt(0) + "2" + type.charAt(2) : type;
        }
        if (type.length() != 2) {
            return "";
        }
        char band = type.charAt(1);
        boolean precise = type.charAt(0) == 'P' || (band == '2' && type.charAt(0) != 'C');
        char tracking =
                switch (system) {
                    case GLONASS -> precise ? 'P' : 'C';
                    case GALILEO -> 'X';
                    case BEIDOU -> 'I';
                    default -> precise ? 'W' : band == '1' ? 'C' : 'X';
                };
        return (type.charAt(0) == 'P' ? "C" : type.substring(0, 1))
                + (system == Constellation.BEIDOU && band == '1' ? '2' : band)
                + tracking;
    }
}
