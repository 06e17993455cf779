package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads RINEX navigation files, versions 2 to 4, in the order of the file. */
final class RinexNavigationReader implements ItemReader {
    private static final int FIELD = 19;
    private static final double WORST_ACCURACY_M = 6144;
    private static final int GLONASS_LN_BIT = 0b100;
    private static final int MAX_RECORD_LINES = 12;
    private static final Pattern LEGACY_RECORD = Pattern.compile("> EPH [GRECJ].. (LNAV|INAV|FNAV|D1|D2|FDMA).*");

    private final Lines lines;
    private final Set<Long> klobucharDays = new HashSet<>();
    private double version;
    private char version2System;
    private double @Nullable [] alpha;
    private double @Nullable [] beta;
    private @Nullable Item waiting;

    RinexNavigationReader(Lines lines) {
        this.lines = lines;
    }

    @Override
    public @Nullable Item next() throws IOException {
        Item item = waiting;
        waiting = null;
        for (String line; item == null && (line = lines.next()) != null; ) {
            if (line.startsWith("RINEX VERSION", 60)) {
                readHeader(line);
            } else if (!line.isEmpty()) {
                try {
                    item = readRecord(line);
                } catch (IllegalArgumentException damaged) {
                    lines.fault(damaged.getMessage());
                }
            }
        }
        return item;
    }

    private void readHeader(String first) throws IOException {
        try {
            version = Fields.number(first, 0, 9);
            version2System = version2System(first);
            for (String line = first; !line.contains("END OF HEADER"); line = lines.require()) {
                String label = Fields.label(line);
                int from = label.equals("IONOSPHERIC CORR") ? 5 : 2;
                boolean gps = version2System == 'G';
                if ((gps && label.equals("ION ALPHA")) || (from == 5 && line.startsWith("GPSA"))) {
                    alpha = coefficients(line, from);
                } else if ((gps && label.equals("ION BETA")) || (from == 5 && line.startsWith("GPSB"))) {
                    beta = coefficients(line, from);
                }
            }
        } catch (IllegalArgumentException unusable) {
            throw lines.refusal(unusable.getMessage());
        }
    }

    /** Version 2.12 names the system either as the file's type, or in the column that version 3 uses. */
    private static char version2System(String first) {
        return switch (Character.toUpperCase(first.charAt(20))) {
            case 'G' -> 'R';
            case 'E', 'L' -> 'E';
            case 'J', 'Q' -> 'J';
            case 'C' -> 'C';
            default -> "REJC".indexOf(first.charAt(40)) >= 0 ? first.charAt(40) : 'G';
        };
    }

    private static double[] coefficients(String line, int from) {
        return IntStream.range(0, 4)
                .mapToDouble(i -> Fields.number(line, from + 12 * i, from + 12 * i + 12))
                .toArray();
    }

    private @Nullable Item readRecord(String first) throws IOException {
        List<String> record = new ArrayList<>(List.of(first));
        for (String line = lines.peek();
                line != null && continues(line) && record.size() < MAX_RECORD_LINES;
                line = lines.peek()) {
            record.add(lines.require());
        }
        if (version < 3 && !Character.isLetter(first.charAt(0))) {
            // One column to the right, with a letter in front, it has the layout of version 3.
            record.replaceAll(line -> " " + line);
            record.set(0, version2System + first);
        } else if (version >= 4) {
            String kind = record.remove(0);
            Require.that(kind.startsWith(">") && !record.isEmpty(), "expected the start of a record");
            if (kind.startsWith("> ION G") && kind.contains("LNAV")) {
                double[] v = values(record, 3, 8);
                return Item.of(
                        "", List.of(new Klobuchar(timeNs(record), Arrays.copyOf(v, 4), Arrays.copyOfRange(v, 4, 8))));
            }
            if (!LEGACY_RECORD.matcher(kind).matches()) {
                return null;
            }
        }
        char letter = record.get(0).charAt(0);
        if (letter == 'S' || letter == 'I') {
            return null;
        }
        Satellite satellite = Satellite.parse(Fields.text(record.get(0), 0, 3));
        Ephemeris ephemeris = letter == 'R' ? glonass(satellite, record) : kepler(satellite, record);
        // The header's coefficients have no time. They serve on each day that the file has ephemerides for.
        long dayGpsNs = ephemeris.validFromGpsNs() / DAY_NS * DAY_NS;
        if (alpha != null && beta != null && alpha[0] != 0 && klobucharDays.add(dayGpsNs)) {
            waiting = Item.of("", List.of(new Klobuchar(dayGpsNs, alpha, beta)));
        }
        return Item.of("", List.of(ephemeris));
    }

