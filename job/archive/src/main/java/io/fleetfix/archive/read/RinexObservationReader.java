package io.fleetfix.archive.read;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads RINEX observations, versions 2 to 4. */
final class RinexObservationReader implements ItemReader {
    private static final int FIELD = 16;
    private static final int VERSION_2_FIELDS_PER_LINE = 5;
    private static final int VERSION_2_SATELLITES_PER_LINE = 12;
    private static final Pattern VERSION_2_EPOCH =
            Pattern.compile("(( [ \\d]\\d){5}[ \\d]{3}\\.\\d{7}| {26})  [0-6][ \\d]{2}\\d.*");
    private static final Pattern FEWER_DECIMALS = Pattern.compile(" *-?\\d*(\\d|\\.\\d{1,2})");
    private static final int POWER_FAILURE = 1;
    private static final int SLIP_RECORDS = 6;

    private final Lines lines;
    private final RinexObservationHeader header = new RinexObservationHeader();

    RinexObservationReader(Lines lines) {
        this.lines = lines;
    }

    @Override
    public @Nullable Item next() throws IOException {
        boolean lost = false;
        for (String line = lines.next(); line != null; line = lines.next()) {
            try {
                if (startsHeader(line)) {
                    readHeader(line);
                } else if (startsEpoch(line)) {
                    lost = false;
                    Epoch epoch = readEpoch(line);
                    if (epoch != null) {
                        return Item.of(epoch, header.station());
                    }
                } else {
                    Require.that(lost || line.isEmpty(), "expected the start of an epoch");
                }
            } catch (IllegalArgumentException damaged) {
                lines.fault(damaged.getMessage());
                lost = true;
            }
        }
        return null;
    }

    /** The time on an epoch's first line, of any version; 0 for any other line. */
    static long epochCalendarNs(String line) {
        try {
            boolean epoch =
                    line.startsWith(">") || VERSION_2_EPOCH.matcher(line).matches();
            return epoch ? Fields.calendarNs(Fields.words(line.substring(1)), 0) : 0;
        } catch (IllegalArgumentException eventOrDamage) {
            return 0;
        }
    }

    private static boolean startsHeader(String line) {
        return line.startsWith("RINEX VERSION", 60);
    }

    private boolean startsEpoch(String line) {
        return header.isVersion2() ? VERSION_2_EPOCH.matcher(line).matches() : line.startsWith(">");
    }

    private void readHeader(String first) throws IOException {
        try {
            for (String line = first; !line.contains("END OF HEADER"); line = lines.require()) {
                header.take(line);
            }
            Require.that(header.hasTypes(), "the header lists no observation types");
        } catch (IllegalArgumentException unusable) {
            throw lines.refusal(unusable.getMessage());
        }
    }

    /** Null for an event. */
    private @Nullable Epoch readEpoch(String line) throws IOException {
        int flagAt = header.isVersion2() ? 28 : 31;
        int flag = Fields.integer(Fields.text(line, flagAt, flagAt + 1));
        int count = Fields.integer(Fields.text(line, flagAt + 1, flagAt + 4));
        if (flag > POWER_FAILURE && flag != SLIP_RECORDS) {
            for (int i = 0;
                    i < count
                            && !Fields.label(Objects.requireNonNullElse(lines.peek(), ""))
                                    .isEmpty();
                    i++) {
                header.take(lines.require());
            }
            return null;
        }
        long gpsNs = header.toGpsNs(Fields.calendarNs(Fields.words(Fields.text(line, 1, flagAt)), 0));
        List<String> names = header.isVersion2() ? version2Names(line, count) : List.of();
        List<Observation> observations = new ArrayList<>(3 * max(0, count));
        for (int i = 0; i < count; i++) {
            if (atRecordStart()) {
                lines.fault("the epoch has " + i + " of its " + count + " satellites");
                break;
            }
            String record = header.isVersion2() ? version2Record(names.get(i)) : lines.require();
            int before = observations.size();
            try {
                readRecord(record, flag == POWER_FAILURE, observations);
            } catch (IllegalArgumentException damaged) {
                observations.subList(before, observations.size()).clear();
                Require.that(!lines.maybeCut(), "the file ends in the middle of a record");
                lines.fault(damaged.getMessage());
            }
        }
        return flag == SLIP_RECORDS ? null : new Epoch(gpsNs, observations);
    }

