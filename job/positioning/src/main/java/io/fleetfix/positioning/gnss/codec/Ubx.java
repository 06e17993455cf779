package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The raw messages of u-blox receivers (ZED-F9P interface description, UBX-18010854). */
public final class Ubx {
    static final int RXM_RAWX = 0x0215;
    public static final int RXM_SFRBX = 0x0213;

    /** The receiver's own solutions, which begin with their time of week. Only that is read. */
    static final int NAV_PVT = 0x0107;

    static final int HNR_PVT = 0x2800;

    /** The forerunners of RXM-RAWX and RXM-SFRBX, up to the u-blox 7, for GPS L1 and SBAS alone. */
    static final int RXM_RAW = 0x0210;

    static final int RXM_SFRB = 0x0211;

    /** By gnssId, then by sigId: two characters for each signal. */
    private static final String[] SIGNALS = {
        "1C    2L2S  5I5Q",
        "1C",
        "1C1B  5I5Q7I7Q  6B6C",
        "2I2I7I7I6I1P1D5P5D  6I",
        "",
        "1C1Z    2S2L    5I5Q    1E",
        "1C  2C",
        "5A"
    };

    private Ubx() {}

    public static boolean begins(byte[] frame) {
        return frame[0] == Framer.UBX;
    }

    public static int type(byte[] frame) {
        return (frame[2] & 0xFF) << 8 | (frame[3] & 0xFF);
    }

    public static ByteBuffer payload(byte[] frame) {
        return ByteBuffer.wrap(frame, 6, frame.length - 8).slice().order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Null for a GLONASS satellite that is not identified yet, and for systems that are not known here. */
    static @Nullable Satellite satellite(int gnssId, int svId) {
        Constellation system =
                switch (gnssId) {
                    case 0 -> Constellation.GPS;
                    case 1 -> Constellation.SBAS;
                    case 2 -> Constellation.GALILEO;
                    case 3 -> Constellation.BEIDOU;
                    case 5 -> Constellation.QZSS;
                    case 6 -> Constellation.GLONASS;
                    case 7 -> Constellation.NAVIC;
                    default -> null;
                };
        int number = system == Constellation.SBAS ? svId - 100 : svId;
        return system == null || !Satellite.isValidNumber(number) ? null : new Satellite(system, number);
    }

    /** RXM-RAW. Null while the receiver has no time yet. */
    static @Nullable Epoch oldEpoch(ByteBuffer payload) {
        Require.that(
                payload.limit() >= 8 && payload.limit() == 8 + 24 * (payload.get(6) & 0xFF),
                "its length does not match its number of signals");
        int towMs = payload.getInt(0);
        int week = payload.getShort(4);
        if (week == 0) {
            return null;
        }
        Require.that(
                towMs >= 0 && towMs <= 604_801_000 && week > 0 && week < GpsTime.END_WEEK, "its time is out of range");
        List<Observation> observations = new ArrayList<>();
        for (int at = 8; at < payload.limit(); at += 24) {
            int svId = payload.get(at + 20) & 0xFF;
            Satellite satellite = satellite(svId <= 32 ? 0 : 1, svId);
            // From quality 4 the code and Doppler are good, and from 6 the phase.
            int quality = payload.get(at + 21);
            int lossOfLock = payload.get(at + 23);
            if (satellite != null) {
                observations.add(new Observation(
                        satellite,
                        "1C",
                        quality >= 4 ? payload.getDouble(at + 8) : Double.NaN,
                        quality >= 6 ? payload.getDouble(at) : Double.NaN,
                        payload.getFloat(at + 16),
                        payload.get(at + 22),
                        (lossOfLock & 1) != 0 ? 0 : Double.NaN,
                        (lossOfLock & 2) != 0));
            }
        }
        return new Epoch(GpsTime.ofWeek(week, towMs / 1000.0), observations);
    }

    /** An RXM-SFRB as the RXM-SFRBX that would carry its subframe. Its ten words lack their six parity bits. */
    static ByteBuffer asSfrbx(ByteBuffer payload) {
        Require.that(payload.limit() == 42, "it does not have ten words");
        ByteBuffer newer = ByteBuffer.allocate(48).order(ByteOrder.LITTLE_ENDIAN);
        newer.put(0, (byte) ((payload.get(1) & 0xFF) <= 32 ? 0 : 1))
                .put(1, payload.get(1))
                .put(4, (byte) 10);
        for (int word = 0; word < 10; word++) {
            newer.putInt(8 + 4 * word, (payload.getInt(2 + 4 * word) & 0xFFFFFF) << 6);
        }
        return newer;
    }

    /** RXM-RAWX. Null while the receiver has no time yet. */
    static @Nullable Epoch epoch(ByteBuffer payload) {
        Require.that(
                payload.limit() >= 16 && payload.limit() == 16 + 32 * (payload.get(11) & 0xFF),
                "its length does not match its number of signals");
        double towS = payload.getDouble(0);
        int week = payload.getShort(8) & 0xFFFF;
        if (week == 0) {
            return null;
        }
        Require.that(towS >= 0 && towS <= 604_801 && week < GpsTime.END_WEEK, "its time is out of range");
        List<Observation> observations = new ArrayList<>();
        for (int at = 16; at < payload.limit(); at += 32) {
            int gnssId = payload.get(at + 20) & 0xFF;
            Satellite satellite = satellite(gnssId, payload.get(at + 21) & 0xFF);
            String signal = satellite == null ? null : SignalTable.name(SIGNALS[gnssId], payload.get(at + 22) & 0xFF);
            if (satellite != null && signal != null) {
                int status = payload.get(at + 30);
                observations.add(new Observation(
                        satellite,
                        signal,
                        (status & 1) != 0 ? payload.getDouble(at) : Double.NaN,
                        (status & 2) != 0 ? payload.getDouble(at + 8) : Double.NaN,
                        payload.getFloat(at + 16),
                        payload.get(at + 26) & 0xFF,
                        (payload.getShort(at + 24) & 0xFFFF) / 1000.0,
                        (status & 6) == 2));
            }
        }
        return new Epoch(GpsTime.ofWeek(week, towS), observations);
    }
}
