package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.round;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseCorrections.Line;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * {@link BaseCorrections} as tasks keep them: packed, at about a fifth of the size.
 *
 * @param misplacedNedM where the base's own measurements put its antenna, from its stated position; zero while they do
 *     not contradict that
 * @param lasting whether this is one of the few that are kept for the whole backlog window
 * @param signals a {@link PackedTable} with a row for each line
 * @param ephemerides one with the distinct times of the ephemerides in use, in seconds
 * @param offset what its vehicles' sigmas and levels must allow for
 */
public record BaseLines(
        long gpsNs,
        Vector3 antennaEcefM,
        Vector3 misplacedNedM,
        boolean lasting,
        byte[] signals,
        byte[] ephemerides,
        BaseOffset offset)
        implements Correction {

    private static final double UNIT_M = 1e-4;
    private static final double SIGMA_UNIT_M = 1e-3;
    private static final double RATE_UNIT_M_PER_S = 1e-6;

    private static final int KEY = 0;
    private static final int LETTER = 1;
    private static final int EPHEMERIS = 2;
    private static final int OFFSET = 3;
    private static final int RATE = 4;
    private static final int SIGMA = 5;

    /** Release 0.2.0 stored a misplacement alone, which it knew to about this. */
    private static final double MISPLACED_SIGMA_M = 1;

    public BaseLines {
        if (misplacedNedM.norm() > 0 && offset.sizeM() == 0) {
            offset = new BaseOffset(misplacedNedM, MISPLACED_SIGMA_M, MISPLACED_SIGMA_M, 0, Vector3.ZERO);
        }
    }

    public static BaseLines of(BaseCorrections fitted, Vector3 misplacedNedM, BaseOffset offset, boolean lasting) {
        List<Line> rows = fitted.lines().stream()
                .filter(line -> SignalKeys.holds(line.signal()))
                .sorted(Comparator.comparingInt(BaseLines::key))
                .toList();
        long[] timesS = PackedTable.distinct(PackedTable.column(rows, line -> line.ephemerisGpsNs() / NS_PER_S));
        byte[] table = PackedTable.pack(
                PackedTable.column(rows, BaseLines::key),
                PackedTable.column(rows, line -> SignalKeys.letter(line.signal())),
                PackedTable.column(rows, line -> Arrays.binarySearch(timesS, line.ephemerisGpsNs() / NS_PER_S)),
                PackedTable.column(rows, line -> round(line.offsetM() / UNIT_M)),
                PackedTable.column(rows, line -> round(line.rateMPerS() / RATE_UNIT_M_PER_S)),
                PackedTable.column(rows, line -> round(line.sigmaM() / SIGMA_UNIT_M)));
        return new BaseLines(
                fitted.gpsNs(), fitted.antennaEcefM(), misplacedNedM, lasting, table, PackedTable.pack(timesS), offset);
    }

    /** Any correction as it is kept. Unpacked lines come from the topic, and from the state of release 0.1.0. */
    public static Correction packed(Correction item) {
        return item instanceof BaseCorrections fitted ? of(fitted, Vector3.ZERO, BaseOffset.NONE, true) : item;
    }

    private static int key(Line line) {
        return SignalKeys.of(line.satellite(), Signals.band(line.signal()));
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + BaseCorrections.VALID_NS;
    }

    @Override
    public int size() {
        return 32 + (signals.length + ephemerides.length) / Double.BYTES;
    }

    public boolean isMisplaced() {
        return misplacedNedM.norm() > 0;
    }

    /** The line for this satellite and band, or null. */
    public @Nullable Line line(Satellite satellite, int band) {
        int row = band > 8 ? -1 : PackedTable.find(signals, SignalKeys.of(satellite, band));
        return row < 0 ? null : line(row);
    }

    public List<Line> lines() {
        return IntStream.range(0, PackedTable.rows(signals))
                .mapToObj(this::line)
                .toList();
    }

    private Line line(int row) {
        long key = PackedTable.get(signals, row, KEY);
        return new Line(
                SignalKeys.satellite(key),
                SignalKeys.signal(key, PackedTable.get(signals, row, LETTER)),
                PackedTable.get(ephemerides, (int) PackedTable.get(signals, row, EPHEMERIS), 0) * NS_PER_S,
                PackedTable.get(signals, row, OFFSET) * UNIT_M,
                PackedTable.get(signals, row, RATE) * RATE_UNIT_M_PER_S,
                PackedTable.get(signals, row, SIGMA) * SIGMA_UNIT_M);
    }
}
