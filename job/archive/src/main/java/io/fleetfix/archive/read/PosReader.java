package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the positions of RTKLIB's solution files, with any of its choices of time, coordinates and separator. */
final class PosReader extends LineReader {
    /** The last line of the header: the time scale, and the first coordinate. */
    static final Pattern TITLES =
            Pattern.compile("(?m)^%\\s+(GPST|UTC|JST)[\\s,;]+(latitude\\(d|x-ecef|e-baseline)(eg)?");

    private static final Pattern SEPARATORS = Pattern.compile("[\\s,;]+");
    private static final long JAPAN_AHEAD_NS = 9 * 3600 * NS_PER_S;

    private String scale = "";
    private boolean ecef;
    private int wordsPerAngle;

    PosReader(Lines lines) {
        super(lines);
    }

    @Override
    void take(String line) {
        if (line.startsWith("%")) {
            takeHeader(line);
            return;
        }
        String[] words = SEPARATORS.split(line.strip());
        int last = 2 + 2 * wordsPerAngle;
        Require.that(!scale.isEmpty() && words.length > last, "the line has too few fields");
        if (ecef) {
            double[] v = Fields.numbers(words, 2, 3);
            ready.add(Item.ofPosition(gpsNs(words), new Vector3(v[0], v[1], v[2])));
        } else {
            double[] row = {degrees(words, 2), degrees(words, 2 + wordsPerAngle), Cells.number(words[last])};
            ready.add(Item.ofRow(gpsNs(words), row));
        }
    }

    @Override
    void end() {
        // Every line stands alone.
    }

    private void takeHeader(String line) {
        if (line.contains("/geodetic") || line.contains("=Tokyo")) {
            throw lines.refusal(
                    "the positions are not on the WGS 84 ellipsoid; write them with out-height=ellipsoidal");
        }
        Matcher titles = TITLES.matcher(line);
        if (titles.lookingAt()) {
            if (titles.group(2).equals("e-baseline")) {
                throw lines.refusal("it holds baselines, not positions; write it with out-solformat=llh");
            }
            scale = titles.group(1);
            ecef = titles.group(2).equals("x-ecef");
            wordsPerAngle = ecef || titles.group(3) != null ? 1 : 3;
        }
    }

    private double degrees(String[] words, int from) {
        return Cells.degrees(String.join(" ", Arrays.copyOfRange(words, from, from + wordsPerAngle)));
    }

    /** RTKLIB counts weeks on whichever scale it writes. */
    private long gpsNs(String[] words) {
        long calendarNs = Cells.isDate(words[0])
                ? Cells.gpsNs(words[0] + " " + words[1], "GPS")
                : Cells.weekGpsNs(Cells.number(words[0]), Cells.number(words[1]), words[0], words[1]);
        return scale.equals("GPST")
                ? calendarNs
                : GpsTime.ofUtc(calendarNs - (scale.equals("JST") ? JAPAN_AHEAD_NS : 0));
    }
}
