package io.fleetfix.positioning;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.join.timeline.Timeline;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.positioning.join.timeline.Witness;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns one receiver's bytes, and the bytes of correction streams, into solutions. It runs the job's own code, with no
 * thread and no clock: time is what the receiver's epochs say. So streams may be given as they arrive, or recordings
 * one after the other with the corrections first. It is not thread-safe.
 */
public final class Navigator {

    /** Further back than a resend reaches, an epoch is of another recording, or the one before it was wrong. */
    private static final long RESTART_NS = 120 * NS_PER_S;

    private final String vehicle;
    private final Settings settings;
    private final Listener listener;
    private final Sink sink = new Sink();
    private final StreamDecoder decoder = new StreamDecoder(StreamState.NEW, sink);
    private final WaitingCorrections waiting;
    private final List<Correction> navigation = new ArrayList<>();
    private Run run;
    private long dateGpsNs;

    /** Takes the results, on the thread that gives the observations. */
    public interface Listener {

        /** Called once for each epoch, also without a fix. */
        void solution(Solution solution);

        default void alert(Alert alert) {}

        /** Something that the vehicle or a source sent was of no use. All else goes on. */
        default void rejected(String sender, String reason) {}
    }

    /** With the default settings. */
    public Navigator(String vehicle, Listener listener) {
        this(vehicle, "", listener);
    }

    /**
     * With the text of a configuration file.
     *
     * @throws IllegalArgumentException for an unknown key or a bad value, with its line
     */
    public Navigator(String vehicle, String configuration, Listener listener) {
        this.vehicle = vehicle;
        this.listener = listener;
        settings = Settings.parse(configuration);
        waiting = new WaitingCorrections(listener::rejected);
        run = new Run();
    }

    /** Says on which day the observations begin. RTCM observations need it, because they do not state the week. */
    public void setDate(LocalDate date) {
        Require.that(date.getYear() > 1980 && date.getYear() < 2200, "the date must be from 1981 to 2199");
        dateGpsNs = GpsTime.ofCalendar(date.atTime(LocalTime.NOON));
    }

    /**
     * Takes the next piece, cut anywhere, of one source's RTCM 3: SSR, ephemerides or a base station. Each message
     * waits until the observations have reached its time.
     *
     * @throws IllegalStateException if more than 64 MB would wait; nothing is taken then
     */
    public void addCorrections(String source, byte[] bytes) {
        waiting.add(source, bytes);
    }

    /** Takes the next piece, cut anywhere, of the receiver's UBX or RTCM 3, and solves each epoch that it completes. */
    public void addObservations(byte[] bytes) {
        decoder.feedRecorded(bytes, () -> run.gpsNs != 0 ? run.gpsNs : dateGpsNs);
    }

    /** All that is forgotten when time starts again. */
    private final class Run {

        private final CorrectionStore store = new CorrectionStore(settings);
        private final CorrectionStage stage = new CorrectionStage(settings, CorrectionStage.StageState.NEW);
        private final Timeline timeline = new Timeline(settings, store);
        private @Nullable TimelineState state;
        private long gpsNs;
        private long nowMs;

        void solve(Epoch epoch) {
            // With one receiver there is nobody to protect from it, so its ephemerides serve the base too.
            if (!navigation.isEmpty()) {
                correct(vehicle, gpsNs, navigation);
            }
            gpsNs = max(gpsNs, epoch.gpsNs());
            waiting.release(gpsNs, this::correct);
            nowMs = GpsTime.toUnixMs(gpsNs);
            stage.advanceTo(nowMs, sink);
            store.prune(nowMs);
            sink.sender = vehicle;
            state = timeline.accept(vehicle, state, nowMs, new Payload.Upload(epoch, List.copyOf(navigation)), sink);
            navigation.clear();
        }

        private void correct(String source, long atGpsNs, List<Correction> items) {
            nowMs = max(nowMs, GpsTime.toUnixMs(atGpsNs));
            sink.sender = source;
            stage.accept(source, nowMs, new Payload.Corrections(items), sink);
        }
    }

    private final class Sink implements StreamDecoder.Listener, Timeline.Output, CorrectionStage.Output {

        private String sender = "";

        @Override
        public void frame(String type, int length) {
            if (run.gpsNs == 0 && dateGpsNs == 0 && type.startsWith("RTCM")) {
                listener.rejected(vehicle, type + " cannot be dated; call setDate first");
            }
        }

        @Override
        public void epoch(Epoch epoch, @Nullable Vector3 stationEcefM) {
            run = epoch.gpsNs() < run.gpsNs - RESTART_NS ? new Run() : run;
            run.solve(epoch);
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            corrections.stream()
                    .filter(Correction::isPooled)
                    .filter(one -> !navigation.contains(one))
                    .forEach(navigation::add);
        }

        @Override
        public void damaged(byte[] bytes, String reason) {
            listener.rejected(vehicle, reason);
        }

        @Override
        public void block(Block block) {
            run.store.add(block);
        }

        @Override
        public void solution(Solution solution) {
            listener.solution(solution);
        }

        @Override
        public void alert(Alert alert) {
            listener.alert(alert);
        }

        @Override
        public void witness(Witness witness) {
            // One vehicle is no monitoring network.
        }

        @Override
        public void reject(Cause cause, String reason, byte @Nullable [] bytes) {
            listener.rejected(sender, reason);
        }
    }
}
