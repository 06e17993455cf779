package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Decodes one sender's bytes. What comes out does not depend on where the stream was cut. */
public final class StreamDecoder {
    /** What {@link Listener#glonassChannel} answers if it does not know. */
    public static final int UNKNOWN_CHANNEL = 99;

    private final NavigationPages pages;
    private final GlonassChannels channels;
    private final EpochAssembler assembler;
    private final Listener listener;
    private final @Nullable ExtraFormats extra;

    /** What a frame gave. It is passed on only after decoding, so that a listener's failure is not taken for damage. */
    private final List<Runnable> decoded = new ArrayList<>();

    private byte[] pending;
    private long gpsNs;
    private boolean assumed;
    private StationMessages station;
    private @Nullable EsfDecoder sensors;
    private RtcmWeek week;

    /** Null unless the bytes arrive now. */
    private @Nullable LongSupplier liveSharedGpsNs;

    /** Receives what the stream holds, in order. */
    public interface Listener {
        /** The station is all that the stream has said of it so far. */
        void epoch(Station station, Epoch epoch);

        /** A fault of the sender that cost some observations, though its frames are intact. The text repeats as it is. */
        default void warning(String text) {
            damaged(new byte[0], text);
        }

        /** A GLONASS satellite's channel by the ephemerides of other sources. It is asked for if the stream gives none. */
        default int glonassChannel(Satellite satellite) {
            return UNKNOWN_CHANNEL;
        }

        /** The samples of one message of the receiver's own sensors, in order of time. None come before the first epoch. */
        default void sensors(List<SensorSample> samples) {}

        /** The vehicle's wheel speed, as its receiver passes it on. None comes before the first inertial sample. */
        default void wheel(WheelSample sample) {}

        /** One message's corrections. The provider is named for SSR, and empty otherwise. */
        void corrections(String provider, List<Correction> corrections);

        /** The same for a message of the {@link ExtraFormats}, which had been sent in full by this time. */
        default void correctionsSent(String provider, long sentGpsNs, List<Correction> corrections) {
            corrections(provider, corrections);
        }

        /** Bytes that are no frame, or a frame that makes no sense. */
        void damaged(byte[] bytes, String reason);

        /** Told of every intact frame, before what it holds. */
        default void frame(String type, int length) {}
    }

    public StreamDecoder(StreamState state, Listener listener) {
        this(state, null, listener);
    }

    public StreamDecoder(StreamState state, @Nullable ExtraFormats extra, Listener listener) {
        this.extra = extra;
        this.listener = listener;
        pending = state.pending();
        pages = new NavigationPages(state.pages());
        gpsNs = state.gpsNs();
        station =
                state.stationEcefM() == null ? state.station() : state.station().at(state.stationEcefM());
        channels = new GlonassChannels(state.channels(), listener::glonassChannel);
        assembler = new EpochAssembler(state.assembly(), gpsNs, state.partial(), new EpochAssembler.Sink() {
            @Override
            public void epoch(Epoch epoch) {
                emitEpoch(epoch);
            }

            @Override
            public void warning(String text) {
                decoded.add(() -> listener.warning(text));
            }
        });
        week = state.week();
        sensors = state.sensors() == null ? null : new EsfDecoder(state.sensors());
    }

    public StreamState state() {
        return new StreamState(
                pending,
                pages.pages(),
                gpsNs,
                null,
                null,
                week,
                assembler.state(),
                station,
                channels.state(),
                sensors == null ? null : sensors.state());
    }

    /** Dates a log of navigation pages that has no epochs to date them by. */
    public void assumeTime(long assumedGpsNs) {
        gpsNs = assumedGpsNs;
        assumed = true;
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
        liveSharedGpsNs = sharedGpsNs;
        scan(bytes, frame -> {
            if (frame[0] != Framer.RTCM || frame.length < 8) {
                return arrivalGpsNs;
            }
            week = week.after(frame, arrivalGpsNs);
            return week.referenceGpsNs(frame, arrivalGpsNs, sharedGpsNs);
        });
    }

    private void scan(byte[] bytes, ToLongFunction<byte[]> reference) {
        pending = Framer.scan(Framer.joined(pending, bytes), extra, new Framer.Listener() {
            @Override
            public void frame(byte[] frame) {
                decode(frame, reference);
            }

            @Override
            public void damaged(byte[] damage) {
                listener.damaged(
                        damage, "not an intact UBX, RTCM 3" + (extra == null ? "" : ", SPARTN, L6") + " or NMEA frame");
            }
        });
    }

    /** Ends the stream: an epoch that still waits for more messages is as complete as it will get. */
    public void finish() {
        if (pending.length > 0) {
            listener.damaged(pending, "the stream ends in the middle of a frame");
            pending = new byte[0];
        }
        assembler.complete();
        passOn();
    }

