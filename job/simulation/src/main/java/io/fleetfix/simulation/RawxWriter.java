package io.fleetfix.simulation;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.codec.Checksums;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;

/** Writes an epoch of GPS, Galileo and BeiDou signals as the RXM-RAWX frame that an F9P would send. */
public final class RawxWriter {
    private static final Map<String, Integer> SIGNAL_IDS = Map.of("1C", 0, "2L", 3, "7Q", 6, "2I", 0, "7I", 2);

    private RawxWriter() {}

    public static byte[] frame(Epoch epoch) {
        int payload = 16 + 32 * epoch.observations().size();
        ByteBuffer out = ByteBuffer.allocate(payload + 8).order(ByteOrder.LITTLE_ENDIAN);
        out.put(new byte[] {(byte) 0xB5, 0x62, 0x02, 0x15}).putShort((short) payload);
        out.putDouble(GpsTime.secondsOfWeek(epoch.gpsNs())).putShort((short) GpsTime.week(epoch.gpsNs()));
        out.put(new byte[] {18, (byte) epoch.observations().size(), 1, 1, 0, 0});
        for (Observation signal : epoch.observations()) {
            boolean phase = !Double.isNaN(signal.phaseCycles());
            out.putDouble(signal.codeM())
                    .putDouble(phase ? signal.phaseCycles() : 0)
                    .putFloat((float) signal.dopplerHz());
            // u-blox numbers these three systems as the ids do.
            out.put((byte) signal.satellite().constellation().id())
                    .put((byte) signal.satellite().number());
            out.put(requireNonNull(SIGNAL_IDS.get(signal.signal())).byteValue()).put((byte) 0);
            out.putShort((short) (int) min(64_500, 1000 * signal.lockTimeS()));
            out.put(new byte[] {(byte) signal.cn0DbHz(), 4, 1, 5, (byte) (phase ? 7 : 1), 0});
        }
        return out.putShort((short) Checksums.fletcher(out.array(), 2, payload + 6))
                .array();
    }
}
