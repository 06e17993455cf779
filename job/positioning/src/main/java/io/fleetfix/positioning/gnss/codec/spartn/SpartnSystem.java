package io.fleetfix.positioning.gnss.codec.spartn;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.SignalTable;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The sizes and names by which SPARTN's messages differ between constellations, in the order of their subtypes. */
enum SpartnSystem {
    GPS(Constellation.GPS, 2, 8, 6, "1C2W2L5Q"),
    GLONASS(Constellation.GLONASS, 2, 7, 5, "1C2C"),
    GALILEO(Constellation.GALILEO, 3, 10, 8, "1C5Q7Q"),
    BEIDOU(Constellation.BEIDOU, 4, 8, 8, "2I5P7I6I1P7P8P"),
    QZSS(Constellation.QZSS, 3, 8, 6, "1C2L5Q");

    private static final List<SpartnSystem> BY_SUBTYPE = List.of(values());

    /** The four lengths that a satellite mask can have, by subtype. */
    private static final int[][] MASK_BITS = {
        {32, 44, 56, 64}, {24, 36, 48, 63}, {36, 45, 54, 64}, {37, 46, 55, 64}, {10, 40, 48, 64}
    };

    private final Constellation constellation;
    private final int ephemerisTypeBits;
    private final int issueBits;
    private final int shortSignalBits;
    private final String signals;

    SpartnSystem(
            Constellation constellation, int ephemerisTypeBits, int issueBits, int shortSignalBits, String signals) {
        this.constellation = constellation;
        this.ephemerisTypeBits = ephemerisTypeBits;
        this.issueBits = issueBits;
        this.shortSignalBits = shortSignalBits;
        this.signals = signals;
    }

    static @Nullable SpartnSystem of(int subtype) {
        return subtype < BY_SUBTYPE.size() ? BY_SUBTYPE.get(subtype) : null;
    }

    Constellation constellation() {
        return constellation;
    }

    /** Reads the type of ephemeris, and says whether it is the one used here: LNAV, I/NAV, or BeiDou's D1 and D2. */
    boolean readEphemerisType(Bits b) {
        int type = b.count(ephemerisTypeBits); // SF016, SF017, SF096 to SF098
        return this == BEIDOU ? type < 4 : type == (this == GALILEO ? 1 : 0);
    }

    int readIssue(Bits b) {
        return b.count(issueBits); // SF018, SF019, SF099 to SF101
    }

    List<Satellite> readSatellites(Bits b) {
        return b.setBits(MASK_BITS[BY_SUBTYPE.indexOf(this)][b.count(2)]).stream() // SF011, SF012, SF093 to SF095
                .map(place -> new Satellite(constellation, place + 1))
                .toList();
    }

    /** A signal that is not known here has an empty name. */
    List<String> readSignals(Bits b) {
        return b
                .setBits(b.flag() ? 2 * shortSignalBits - 1 : shortSignalBits)
                .stream() // SF025 to SF028, SF102 to SF107
                .map(place -> Objects.requireNonNullElse(SignalTable.name(signals, place), ""))
                .toList();
    }
}