    private boolean atRecordStart() throws IOException {
        String line = lines.peek();
        return line != null && (startsEpoch(line) || startsHeader(line));
    }

    private List<String> version2Names(String first, int count) throws IOException {
        List<String> names = new ArrayList<>();
        String line = first;
        for (int i = 0; i < count; i++) {
            int place = i % VERSION_2_SATELLITES_PER_LINE;
            line = i > 0 && place == 0 ? lines.require() : line;
            Require.that(line.length() >= 35 + 3 * place, "the list of satellites is cut short");
            String name = line.substring(32 + 3 * place, 35 + 3 * place);
            names.add(name.charAt(0) == ' ' ? "G" + name.substring(1) : name);
        }
        return names;
    }

    /** Joins a satellite's lines into one record as version 3 has it. */
    private String version2Record(String name) throws IOException {
        StringBuilder record = new StringBuilder(name);
        int fields = header.columns(Constellation.GPS).fields().size();
        for (int done = 0; done < fields; done += VERSION_2_FIELDS_PER_LINE) {
            record.append(" ".repeat(max(0, 3 + FIELD * done - record.length())))
                    .append(lines.require());
        }
        return record.toString().stripTrailing();
    }

    private void readRecord(String record, boolean allSlipped, List<Observation> observations) {
        Satellite satellite = Satellite.parse(record, 0, min(3, record.length()));
        RinexObservationHeader.Columns columns = header.columns(satellite.constellation());
        double[] values = new double[4 * columns.signals().size()];
        int[] lossOfLock = new int[columns.signals().size()];
        Arrays.fill(values, Double.NaN);
        for (int i = 0; i < columns.fields().size() && 3 + FIELD * i < record.length(); i++) {
            RinexObservationHeader.Column column = columns.fields().get(i);
            int at = 3 + FIELD * i;
            if (column != null) {
                double value = value(record, at);
                values[4 * column.signal() + column.quantity()] =
                        column.divisor() == 1 ? value : value / column.divisor();
                if (column.quantity() == 1 && at + 14 < record.length()) {
                    int digit = record.charAt(at + 14) - '0';
                    lossOfLock[column.signal()] = digit >= 0 && digit <= 9 ? digit : 0;
                }
            }
        }

        for (int s = 0; s < lossOfLock.length; s++) {
            int at = 4 * s;
            if (!(Double.isNaN(values[at])
                    && Double.isNaN(values[at + 1])
                    && Double.isNaN(values[at + 2])
                    && Double.isNaN(values[at + 3]))) {
                double lockTimeS = allSlipped || (lossOfLock[s] & 1) != 0 ? 0 : Double.NaN;
                observations.add(new Observation(
                        satellite,
                        columns.signals().get(s),
                        values[at],
                        values[at + 1],
                        values[at + 2],
                        values[at + 3],
                        lockTimeS,
                        (lossOfLock[s] & 2) != 0));
            }
        }
    }

    /** An F14.3 field; NaN if it is blank or zero. This runs for every measurement, so it parses by hand. */
    private static double value(String record, int from) {
        int end = min(record.length(), from + 14);
        int at = from;
        while (at < end && record.charAt(at) == ' ') {
            at++;
        }
        if (at == end) {
            return Double.NaN;
        }
        boolean negative = record.charAt(at) == '-';
        int point = from + 10;
        int first = negative ? at + 1 : at;
        boolean laidOut = end == from + 14 && record.charAt(point) == '.';
        long whole = laidOut ? Fields.digits(record, first, point) : -1;
        long fraction = laidOut ? Fields.digits(record, point + 1, end) : -1;
        boolean wellFormed = (whole | fraction) >= 0;
        long thousandths = 1000 * whole + fraction;
        // Some converters write fewer decimals. A field that is cut short or shifted does not end in its last column.
        if (!wellFormed
                && end == from + 14
                && FEWER_DECIMALS.matcher(record.substring(from, end)).matches()) {
            double value = Fields.number(record, from, end);
            return value == 0 ? Double.NaN : value;
        }
        if (!wellFormed) {
            throw new IllegalArgumentException("'" + Fields.text(record, from, end) + "' is not a measurement");
        }
        return thousandths == 0 ? Double.NaN : (negative ? -thousandths : thousandths) / 1000.0;
    }
}
