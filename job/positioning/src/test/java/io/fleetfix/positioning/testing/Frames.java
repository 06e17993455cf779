package io.fleetfix.positioning.testing;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.codec.BitString;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.Checksums;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** UBX and RTCM frames, written field by field. */
public final class Frames {
    private Frames() {}

    public static byte[] rtcm(BitString message) {
        byte[] payload = message.bytes();
        BitString frame =
                new BitString().put(0xD3, 8).put(payload.length, 16).copy(new Bits(payload), 8 * payload.length);
        return frame.put(Checksums.crc24q(frame.bytes(), 0, payload.length + 3), 24)
                .bytes();
    }

    /** An MSM4 with satellite 3's first signal: a code of 70 ms, and a phase range of as much. */
    public static byte[] msm4(int type, int stationId, long timeMs, boolean more) {
        return msm4(type, stationId, timeMs, more, 2);
    }

    /** The same with the signal's number, as the standard's tables count it. */
    public static byte[] msm4(int type, int stationId, long timeMs, boolean more, int signal) {
        return rtcm(new BitString()
                .put(type, 12)
                .put(stationId, 12)
                .put(timeMs, 30)
                .put(more ? 1 : 0, 1)
                .put(0, 18) // session, clock and smoothing
                .put(1L << 61, 64) // satellites
                .put(1L << (32 - signal), 32) // signals
                .put(1, 1) // cells
                .put(70, 8) // whole milliseconds
                .put(0, 10) // their fraction
                .put(0, 15) // fine code
                .put(0, 22) // fine phase
                .put(15, 4) // lock
                .put(0, 1) // half cycle
                .put(45, 6)); // strength
    }

    /** What a rover that sends RTCM would make of the GPS and Galileo signals of a RINEX epoch, which has no lock times. */
    public static byte[] roverMsm4(Epoch epoch) {
        List<Observation> signals = epoch.observations().stream()
                .filter(one -> (one.satellite() + one.signal()).matches("[GE]..(1C|2W|5Q)"))
                .filter(one -> one.codeM() > 0 && one.phaseCycles() > 0)
                .map(one -> new Observation(
                        one.satellite(),
                        one.signal(),
                        one.codeM(),
                        one.phaseCycles(),
                        one.dopplerHz(),
                        one.cn0DbHz(),
                        Double.isNaN(one.lockTimeS()) ? 600 : one.lockTimeS(),
                        one.halfCycle()))
                .toList();
        return RtcmWriter.frames(1, Vector3.ZERO, new Epoch(epoch.gpsNs(), signals));
    }

    public static ByteBuffer payload(int length) {
        return ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** The type is the class and then the id, as in 0x0215. */
    public static byte[] ubx(int type, ByteBuffer payload) {
        ByteBuffer frame = payload(payload.capacity() + 8)
                .put(new byte[] {(byte) 0xB5, 0x62, (byte) (type >> 8), (byte) type})
                .putShort((short) payload.capacity())
                .put(payload.array());
        return frame.putShort((short) Checksums.fletcher(frame.array(), 2, frame.position()))
                .array();
    }

    /** RXM-RAWX with the L1 signals of GPS, Galileo and QZSS in this epoch. */
    public static byte[] rawx(Epoch epoch) {
        List<Observation> first =
                epoch.observations().stream().filter(one -> one.band() == 1).toList();
        ByteBuffer payload = payload(16 + 32 * first.size())
                .putDouble(GpsTime.secondsOfWeek(epoch.gpsNs()))
                .putShort((short) GpsTime.week(epoch.gpsNs()))
                .put(11, (byte) first.size());
        for (int i = 0; i < first.size(); i++) {
            Observation one = first.get(i);
            Constellation system = one.satellite().constellation();
            int at = 16 + 32 * i;
            payload.putDouble(at, one.codeM())
                    .putDouble(at + 8, one.phaseCycles())
                    .putFloat(at + 16, (float) one.dopplerHz())
                    .put(at + 20, (byte) (system == Constellation.QZSS ? 5 : system.id()))
                    .put(at + 21, (byte) one.satellite().number())
                    .putShort(at + 24, (short) 64_500)
                    .put(at + 26, (byte) one.cn0DbHz())
                    .put(at + 30, (byte) (Double.isNaN(one.phaseCycles()) ? 1 : 7));
        }
        return ubx(0x0215, payload);
    }
}
