package io.fleetfix.positioning.gnss.codec.compact;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.SignalTable;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One satellite of a mask. The messages of Compact SSR and of Galileo HAS name no satellite or signal: their values
 * follow the order of the last mask.
 *
 * @param satellite null for a system that is not used here, whose values must still be passed over
 * @param signals with an empty name for each that is not known here
 */
public record MaskEntry(int gnssId, @Nullable Satellite satellite, List<String> signals) {
    private static final int SATELLITE_BITS = 40;
    private static final int SIGNAL_BITS = 16;
    private static final int GALILEO = 2;

    /** MADOCA counts BeiDou-3 as a system of its own, from C19. */
    private static final int BEIDOU_3 = 7;

    /** By GNSS id, then by bit of the signal mask: two characters for each signal. */
    private static final String[] SIGNALS = {
        "1C1P1W1S1L1X2S2L2X2P2W5I5Q5X",
        "1C1P2C2P            3I3Q3X",
        "1B1C1X5I5Q5X7I7Q7X8I8Q8X6B6C6X",
        "2I2Q2X6I6Q6X7I7Q7X1D1P1X5D5P5X",
        "1C1S1L1X2S2L2X5I5Q5X      1E"
    };

    private static final List<Constellation> SYSTEMS = List.of(
            Constellation.GPS, Constellation.GLONASS, Constellation.GALILEO, Constellation.BEIDOU, Constellation.QZSS);

    /** Reads the mask of one system, which follows its id. */
    public static List<MaskEntry> readSystem(Bits b, int gnssId) {
        int system = gnssId == BEIDOU_3 ? SYSTEMS.indexOf(Constellation.BEIDOU) : gnssId;
        boolean known = system < SYSTEMS.size();
        List<Integer> places = b.setBits(SATELLITE_BITS);
        List<String> signals = b.setBits(SIGNAL_BITS).stream()
                .map(bit -> Objects.requireNonNullElse(known ? SignalTable.name(SIGNALS[system], bit) : null, ""))
                .toList();
        boolean hasCells = b.flag();
        List<MaskEntry> entries = new ArrayList<>();
        for (int place : places) {
            entries.add(new MaskEntry(
                    gnssId,
                    known ? new Satellite(SYSTEMS.get(system), place + (gnssId == BEIDOU_3 ? 19 : 1)) : null,
                    hasCells ? chosen(b, signals) : signals));
        }
        return entries;
    }

    /** Reads one bit for each of these, and keeps those whose bit is set. */
    public static <T> List<T> chosen(Bits b, List<T> all) {
        return b.setBits(all.size()).stream().map(all::get).toList();
    }

    /** A signed field. Its lowest value says "not available", and gives NaN. */
    public static double value(Bits b, int width, double unit) {
        long count = b.signed(width);
        return count == -(1L << (width - 1)) ? Double.NaN : count * unit;
    }

    /** Reads this satellite's issue of data and its three offsets. Null if they are not available. */
    public @Nullable SsrOrbit readOrbit(
            Bits b, SsrHeader header, int radialBits, double radialM, int otherBits, double otherM) {
        int issue = b.count(gnssId == GALILEO ? 10 : 8);
        Vector3 offsetM =
                new Vector3(value(b, radialBits, radialM), value(b, otherBits, otherM), value(b, otherBits, otherM));
        return satellite == null || Double.isNaN(offsetM.norm())
                ? null
                : new SsrOrbit(satellite, header, issue, offsetM, Vector3.ZERO);
    }

    /** The length of a signal's cycle. For GLONASS it is that of the middle channel. */
    public static double wavelengthM(Satellite satellite, String signal) {
        return SPEED_OF_LIGHT_M_PER_S / Signals.frequencyHz(satellite.constellation(), Signals.band(signal), 0);
    }
}
