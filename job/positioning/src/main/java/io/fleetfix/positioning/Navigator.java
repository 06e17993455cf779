package io.fleetfix.positioning;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.SensorSample;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.ClasGridText;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import io.fleetfix.positioning.join.timeline.Timeline;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns one receiver's bytes, and the bytes of correction streams, into solutions. It runs the job's own code, with no
 * thread and no clock: time is what the receiver's epochs say. So streams may be given as they arrive, or recordings
 * one after the other with the corrections first. It is not thread-safe.
 */
public final class Navigator {

    /** Further back than a resend reaches, an epoch is of another recording, or the one before it was wrong. */
    private static final long RESTART_NS = 120 * NS_PER_S;

    /** A gap of this length, and of several of the usual ones, may be a wrong tag. */
    private static final long LEAP_NS = 10 * NS_PER_S;

    private final String vehicle;
    private final Settings settings;
    private final Listener listener;
    private final Sink sink = new Sink();
    private final StreamDecoder decoder = new StreamDecoder(StreamState.NEW, sink);
    private final List<Correction> navigation = new ArrayList<>();
    private final Map<String, Alert> raised = new LinkedHashMap<>();
    private WaitingCorrections waiting;
    private Run run;
    private @Nullable Leap leap;
    private @Nullable AtmosphereGrid grid;
    private long dateGpsNs;

    /** Takes the results, on the thread that gives the observations. */
    public interface Listener {

        /** Called once for each epoch, also without a fix, but not for one that repeats a recent epoch. */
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
        run = new Run(Saved.NEW);
    }

    /** Says on which day the observations begin. RTCM observations need it, because they do not state the week. */
    public void setDate(LocalDate date) {
        Require.that(date.getYear() > 1980 && date.getYear() < 2200, "the date must be from 1981 to 2199");
        dateGpsNs = GpsTime.ofCalendar(date.atTime(LocalTime.NOON));
    }

    /**
     * Gives the keys of encrypted SPARTN, as the text of a key file. They replace the last, for all that is not yet read.
     *
     * @throws IllegalArgumentException if the text holds no key
     */
    public void setKeys(String text) {
        SpartnKeys keys = SpartnKeys.parse("the text given to setKeys", text);
        waiting.setKeys(keys);
        if (leap != null) {
            leap.waiting().setKeys(keys);
        }
    }

    /**
     * Gives the text of CLAS's grid file, without which its atmosphere is not used.
     *
     * @throws IllegalArgumentException if the text is no such grid
     */
    public void setClasGrid(String text) {
        grid = ClasGridText.parse(text);
        run.hasGrid = false;
    }

    /**
     * Takes the next piece, cut anywhere, of one source's stream: RTCM 3 with SSR, ephemerides or a base station;
     * SPARTN; L6 frames; or UBX that holds one of these or Galileo HAS, which also needs RXM-RAWX. Each message waits
     * until the observations have reached its time.
     *
     * @throws IllegalStateException if more than 64 MB would wait; nothing is taken then
     */
    public void addCorrections(String source, byte[] bytes) {
        waiting.add(source, bytes);
        if (leap != null) {
            leap.waiting().add(source, bytes);
        }
    }

    /** Takes the next piece, cut anywhere, of the receiver's UBX or RTCM 3, and solves each epoch that it completes. */
    public void addObservations(byte[] bytes) {
        decoder.feedRecorded(bytes, () -> run.gpsNs != 0 ? run.gpsNs : dateGpsNs);
    }

    /** Call it at the end of a recording with IMU samples, so that its last epochs stop waiting for theirs. */
    public void finish() {
        if (run.state != null && run.state.imu() != null) {
            run.give(new Payload.Imu(List.of()));
        }
    }

    private void solve(Epoch epoch) {
        long gpsNs = epoch.gpsNs();
        if (leap != null) {
            settle(leap, gpsNs);
        }
        boolean older = gpsNs < run.gpsNs - RESTART_NS;
        if (older || gpsNs - run.gpsNs > max(LEAP_NS, 3 * run.intervalNs)) {
            leap = new Leap(gpsNs, run.saved(), waiting.copy(), List.copyOf(navigation), new ArrayList<>());
        }
        run = older ? new Run(Saved.NEW) : run;
        run.solve(epoch);
    }

    /** The epoch after a leap tells whether time really moved, or one tag was wrong. */
    private void settle(Leap last, long nextGpsNs) {
        leap = null;
        if (last.isRefutedBy(nextGpsNs)) {
            listener.rejected(vehicle, "the epoch of " + GpsTime.text(last.gpsNs()) + " had a wrong time tag");
            run = new Run(last.before());
            waiting = last.waiting();
            navigation.addAll(0, last.navigation());
            return;
        }
        if (last.gpsNs() < last.before().gpsNs()) {
            List.copyOf(raised.values())
                    .forEach(alert -> tell(ended(alert, last.before().gpsNs())));
        }
        last.alerts().forEach(this::tell);
    }

    private void tell(Alert alert) {
        raised.compute(alert.id(), (id, was) -> alert.state() == Alert.State.RAISED ? alert : null);
        listener.alert(alert);
    }

    private static Alert ended(Alert alert, long gpsNs) {
        return new Alert(
                alert.kind(),
                Alert.State.CLEARED,
                alert.severity(),
                alert.vehicle(),
                alert.source(),
                GpsTime.week(gpsNs),
                GpsTime.secondsOfWeek(gpsNs),
                alert.satellites(),
                Double.NaN,
                Double.NaN,
                "The recording has ended",
                alert.id());
    }

