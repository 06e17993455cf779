package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes one base's stream fit to be handed to receivers: whole RTCM 3 frames of observations, station and ephemerides,
 * under an id that changes with the station. Observations pass only while their station's position is known.
 */
public final class RtcmRelay {
    /** In DF395, the signals that are not on the first band. */
    private static final long FURTHER_BANDS = 0x01FF_FFF8L;

    private static final int POSITION = 1005;

    private final IntSupplier newIds;
    /** The latest messages about the station, by number. */
    private final Map<Integer, byte[]> descriptions = new TreeMap<>();

    private StationMessages station = StationMessages.NEW;
    private byte[] pending = new byte[0];
    private byte[] position = new byte[0];
    private @Nullable Vector3 relayedEcefM;
    private int relayedId;
    private long observations;
    private boolean multiBand;

    public RtcmRelay(IntSupplier newIds) {
        this.newIds = newIds;
    }

    /** Null while the station that is being observed has not stated it. */
    public @Nullable Vector3 stationEcefM() {
        return station.station().ecefM();
    }

    /** How many messages of observations the stream has held, passed on or not. */
    public long observations() {
        return observations;
    }

    public boolean isMultiBand() {
        return multiBand;
    }

    /** What a receiver that joins now must be told first, so that it need not wait for the base to repeat it. */
    public byte[] introduction() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        descriptions.values().forEach(out::writeBytes);
        return out.toByteArray();
    }

    /** Takes the next piece of the stream, and gives the frames that it completes. */
    public byte[] feed(byte[] bytes, Set<Satellite> withheld) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        byte[] joined = ByteBuffer.allocate(pending.length + bytes.length)
                .put(pending)
                .put(bytes)
                .array();
        pending = Framer.scan(joined, null, new Framer.Listener() {
            @Override
            public void frame(byte[] frame) {
                try {
                    if (frame[0] == Framer.RTCM) {
                        out.writeBytes(relay(frame, withheld));
                    }
                } catch (IllegalArgumentException senseless) {
                    damaged(frame);
                }
            }

            @Override
            public void damaged(byte[] damage) {
                // The job reads the same bytes, and rejects them with their cause.
            }
        });
        return out.toByteArray();
    }

    private byte[] relay(byte[] frame, Set<Satellite> withheld) {
        Bits b = new Bits(frame, 3, frame.length - 3);
        int type = b.count(12); // DF002
        boolean describes = StationMessages.handles(type);
        if (describes) {
            station = station.after(type, b);
            position = type <= 1006 ? frame : position;
        } else if (RtcmObservations.isMsm(type) || type == 1004 || type == 1012) {
            station = station.observing(b.count(12)); // DF003
            multiBand |=
                    type <= 1012 || (b.skip(RtcmRewriter.MSM_HEADER_BITS + 64).unsigned(32) & FURTHER_BANDS) != 0;
            observations++;
        } else {
            return RtcmEphemerides.handles(type) ? frame : new byte[0];
        }
        Vector3 ecefM = stationEcefM();
        if (ecefM == null) {
            return new byte[0];
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        if (!ecefM.equals(relayedEcefM)) {
            relayedEcefM = ecefM;
            relayedId = newIds.getAsInt();
            descriptions.clear();
            // A new station's position may have come ahead of its observations, and was held back then.
            descriptions.put(POSITION, RtcmRewriter.frame(position, relayedId, withheld));
            out.writeBytes(type == 1005 || type == 1006 ? new byte[0] : introduction());
        }
        byte[] relayed = RtcmRewriter.frame(frame, relayedId, withheld);
        if (describes) {
            descriptions.put(type == 1006 ? POSITION : type, relayed);
        }
        out.writeBytes(relayed);
        return out.toByteArray();
    }
}