    private boolean continues(String line) {
        if (line.startsWith("RINEX VERSION", 60)) {
            return false;
        }
        return version >= 4 ? !line.startsWith(">") : line.isEmpty() || line.startsWith("   ");
    }

    private static long timeNs(List<String> record) {
        return Fields.calendarNs(Fields.words(Fields.text(record.get(0), 3, 23)), 0);
    }

    /** The first values after the time. A blank is zero. */
    private static double[] values(List<String> record, int leastLines, int count) {
        Require.that(record.size() >= leastLines, "the record is cut short");
        double[] values = new double[count];
        for (int i = 0; i < count; i++) {
            String line = record.get((i + 1) / 4);
            int from = 4 + FIELD * ((i + 1) % 4);
            Require.that(line.length() <= from || line.length() >= from + FIELD, "the record is cut short");
            values[i] = Fields.text(line, from, from + FIELD).isEmpty() ? 0 : Fields.number(line, from, from + FIELD);
        }
        return values;
    }

    private static Ephemeris kepler(Satellite satellite, List<String> record) {
        double[] v = values(record, 8, 28);
        boolean galileo = satellite.constellation() == Constellation.GALILEO;
        boolean beidou = satellite.constellation() == Constellation.BEIDOU;
        // Beyond its last class GPS says "no accuracy prediction". Galileo's is written as -1.
        boolean hasAccuracy = v[23] >= 0 && v[23] <= WORST_ACCURACY_M;
        long lagNs = satellite.constellation().weekLagNs();
        long clockGpsNs = timeNs(record) + lagNs + rolloverNs(v[27] - v[11]);
        Require.that(v[11] >= 0 && v[11] <= 604_800, "the time of ephemeris is out of range");
        return new KeplerEphemeris(
                satellite,
                // Writers disagree on the week field; the clock's full date does not need it.
                GpsTime.nearest(GpsTime.nanos(v[11]) + lagNs, WEEK_NS, clockGpsNs),
                (int) v[3],
                KeplerEphemeris.isHealthy(satellite, (int) v[24]) && hasAccuracy,
                galileo && ((int) v[20] & 0b111) == 0b010,
                new KeplerElements(
                        v[10], v[8], v[6], v[5], v[13], v[18], v[15], v[19], v[17], v[7], v[9], v[16], v[4], v[12],
                        v[14]),
                new ClockPolynomial(clockGpsNs, v[0], v[1], v[2]),
                v[25],
                galileo || beidou ? v[26] : 0);
    }

    /** Some converters date a record some 1024 weeks off. Its time of transmission, counted from that week, gives it away. */
    private static long rolloverNs(double sentAfterS) {
        double weeks = sentAfterS / GpsTime.seconds(WEEK_NS);
        return abs(abs(weeks) - 1024) < 3 ? Math.round(weeks) * WEEK_NS : 0;
    }

    private static Ephemeris glonass(Satellite satellite, List<String> record) {
        double[] v = values(record, 4, 14);
        double[][] axes = {Arrays.copyOfRange(v, 3, 6), Arrays.copyOfRange(v, 7, 10), Arrays.copyOfRange(v, 11, 14)};
        // Some converters write the channel as an unsigned byte.
        int channel = (byte) (int) v[10];
        // Version 3.05 adds a line, whose last field has the ln bit. A writer that does not know it puts 1e9 there.
        double flags = record.size() > 4 ? values(record, 5, 19)[18] : 0;
        boolean healthy = v[6] == 0 && (flags > 7 || ((int) flags & GLONASS_LN_BIT) == 0);
        return GlonassEphemeris.ofKilometres(
                satellite, channel, healthy, axes, new ClockPolynomial(GpsTime.ofUtc(timeNs(record)), v[0], v[1], 0));
    }
}