    /** A run between two epochs. */
    private record Saved(
            CorrectionStage.StageState stage,
            List<Block> blocks,
            @Nullable TimelineState state,
            long gpsNs,
            long intervalNs,
            long nowMs) {
        static final Saved NEW = new Saved(CorrectionStage.StageState.NEW, List.of(), null, 0, 0, 0);
    }

    /**
     * An epoch far from the last one, with all that is needed to undo it. Time is what the epochs say, so a wrong tag
     * would use up the waiting corrections and let the others expire.
     *
     * @param alerts what the epoch raised and cleared, which is held back until it is confirmed
     */
    private record Leap(
            long gpsNs, Saved before, WaitingCorrections waiting, List<Correction> navigation, List<Alert> alerts) {

        /** After a short leap, an older epoch may be backlog. It is not if it leaves just the leap's own place empty. */
        boolean isRefutedBy(long nextGpsNs) {
            long sinceNs = nextGpsNs - before.gpsNs();
            boolean skipsOne = abs(sinceNs - 2 * before.intervalNs()) < before.intervalNs() / 2;
            boolean comesBack =
                    gpsNs < before.gpsNs() ? nextGpsNs - gpsNs > RESTART_NS : gpsNs - nextGpsNs > RESTART_NS;
            return sinceNs > 0 && (comesBack || skipsOne);
        }
    }

    /** All that is forgotten when time starts again. */
    private final class Run {

        private final CorrectionStore store = new CorrectionStore(settings);
        private final Map<Long, Block> blocks = new LinkedHashMap<>();
        private final Timeline timeline = new Timeline(settings, store);
        private final CorrectionStage stage;
        private @Nullable TimelineState state;
        private boolean hasGrid;
        private long gpsNs;
        private long intervalNs;
        private long nowMs;

        Run(Saved saved) {
            stage = new CorrectionStage(settings, saved.stage());
            saved.blocks().forEach(this::add);
            state = saved.state();
            gpsNs = saved.gpsNs();
            intervalNs = saved.intervalNs();
            nowMs = saved.nowMs();
        }

        Saved saved() {
            return new Saved(stage.state(), List.copyOf(blocks.values()), state, gpsNs, intervalNs, nowMs);
        }

        void add(Block block) {
            blocks.put(block.sequence(), block);
            store.add(block);
        }

        void solve(Epoch epoch) {
            if (grid != null && !hasGrid) {
                correct(ClasGridText.SOURCE, gpsNs, List.of(grid));
                hasGrid = true;
            }
            // With one receiver there is nobody to protect from it, so its ephemerides serve the base too.
            if (!navigation.isEmpty()) {
                correct(vehicle, gpsNs, navigation);
            }
            intervalNs = gpsNs != 0 && epoch.gpsNs() > gpsNs ? epoch.gpsNs() - gpsNs : intervalNs;
            gpsNs = max(gpsNs, epoch.gpsNs());
            waiting.release(gpsNs, this::correct);
            nowMs = max(nowMs, GpsTime.toUnixMs(gpsNs));
            stage.advanceTo(nowMs, sink);
            store.prune(nowMs).forEach(blocks::remove);
            give(new Payload.Upload(epoch, List.copyOf(navigation)));
            navigation.clear();
        }

        /** Samples carry the time on through a tunnel. Only an epoch can carry it across a gap. */
        void sense(List<SensorSample> decoded) {
            long sampleGpsNs = decoded.get(decoded.size() - 1).gpsNs();
            if (isNear(sampleGpsNs)) {
                nowMs = max(nowMs, GpsTime.toUnixMs(sampleGpsNs));
                give(Payload.Imu.of(decoded, List.of()));
            }
        }

        boolean isNear(long sampleGpsNs) {
            return abs(GpsTime.toUnixMs(sampleGpsNs) - nowMs) < LEAP_NS / GpsTime.NS_PER_MS;
        }

        void give(Payload payload) {
            sink.sender = vehicle;
            state = timeline.accept(vehicle, state, nowMs, payload, sink);
            // The corrections of an epoch's time were given before it, so it has nothing to wait for.
            state = timeline.finish(vehicle, state, sink);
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
        public void epoch(Station station, Epoch epoch) {
            solve(epoch);
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            corrections.stream()
                    .filter(Correction::isPooled)
                    .filter(one -> !navigation.contains(one))
                    .forEach(navigation::add);
        }

        @Override
        public int glonassChannel(Satellite satellite) {
            return run.store.glonassChannel(satellite, run.nowMs, run.nowMs);
        }

        @Override
        public void sensors(List<SensorSample> samples) {
            run.sense(samples);
        }

        @Override
        public void wheel(WheelSample sample) {
            if (run.isNear(sample.gpsNs())) {
                run.give(new Payload.Imu(List.of(), List.of(sample)));
            }
        }

        @Override
        public void damaged(byte[] bytes, String reason) {
            listener.rejected(vehicle, reason);
        }

        @Override
        public void block(Block block) {
            run.add(block);
        }

        @Override
        public void solution(Solution solution) {
            listener.solution(solution);
        }

        @Override
        public void alert(Alert alert) {
            if (leap != null) {
                leap.alerts().add(alert);
            } else {
                tell(alert);
            }
        }

        @Override
        public void satelliteReport(SatelliteReport report) {
            // One vehicle is no monitoring network.
        }

        @Override
        public void reject(Cause cause, String reason, byte @Nullable [] bytes) {
            listener.rejected(sender, reason);
        }
    }
}
