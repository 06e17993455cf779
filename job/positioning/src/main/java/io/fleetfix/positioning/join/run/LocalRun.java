package io.fleetfix.positioning.join.run;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.code.weighting.Weigher;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.fleet.FleetMonitor;
import io.fleetfix.positioning.join.fleet.PeerMonitor;
import io.fleetfix.positioning.join.fleet.ReportSample;
import io.fleetfix.positioning.join.input.Admission;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import io.fleetfix.positioning.join.timeline.StrengthReport;
import io.fleetfix.positioning.join.timeline.Timeline;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Drives the same state machines as the Flink job, in one thread, over inputs sorted by their time of arrival. */
public final class LocalRun {
    private static final long PRUNE_EVERY_MS = 60_000;

    private final Settings settings;
    private final Results results;
    private final CorrectionStore store;
    private final Timeline timeline;
    private final FleetMonitor monitor;
    private final PeerMonitor peers = new PeerMonitor(PeerMonitor.PeerState.NEW);
    private final Map<String, Vehicle> vehicles = new LinkedHashMap<>();
    private final Map<Satellite, ReportSample> windows = new TreeMap<>();
    private final Map<Satellite, FleetMonitor.Raised> raised = new TreeMap<>();
    private CorrectionStage stage;
    private boolean keepsCorrections;
    private long windowEndMs;
    private long endMs;
    private long stagedMs;

    private static final class Vehicle {
        private @Nullable TimelineState state;
        private Admission admission = Admission.NEW;
    }

    public LocalRun(Settings settings, Results results) {
        this(settings, results, Positioners::of);
    }

    /** With another weigher than the settings' own, for a study that looks into each update. */
    public LocalRun(Settings settings, Weigher weigher, Results results) {
        this(settings, results, own -> Positioners.of(own, Positioners.filterOptions(own, weigher)));
    }

    /** With another step, which is built from the fleet's settings and from those of each vehicle that has its own. */
    public LocalRun(Settings settings, Results results, Function<Settings, Positioner> positioners) {
        this.settings = settings;
        this.results = results;
        store = new CorrectionStore(settings);
        stage = new CorrectionStage(settings, CorrectionStage.StageState.NEW);
        timeline = new Timeline(settings, positioners, store);
        monitor = new FleetMonitor(settings);
    }

    /** Of inputs received in the same millisecond, corrections must come first. */
    public void accept(Input input) {
        accept(stage(input));
    }

    /** An input, with all that the corrections' stage has made of it. */
    public static final class Staged implements CorrectionStage.Output {
        private final Input input;
        private final List<Consumer<CorrectionStage.Output>> outputs = new ArrayList<>();

        private Staged(Input input) {
            this.input = input;
        }

        @Override
        public void block(Block block) {
            outputs.add(out -> out.block(block));
        }

        @Override
        public void alert(Alert alert) {
            outputs.add(out -> out.alert(alert));
        }

        @Override
        public void reject(Cause cause, String reason, byte @Nullable [] bytes) {
            outputs.add(out -> out.reject(cause, reason, bytes));
        }
    }

    /** The first half of {@link #accept(Input)}. It needs nothing of the vehicles, so another thread may run ahead with it. */
    public Staged stage(Input input) {
        Require.that(input.receivedAtMs() >= stagedMs, "inputs must be sorted by their time of arrival");
        stagedMs = input.receivedAtMs();
        Staged staged = new Staged(input);
        if (input.topic() == Input.Topic.OBSERVATIONS) {
            return staged;
        }
        if (input.payload() instanceof CorrectionsSnapshot snapshot) {
            stage = snapshot.resume(settings, stage, staged);
        } else {
            stage.accept(input.key(), stagedMs, input.payload(), staged);
        }
        return staged;
    }

    /** The second half. */
    public void accept(Staged staged) {
        Input input = staged.input;
        long nowMs = input.receivedAtMs();
        if (nowMs / PRUNE_EVERY_MS != endMs / PRUNE_EVERY_MS && !keepsCorrections) {
            // An epoch that waits for a deadline must be solved before its corrections go.
            advanceVehicles(nowMs - 1);
            store.prune(nowMs);
        }
        endMs = nowMs;
        closeWindows(nowMs - 1);
        windowEndMs = SatelliteReport.windowEndMs(nowMs);
        Sink sink = new Sink(input.key());
        if (input.topic() == Input.Topic.OBSERVATIONS) {
            Vehicle vehicle = vehicles.computeIfAbsent(input.key(), any -> new Vehicle());
            vehicle.admission = vehicle.admission.next(input.payload(), nowMs);
            Payload admitted = vehicle.admission.payload();
            if (admitted != null) {
                vehicle.state = timeline.accept(input.key(), vehicle.state, nowMs, admitted, sink);
            }
        } else {
            staged.outputs.forEach(output -> output.accept(sink));
        }
    }

    /**
     * Gives each epoch that is over a minute late the corrections of its own time, however long ago that was. No
     * correction is forgotten then. Call it before the first input.
     */
    public void keepCorrectionsForBacklogs() {
        keepsCorrections = true;
        timeline.useOwnTimeForBacklogs();
    }

    /** The corrections that an epoch received at this time would see. It must be no earlier than the last input. */
    public CorrectionView viewAt(long receivedAtMs) {
        return store.viewAt(receivedAtMs);
    }

    /** Each vehicle as it stands. */
    public List<TimelineState> states() {
        return vehicles.values().stream()
                .map(vehicle -> vehicle.state)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Ends the run at its last input. Later deadlines never fire. */
    public void finish() {
        stage.advanceTo(endMs, new Sink(""));
        advanceVehicles(endMs);
        vehicles.forEach((name, vehicle) -> vehicle.state = timeline.finish(name, vehicle.state, new Sink(name)));
        closeWindows(endMs);
    }

    private void advanceVehicles(long nowMs) {
        vehicles.forEach(
                (name, vehicle) -> vehicle.state = timeline.advanceTo(name, vehicle.state, nowMs, new Sink(name)));
    }

    private void closeWindows(long nowMs) {
        peers.advanceTo(nowMs, results::alert);
        for (;
                windowEndMs <= nowMs && !(windows.isEmpty() && raised.isEmpty());
                windowEndMs += SatelliteReport.WINDOW_MS) {
            Set<Satellite> satellites = new TreeSet<>(windows.keySet());
            satellites.addAll(raised.keySet());
            for (Satellite satellite : satellites) {
                ReportSample sample = windows.remove(satellite);
                FleetMonitor.Window window = sample == null ? null : sample.window();
                raised.compute(
                        satellite, (any, was) -> monitor.close(satellite, windowEndMs, window, was, results::alert));
            }
        }
    }

    private final class Sink implements Timeline.Output, CorrectionStage.Output {
        private final String key;

        Sink(String key) {
            this.key = key;
        }

        @Override
        public void solution(Solution solution) {
            results.solution(solution);
        }

        @Override
        public void alert(Alert alert) {
            results.alert(alert);
        }

        @Override
        public void satelliteReport(SatelliteReport report) {
            windows.computeIfAbsent(report.satellite(), any -> new ReportSample())
                    .add(report);
        }

        @Override
        public void strengthReport(StrengthReport report) {
            peers.add(report);
        }

        @Override
        public void stepped(Positioner.Step step) {
            results.step(step);
        }

        @Override
        public void repeat() {
            results.repeat(key);
        }

        @Override
        public void block(Block block) {
            store.add(block);
        }

        @Override
        public void reject(Cause cause, String reason, byte @Nullable [] bytes) {
            results.reject(key, reason);
        }
    }
}
