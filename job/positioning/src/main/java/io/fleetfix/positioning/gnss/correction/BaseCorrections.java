package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a base station's ranges exceed the broadcast model and the troposphere by, as a line in time for each signal. */
public record BaseCorrections(long gpsNs, Vector3 antennaEcefM, List<Line> lines) implements Correction {
    static final long VALID_NS = 900 * NS_PER_S;

    /**
     * One signal's correction.
     *
     * @param ephemerisGpsNs the time of the ephemeris that it was formed with, and must be used with
     * @param sigmaM the error of the offset, from the base's own noise and multipath
     */
    public record Line(
            Satellite satellite, String signal, long ephemerisGpsNs, double offsetM, double rateMPerS, double sigmaM) {
        public Line {
            Signals.requireValid(signal);
            Require.within(1e4, "a base correction", offsetM, rateMPerS, sigmaM);
        }
    }

    public BaseCorrections {
        Require.time(gpsNs);
        Require.within(7e6, "the base position", antennaEcefM.norm());
        Require.that(lines.size() <= Epoch.MAX_SIGNALS, "too many base corrections");
        lines = List.copyOf(lines);
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + VALID_NS;
    }

    @Override
    public int size() {
        return 4 + 5 * lines.size();
    }

    /** The line for this satellite and band, or null. */
    public @Nullable Line line(Satellite satellite, int band) {
        for (Line line : lines) {
            if (line.satellite().index() == satellite.index() && Signals.band(line.signal()) == band) {
                return line;
            }
        }
        return null;
    }
}
