package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.correction.PackedTable.column;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.round;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * A base station's newest phases and codes at one epoch, less the broadcast range and the troposphere. The ionosphere and
 * the base's clock are still in them. There is one signal for each satellite and band, read by its index.
 *
 * <p>A signal may have been measured up to a minute before the epoch: see {@link #measuredGpsNs}. The base's clock in it
 * is still this epoch's, so one clock serves all. Only its orbit, satellite clock and atmosphere are older.
 *
 * @param gpsNs the base's own time tag
 * @param station changes when the station's id or position does, and with it every ambiguity
 * @param signals a {@link PackedTable} with a row for each signal
 * @param ephemerides one with the distinct times of the ephemerides in use, in seconds
 */
public record BasePhases(long gpsNs, Vector3 antennaEcefM, long station, byte[] signals, byte[] ephemerides)
        implements Correction {

    /** The tags of two receivers' epochs for one second can differ by this much. */
    public static final long SAME_EPOCH_NS = 50 * NS_PER_MS;

    /** Longer lock times are given as this. */
    public static final int MAX_LOCK_S = 126;

    /** Two epochs of a base at 30 s, and their latency. */
    private static final long VALID_NS = 120 * NS_PER_S;

    private static final double PHASE_UNIT_M = 0.00025;
    private static final double CODE_UNIT_M = 0.025;

    private static final int KEY = 0;
    private static final int LETTER = 1;
    private static final int EPHEMERIS = 2;
    private static final int PHASE = 3;
    private static final int CODE = 4;
    private static final int STRENGTH = 5;
    private static final int LOCK = 6;
    private static final int HALF_CYCLE = 7;

    /** In milliseconds. Release 0.2.0 stored no such column. */
    private static final int AGE = 8;

    /** The same in every row. Release 0.2.0 stored no such column either. */
    private static final int VIRTUAL = 9;

    /** In place of a lock time. */
    private static final int NO_PHASE = -1;

    /** One signal before it is packed. The accessors of {@link BasePhases} describe the components. */
    public record Signal(
            Satellite satellite,
            String signal,
            long measuredGpsNs,
            double phaseM,
            double codeM,
            long ephemerisGpsNs,
            double cn0DbHz,
            double lockTimeS,
            boolean halfCycle) {
        private int key() {
            return SignalKeys.of(satellite, Signals.band(signal));
        }
    }

    /** Packs the signals, which rounds phases to 0.25 mm, codes to 2.5 cm, and strengths and lock times to whole units. */
    public static BasePhases of(long gpsNs, Vector3 antennaEcefM, long station, boolean virtual, List<Signal> signals) {
        List<Signal> rows =
                signals.stream().sorted(Comparator.comparingInt(Signal::key)).toList();
        long[] timesS = PackedTable.distinct(column(rows, row -> row.ephemerisGpsNs() / NS_PER_S));
        // An absent phase takes another's value, so that it does not widen the column.
        double anyPhaseM = rows.stream()
                .mapToDouble(Signal::phaseM)
                .filter(Double::isFinite)
                .findFirst()
                .orElse(0);
        byte[] table = PackedTable.pack(
                column(rows, Signal::key),
                column(rows, row -> SignalKeys.letter(row.signal())),
                column(rows, row -> Arrays.binarySearch(timesS, row.ephemerisGpsNs() / NS_PER_S)),
                column(rows, row -> round((Double.isNaN(row.phaseM()) ? anyPhaseM : row.phaseM()) / PHASE_UNIT_M)),
                column(rows, row -> round(row.codeM() / CODE_UNIT_M)),
                column(rows, row -> max(0, round(row.cn0DbHz()))),
                column(
                        rows,
                        row -> Double.isNaN(row.phaseM()) ? NO_PHASE : min(MAX_LOCK_S, (long) (row.lockTimeS() + 0.1))),
                column(rows, row -> row.halfCycle() ? 1 : 0),
                column(rows, row -> (gpsNs - row.measuredGpsNs()) / NS_PER_MS),
                column(rows, row -> virtual ? 1 : 0));
        return new BasePhases(gpsNs, antennaEcefM, station, table, PackedTable.pack(timesS));
    }

    /** So that {@link CorrectionSource#next} finds the base's epoch that goes with a rover's slightly earlier tag. */
    @Override
    public long validFromGpsNs() {
        return gpsNs - SAME_EPOCH_NS;
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + VALID_NS;
    }

    @Override
    public int size() {
        return 32 + (signals.length + ephemerides.length) / Double.BYTES;
    }

    /** How many signals there are. They are sorted by satellite, and then by band. */
    public int count() {
        return PackedTable.rows(signals);
    }

    /** Whether a network computed the signals. Not all say so, but a real receiver gives their strengths. */
    public boolean isVirtual() {
        boolean measured = false;
        for (int i = 0; !measured && i < count(); i++) {
            measured = get(i, STRENGTH) != 0;
        }
        return !measured || (PackedTable.columns(signals) > VIRTUAL && get(0, VIRTUAL) == 1);
    }

    /** The index of this satellite's signal on this band, or -1. */
    public int find(Satellite satellite, int band) {
        return band > 8 ? -1 : PackedTable.find(signals, SignalKeys.of(satellite, band));
    }

    public Satellite satellite(int index) {
        return SignalKeys.satellite(get(index, KEY));
    }

    public int band(int index) {
        return SignalKeys.band(get(index, KEY));
    }

    public String signal(int index) {
        return SignalKeys.signal(get(index, KEY), get(index, LETTER));
    }

    /** The tag of the epoch in which the base last sent this signal. Its age counts from then. */
    public long measuredGpsNs(int index) {
        return PackedTable.columns(signals) > AGE ? gpsNs - get(index, AGE) * NS_PER_MS : gpsNs;
    }

    /** NaN if there is none. Its ambiguity is a whole number of cycles that stays the same while the lock lasts. */
    public double phaseM(int index) {
        return get(index, LOCK) == NO_PHASE ? Double.NaN : get(index, PHASE) * PHASE_UNIT_M;
    }

    public double codeM(int index) {
        return get(index, CODE) * CODE_UNIT_M;
    }

    /** The time of the ephemeris that the range was modelled with. A rover must use the same one. */
    public long ephemerisGpsNs(int index) {
        return PackedTable.get(ephemerides, (int) get(index, EPHEMERIS), 0) * NS_PER_S;
    }

    /** NaN if the base gives none. */
    public double cn0DbHz(int index) {
        long strength = get(index, STRENGTH);
        return strength == 0 ? Double.NaN : strength;
    }

    /** How long before the epoch the ambiguity began, up to {@link #MAX_LOCK_S}; 0 at the first epoch after a slip. */
    public double lockTimeS(int index) {
        return max(0, get(index, LOCK));
    }

    /** Whether the ambiguity is the same as at this earlier tag of the same station. */
    public boolean lockedSince(int index, long earlierGpsNs) {
        return get(index, LOCK) * NS_PER_S >= gpsNs - earlierGpsNs - 2 * SAME_EPOCH_NS;
    }

    /** Whether the phase may be off by half a cycle. */
    public boolean halfCycle(int index) {
        return get(index, HALF_CYCLE) == 1;
    }

    private long get(int index, int column) {
        return PackedTable.get(signals, index, column);
    }
}
