package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decodes one sender's bytes. What comes out does not depend on where the stream was cut. */
public final class StreamDecoder {
    private final NavigationPages pages;
    private final Listener listener;

    /** What a frame gave. It is passed on only after decoding, so that a listener's failure is not taken for damage. */
    private final List<Runnable> decoded = new ArrayList<>();

    private byte[] pending;
    private long gpsNs;
    private @Nullable Epoch partial;
    private @Nullable Vector3 stationEcefM;
    private RtcmWeek week;

    /** Receives what the stream holds, in order. */
    public interface Listener {
        /** The station's position is null unless the stream has stated one. */
        void epoch(Epoch epoch, @Nullable Vector3 stationEcefM);

        /** One message's corrections. The provider is named for SSR, and empty otherwise. */
        void corrections(String provider, List<Correction> corrections);

        /** Bytes that are no frame, or a frame that makes no sense. */
        void damaged(byte[] bytes, String reason);

        /** Told of every intact frame, before what it holds. */
        default void frame(String type, int length) {}
    }

    public StreamDecoder(StreamState state, Listener listener) {
        this.listener = listener;
        pending = state.pending();
        pages = new NavigationPages(state.pages());
        gpsNs = state.gpsNs();
        partial = state.partial();
        stationEcefM = state.stationEcefM();
        week = state.week();
    }

    public StreamState state() {
        return new StreamState(pending, pages.pages(), gpsNs, partial, stationEcefM, week);
    }

    /**
     * Takes the next piece of the stream.
     *
     * @param referenceGpsNs when the bytes were received, or about when they were recorded; 0 if that is not known, and
     *     then only messages that carry their own week are decoded
     */
    public void feed(byte[] bytes, long referenceGpsNs) {
        scan(bytes, frame -> referenceGpsNs);
    }

    /** The same with a reference that is asked for at each frame, so that it can follow a long recording. */
    public void feedRecorded(byte[] bytes, LongSupplier referenceGpsNs) {
        scan(bytes, frame -> referenceGpsNs.getAsLong());
    }

    /**
     * Takes the next piece of a stream that arrives now, but may be a recording: see {@link RtcmWeek}.
     *
     * @param sharedGpsNs the time of the newest GPS ephemeris from any source, or 0
     */
    public void feedLive(byte[] bytes, long arrivalGpsNs, LongSupplier sharedGpsNs) {
        scan(bytes, frame -> {
            if (frame[0] != Framer.RTCM || frame.length < 8) {
                return arrivalGpsNs;
            }
            week = week.after(frame, arrivalGpsNs);
            return week.referenceGpsNs(frame, arrivalGpsNs, sharedGpsNs);
        });
    }

    private void scan(byte[] bytes, ToLongFunction<byte[]> reference) {
        byte[] joined = bytes;
        if (pending.length > 0) {
            joined = Arrays.copyOf(pending, pending.length + bytes.length);
            System.arraycopy(bytes, 0, joined, pending.length, bytes.length);
        }
        pending = Framer.scan(joined, new Framer.Listener() {
            @Override
            public void frame(byte[] frame) {
                decode(frame, reference);
            }

            @Override
            public void damaged(byte[] damage) {
                listener.damaged(damage, "not an intact UBX, RTCM 3 or NMEA frame");
            }
        });
    }

    /** Ends the stream: an epoch that still waits for more messages is as complete as it will get. */
    public void finish() {
        if (pending.length > 0) {
            listener.damaged(pending, "the stream ends in the middle of a frame");
            pending = new byte[0];
        }
        completeEpoch();
        passOn();
    }

    private void decode(byte[] frame, ToLongFunction<byte[]> reference) {
        String type = typeName(frame);
        listener.frame(type, frame.length);
        try {
            long referenceGpsNs = reference.applyAsLong(frame);
            if (frame[0] == Framer.UBX) {
                ubx(frame, referenceGpsNs);
            } else if (frame[0] == Framer.RTCM && frame.length >= 8) {
                rtcm(new Bits(frame, 3, frame.length - 3), referenceGpsNs);
            }
        } catch (RuntimeException senseless) {
            // Whatever a frame holds, it must not end the stream, or the job that reads it.
            listener.damaged(frame, type + ": " + senseless.getMessage());
        }
        passOn();
    }