    private void decode(byte[] frame, ToLongFunction<byte[]> reference) {
        String extraType = extra == null ? null : extra.typeName(frame);
        String type = extraType != null ? extraType : typeName(frame);
        listener.frame(type, frame.length);
        try {
            long referenceGpsNs = reference.applyAsLong(frame);
            if (extra != null && extraType != null) {
                extra.decode(frame, new ExtraContext(referenceGpsNs));
            } else if (frame[0] == Framer.UBX) {
                ubx(Ubx.type(frame), Ubx.payload(frame), referenceGpsNs);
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

    private void ubx(int type, ByteBuffer payload, long referenceGpsNs) {
        switch (type) {
            case Ubx.RXM_RAWX -> emitEpoch(Ubx.epoch(payload));
            case Ubx.RXM_RAW -> emitEpoch(Ubx.oldEpoch(payload));
            case Ubx.RXM_SFRBX, Ubx.RXM_SFRB -> {
                // The receiver's own time is right for an old log too, but a tag from the future is not believed.
                boolean believable = referenceGpsNs == 0 || gpsNs < referenceGpsNs + WEEK_NS;
                emit(pages.add(
                        type == Ubx.RXM_SFRB ? Ubx.asSfrbx(payload) : payload, believable ? gpsNs : referenceGpsNs));
            }
            case EsfDecoder.ESF_RAW, EsfDecoder.ESF_MEAS -> {
                sensors = sensors == null ? new EsfDecoder(EsfDecoder.SensorState.NEW) : sensors;
                emitSensors(
                        type == EsfDecoder.ESF_RAW
                                ? new EsfDecoder.Measured(sensors.raw(payload), null)
                                : sensors.measured(payload));
            }
            case Ubx.NAV_PVT, Ubx.HNR_PVT -> {
                if (sensors != null && gpsNs != 0 && payload.limit() >= 4) {
                    sensors.mark(GpsTime.nearest(payload.getInt(0) * NS_PER_MS, WEEK_NS, gpsNs));
                }
            }
            default -> {
                // Other messages are only counted.
            }
        }
    }

    private void rtcm(Bits b, long nowGpsNs) {
        int type = b.count(12); // DF002
        if (StationMessages.handles(type)) {
            station = station.after(type, b);
        } else if (RtcmEphemerides.handles(type)) {
            emit(RtcmEphemerides.decode(type, b, nowGpsNs));
        } else if (nowGpsNs != 0 && (RtcmObservations.isMsm(type) || type == 1004 || type == 1012)) {
            long nearGpsNs = type == 1012 || type / 10 == 108 ? assembler.glonassReferenceGpsNs(nowGpsNs) : nowGpsNs;
            add(
                    type > 1012
                            ? RtcmObservations.msm(type, b, nearGpsNs, channels)
                            : RtcmObservations.legacy(type == 1012, b, nearGpsNs, channels));
        } else if (nowGpsNs != 0) {
            RtcmSsr.Message message = RtcmSsr.decode(type, b, nowGpsNs);
            if (message != null && !message.corrections().isEmpty()) {
                decoded.add(() -> listener.corrections(message.provider(), message.corrections()));
            }
        }
    }

    private void add(RtcmObservations.Part part) {
        if (assembler.makeWayFor(part)) {
            station = station.observing(part.stationId());
        }
        if (part.system() == Constellation.GLONASS) {
            part.observations()
                    .replaceAll(one -> station.aligned(one, channels.cyclesPerM(one.satellite(), one.band())));
        }
        assembler.add(part);
    }

    private void emitEpoch(@Nullable Epoch epoch) {
        if (epoch != null) {
            gpsNs = epoch.gpsNs();
            assumed = false;
            if (sensors != null) {
                sensors.mark(gpsNs);
            }
            Station from = station.station();
            decoded.add(() -> listener.epoch(from, epoch));
        }
    }

    private void emitSensors(EsfDecoder.Measured measured) {
        WheelSample wheel = measured.wheel();
        if (wheel != null) {
            decoded.add(() -> listener.wheel(wheel));
        }
        if (!measured.samples().isEmpty()) {
            decoded.add(() -> listener.sensors(measured.samples()));
        }
    }

    private void emit(@Nullable Correction correction) {
        if (correction instanceof GlonassEphemeris ephemeris) {
            channels.learn(ephemeris.satellite(), ephemeris.channel());
        }
        if (correction != null) {
            decoded.add(() -> listener.corrections("", List.of(correction)));
        }
    }

    private final class ExtraContext implements ExtraFormats.Context {
        private final long referenceGpsNs;

        ExtraContext(long referenceGpsNs) {
            this.referenceGpsNs = referenceGpsNs;
        }

        private long epochGpsNs() {
            return assumed ? 0 : gpsNs;
        }

        /** As with RTCM, a time that does not fit its live arrival is of a recording, which the ephemerides date. */
        @Override
        public long gpsNsOfWeek(long timeOfWeekNs) {
            long nearGpsNs = epochGpsNs();
            if (nearGpsNs == 0 && liveSharedGpsNs != null && !RtcmWeek.isLive(timeOfWeekNs, referenceGpsNs)) {
                nearGpsNs = liveSharedGpsNs.getAsLong();
            }
            nearGpsNs = nearGpsNs == 0 ? referenceGpsNs : nearGpsNs;
            return nearGpsNs == 0 ? 0 : GpsTime.nearest(timeOfWeekNs, WEEK_NS, nearGpsNs);
        }

        @Override
        public long receivedGpsNs() {
            return gpsNs == 0 && liveSharedGpsNs != null ? referenceGpsNs : epochGpsNs();
        }

        @Override
        public void corrections(String provider, long sentGpsNs, List<Correction> corrections) {
            long knownGpsNs = Math.max(sentGpsNs, epochGpsNs());
            decoded.add(() -> listener.correctionsSent(provider, knownGpsNs, corrections));
        }

        @Override
        public void warning(String text) {
            decoded.add(() -> listener.warning(text));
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
            case EsfDecoder.ESF_RAW -> "UBX ESF-RAW";
            case EsfDecoder.ESF_MEAS -> "UBX ESF-MEAS";
            case Ubx.RXM_RAW -> "UBX RXM-RAW";
            case Ubx.RXM_SFRB -> "UBX RXM-SFRB";
            case Ubx.RXM_SFRBX -> "UBX RXM-SFRBX";
            default -> "UBX " + HexFormat.of().toHexDigits((short) Ubx.type(frame));
        };
    }
}
