package io.fleetfix.positioning.gnss.codec.spartn;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.regional.GridArea;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import java.util.List;

/** The payload of one clear frame, in metres and with RTCM's signs. It depends on no other frame. */
sealed interface SpartnMessage {
    /** How long something has at least been continuous, by the code of SF015 and SF022. */
    List<Integer> CONTINUITY_S = List.of(0, 1, 5, 10, 30, 60, 120, 320);

    /** Orbits, clocks and biases. */
    record Satellites(List<SpartnSatellite> satellites) implements SpartnMessage {}

    /** The high-precision atmosphere. */
    record Delays(List<RegionalDelays> areas) implements SpartnMessage {}

    /** Some of the areas of one issue. */
    record Areas(int issue, List<GridArea> areas) implements SpartnMessage {}

    /** Whether a frame is of a kind that is read. The basic atmosphere adds nothing to the precise one. */
    static boolean isRead(SpartnFrame frame) {
        return frame.system() != null || (frame.type() == SpartnFrame.AREAS && frame.subtype() == 0);
    }

    /** SF005, which counts the provider's updates. Every payload begins with it. */
    static int update(SpartnFrame frame) {
        return new Bits(frame.payload()).count(9);
    }

    /** Throws unless the fields fill the payload to its last byte. The frame must have a long tag. */
    static SpartnMessage of(SpartnFrame frame) {
        Bits b = new Bits(frame.payload()).skip(9);
        SpartnSystem system = frame.system();
        SpartnMessage message;
        if (system == null) {
            message = SpartnAtmosphere.areas(b);
        } else if (frame.type() == SpartnFrame.ATMOSPHERE) {
            message = SpartnAtmosphere.delays(b, system, frame.gpsNs());
        } else {
            message = new Satellites(SpartnSatellite.readAll(b, system, frame.gpsNs(), frame.solution()));
        }
        // Some encoders pad a payload that needs no padding with a whole byte.
        Require.that(b.remaining() >= 0 && b.remaining() <= Byte.SIZE, "its fields do not fill its payload");
        return message;
    }

    /** A field that counts up from its most negative value. Its highest count says "invalid", and gives NaN. */
    static double value(Bits b, int width, double unit) {
        int count = b.count(width);
        return count == (1 << width) - 1 ? Double.NaN : (count - (1 << (width - 1)) + 1) * unit;
    }
}
