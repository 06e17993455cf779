package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.PreciseClock;
import io.fleetfix.positioning.gnss.correction.PreciseOrbit;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads SP3 orbits and their clocks, as stretches that can each be interpolated alone. */
final class Sp3Reader extends LineReader {
    private static final double NO_CLOCK_US = 999_999;
    private static final int MIDDLE = PreciseOrbit.SAMPLES / 2;

    private final Map<Satellite, Track> tracks = new TreeMap<>();
    private final List<Correction> clocks = new ArrayList<>();
    private String source = "final";
    private String timeScale = "GPS";
    private String antennaModel = "";
    private long spacingNs;
    private long firstGpsNs;
    private long gpsNs;

    /** One satellite's last samples, with no gap between them. */
    private static final class Track {
        private final List<Vector3> positionsM = new ArrayList<>();
        private long lastGpsNs;
        private long servedUntilGpsNs;
    }

    Sp3Reader(Lines lines) {
        super(lines);
    }

    @Override
    void take(String line) {
        if (line.startsWith("##")) {
            spacingNs = GpsTime.nanos(Fields.number(line, 24, 38));
        } else if (line.startsWith("#")) {
            source = "final-" + Fields.text(line, 56, 60);
        } else if (line.startsWith("%c") && !Fields.text(line, 9, 12).equals("ccc")) {
            timeScale = Fields.text(line, 9, 12);
        } else if (line.startsWith("/* PCV:")) {
            antennaModel = ProductConventions.modelOf(Fields.text(line, 7, 17));
        } else if (line.startsWith("*")) {
            flushClocks();
            gpsNs = 0;
            gpsNs = Fields.toGpsNs(Fields.calendarNs(Fields.words(line), 1), timeScale);
            firstGpsNs = firstGpsNs == 0 ? gpsNs : firstGpsNs;
        } else if (line.startsWith("P") && gpsNs != 0 && !line.startsWith("PL")) {
            Require.that(line.length() >= 60, "the record is cut short");
            Satellite satellite =
                    Satellite.parse((line.charAt(1) == ' ' ? "G" : line.substring(1, 2)) + line.substring(2, 4));
            Vector3 positionM = new Vector3(
                            Fields.number(line, 4, 18), Fields.number(line, 18, 32), Fields.number(line, 32, 46))
                    .times(1000);
            double clockUs = Fields.number(line, 46, 60);
            if (clockUs < NO_CLOCK_US) {
                clocks.add(new PreciseClock(satellite, gpsNs, clockUs * 1e-6));
            }
            if (positionM.norm() > 0) {
                add(satellite, positionM);
            }
        }
    }

    @Override
    void end() {
        flushClocks();
        tracks.forEach((satellite, track) -> serve(satellite, track, track.lastGpsNs));
        if (!antennaModel.isEmpty() && !tracks.isEmpty()) {
            long lastGpsNs = tracks.values().stream()
                    .mapToLong(track -> track.lastGpsNs)
                    .max()
                    .orElseThrow();
            ready.add(Item.ahead(
                    source, List.of(new ProductConventions(firstGpsNs, lastGpsNs, antennaModel, List.of()))));
        }
    }

    /** A stretch serves the middle of its samples, where the fit is best, and at a track's ends the rest as well. */
    private void add(Satellite satellite, Vector3 positionM) {
        Track track = tracks.computeIfAbsent(satellite, any -> new Track());
        if (gpsNs <= track.lastGpsNs && gpsNs > track.lastGpsNs - spacingNs * track.positionsM.size()) {
            return;
        }
        if (gpsNs != track.lastGpsNs + spacingNs) {
            serve(satellite, track, track.lastGpsNs);
            track.positionsM.clear();
            track.servedUntilGpsNs = gpsNs - NS_PER_S;
        }
        track.positionsM.add(positionM);
        track.lastGpsNs = gpsNs;
        if (track.positionsM.size() > PreciseOrbit.SAMPLES) {
            track.positionsM.remove(0);
        }
        serve(satellite, track, gpsNs - (MIDDLE - 1) * spacingNs);
    }

    private void serve(Satellite satellite, Track track, long untilGpsNs) {
        if (track.positionsM.size() == PreciseOrbit.SAMPLES) {
            double[] positionsM = track.positionsM.stream()
                    .flatMapToDouble(p -> Arrays.stream(new double[] {p.x(), p.y(), p.z()}))
                    .toArray();
            long sampleGpsNs = track.lastGpsNs - (PreciseOrbit.SAMPLES - 1) * spacingNs;
            PreciseOrbit orbit = new PreciseOrbit(
                    satellite, track.servedUntilGpsNs, untilGpsNs + Item.LEAD_NS, sampleGpsNs, spacingNs, positionsM);
            ready.add(Item.ahead(source, List.of(orbit)));
            track.servedUntilGpsNs = untilGpsNs;
        }
    }

    private void flushClocks() {
        if (!clocks.isEmpty()) {
            ready.add(Item.ahead(source, clocks));
            clocks.clear();
        }
    }
}