    private void passOn() {
        decoded.forEach(Runnable::run);
        decoded.clear();
    }

    private void ubx(byte[] frame, long referenceGpsNs) {
        if (Ubx.type(frame) == Ubx.RXM_RAWX) {
            Epoch epoch = Ubx.epoch(Ubx.payload(frame));
            if (epoch != null) {
                partial = epoch;
                completeEpoch();
            }
        } else if (Ubx.type(frame) == Ubx.RXM_SFRBX) {
            // The receiver's own time is right for an old log too, but a tag from the future is not believed.
            boolean believable = referenceGpsNs == 0 || gpsNs < referenceGpsNs + WEEK_NS;
            emit(pages.add(Ubx.payload(frame), believable ? gpsNs : referenceGpsNs));
        }
    }

    private void rtcm(Bits b, long nowGpsNs) {
        int type = b.count(12); // DF002
        if (type == 1005 || type == 1006) {
            Vector3 ecefM = new Vector3(
                    b.skip(22).signed(38) / 1e4,
                    b.skip(2).signed(38) / 1e4,
                    b.skip(2).signed(38) / 1e4); // DF025 to DF027
            stationEcefM = Geodetic.of(ecefM).isNearSurface() ? ecefM : null;
        } else if (RtcmEphemerides.handles(type)) {
            emit(RtcmEphemerides.decode(type, b, nowGpsNs));
        } else if (nowGpsNs != 0 && (RtcmObservations.isMsm(type) || type == 1004 || type == 1012)) {
            add(
                    type > 1012
                            ? RtcmObservations.msm(type, b, nowGpsNs)
                            : RtcmObservations.legacy(type == 1012, b, nowGpsNs));
        } else if (nowGpsNs != 0) {
            RtcmSsr.Message message = RtcmSsr.decode(type, b, nowGpsNs);
            if (message != null && !message.corrections().isEmpty()) {
                decoded.add(() -> listener.corrections(message.provider(), message.corrections()));
            }
        }
    }

    /** A station may send one signal in several messages, with different clocks. The last replaces the others. */
    private void add(RtcmObservations.Part part) {
        if (partial != null && partial.gpsNs() != part.gpsNs()) {
            completeEpoch();
        }
        if (part.gpsNs() == gpsNs) {
            return;
        }
        Set<Satellite> renewed =
                part.observations().stream().map(Observation::satellite).collect(Collectors.toSet());
        Set<String> signals =
                part.observations().stream().map(Observation::signal).collect(Collectors.toSet());
        List<Observation> all = new ArrayList<>(partial == null ? List.of() : partial.observations());
        all.removeIf(old -> renewed.contains(old.satellite()) && signals.contains(old.signal()));
        all.addAll(part.observations());
        partial = new Epoch(part.gpsNs(), all);
        if (!part.more() && all.isEmpty()) {
            partial = null;
        } else if (!part.more()) {
            completeEpoch();
        }
    }

    private void completeEpoch() {
        Epoch epoch = partial;
        Vector3 station = stationEcefM;
        partial = null;
        if (epoch != null) {
            gpsNs = epoch.gpsNs();
            decoded.add(() -> listener.epoch(epoch, station));
        }
    }

    private void emit(@Nullable Correction correction) {
        if (correction != null) {
            decoded.add(() -> listener.corrections("", List.of(correction)));
        }
    }

    private static String typeName(byte[] frame) {
        if (frame[0] == Framer.NMEA) {
            return "NMEA";
        }
        if (frame[0] == Framer.RTCM) {
            Bits b = new Bits(frame).skip(24);
            int type = frame.length < 8 ? 0 : b.count(12);
            return "RTCM " + type + (type == RtcmSsr.IGS ? "/" + b.skip(3).count(8) : "");
        }
        return switch (Ubx.type(frame)) {
            case Ubx.RXM_RAWX -> "UBX RXM-RAWX";
            case Ubx.RXM_SFRBX -> "UBX RXM-SFRBX";
            default -> "UBX " + HexFormat.of().toHexDigits((short) Ubx.type(frame));
        };
    }
}
