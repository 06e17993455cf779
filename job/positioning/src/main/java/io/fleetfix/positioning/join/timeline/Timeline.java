package io.fleetfix.positioning.join.timeline;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNullElse;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The rules for one vehicle's records and deadlines. One instance serves any number of vehicles, on one thread. The
 * caller gives records in order, each once the store is complete up to {@link CorrectionStore#needsUntilMs}.
 */
public final class Timeline {
    /** A vehicle that has sent nothing for this long keeps only its solved spans and its settings. */
    private static final long DORMANT_AFTER_MS = 86_400_000L;

    private static final long PRUNE_EVERY_MS = 3_600_000L;

    private final EpochSolver solver;
    private final long silenceMs;

    /** Where a vehicle's results go. */
    public interface Output extends Rejects {
        void solution(Solution solution);

        void alert(Alert alert);

        void satelliteReport(SatelliteReport report);

        /** Only what runs a whole fleet has a use for it. */
        default void strengthReport(StrengthReport report) {}

        /** Comes just before the solution that it gave. */
        default void stepped(Positioner.Step step) {}

        /** An epoch that has a solution already was sent again, and dropped. */
        default void repeat() {}
    }

    public Timeline(Settings settings, CorrectionStore store) {
        this(settings, Positioners::of, store);
    }

    public Timeline(Settings settings, Function<Settings, Positioner> positioners, CorrectionStore store) {
        solver = new EpochSolver(settings, positioners, store);
        silenceMs = settings.millis(Settings.SILENCE);
    }

    /** From now on, an epoch that is over a minute late sees the store as it was at the epoch's own time. */
    public void useOwnTimeForBacklogs() {
        solver.useOwnTimeForBacklogs();
    }

    public long nextDeadlineMs(TimelineState state) {
        if (!state.dormant()) {
            return min(LiveUpload.deadlineMs(state, silenceMs), state.lastMs() + DORMANT_AFTER_MS);
        }
        boolean settingsAlone =
                !state.overrides().isEmpty() && state.spans().spans().isEmpty();
        return settingsAlone ? Long.MAX_VALUE : state.lastMs() + SolvedSpans.KEEP_MS;
    }

    /** Fires the deadlines up to this time, each at its own. Null means that the vehicle is forgotten. */
    public @Nullable TimelineState advanceTo(String vehicle, @Nullable TimelineState state, long nowMs, Output out) {
        while (state != null) {
            long deadlineMs = nextDeadlineMs(state);
            if (deadlineMs > nowMs || deadlineMs == Long.MAX_VALUE) {
                break;
            }
            state = fire(vehicle, state, deadlineMs, out);
        }
        return state;
    }

    /** Null means that the vehicle is forgotten. */
    public @Nullable TimelineState accept(
            String vehicle, @Nullable TimelineState state, long receivedAtMs, Payload payload, Output out) {
        if (payload instanceof VehicleSnapshot snapshot) {
            return snapshot.timeline();
        }
        TimelineState before = requireNonNullElse(advanceTo(vehicle, state, receivedAtMs - 1, out), TimelineState.NEW);
        long nowMs = max(before.lastMs(), receivedAtMs);
        if (payload instanceof Payload.Forget) {
            clearAlerts(vehicle, before, "The vehicle has been erased", nowMs, out);
            out.strengthReport(StrengthReport.erasing(vehicle, nowMs));
            return null;
        }
        LiveUpload live = begin(vehicle, before, nowMs, out);
        String overrides = before.overrides();
        if (payload instanceof Payload.Bytes piece) {
            live.feed(piece.bytes(), nowMs, () -> solver.newestEphemerisGpsNs(nowMs));
        } else if (payload instanceof Payload.Upload upload) {
            live.corrections("", upload.navigation());
            if (upload.epoch() != null) {
                live.epoch(Station.UNKNOWN, upload.epoch());
            }
        } else if (payload instanceof Payload.Imu batch) {
            live.samples(batch);
        } else if (payload instanceof Payload.LogPiece piece) {
            live.log(piece, List.of());
        } else if (payload instanceof Payload.CorrectedPiece corrected) {
            live.log(corrected.piece(), corrected.corrections());
        } else if (payload instanceof Payload.VehicleSettings settings) {
            overrides = settings.text().strip();
        } else if (payload instanceof Payload.Unusable unusable) {
            live.reject(unusable.cause(), unusable.reason(), null);
        } else {
            live.reject(Rejects.Cause.INVALID, "corrections on the observations topic", null);
        }
        return live.state(nowMs, overrides);
    }

    /** Solves an epoch that waits for a base, when the input has ended before its deadline. */
    public @Nullable TimelineState finish(String vehicle, @Nullable TimelineState state, Output out) {
        if (state == null || state.held() == null) {
            return state;
        }
        LiveUpload live = begin(vehicle, state, state.lastMs(), out);
        live.endInput();
        return live.state(state.lastMs(), state.overrides());
    }

    private @Nullable TimelineState fire(String vehicle, TimelineState state, long nowMs, Output out) {
        if (state.dormant()) {
            return state.overrides().isEmpty()
                    ? null
                    : TimelineState.dormant(
                            state.cadence(), state.lastMs(), state.spans().prunedAt(Long.MAX_VALUE), state.overrides());
        }
        if (nowMs >= state.lastMs() + DORMANT_AFTER_MS) {
            clearAlerts(vehicle, state, "The vehicle has sent nothing for a day", nowMs, out);
            return TimelineState.dormant(state.cadence(), state.lastMs(), state.spans(), state.overrides());
        }
        LiveUpload live = begin(vehicle, state, nowMs, out);
        live.fireDeadlines();
        return live.state(state.lastMs(), state.overrides());
    }

    private static void clearAlerts(String vehicle, TimelineState state, String why, long nowMs, Output out) {
        new AlertLedger(vehicle, state.openAlerts(), out::alert)
                .clearAll(why, state.cadence().vehicleTimeGpsNs(nowMs));
    }

    private LiveUpload begin(String vehicle, TimelineState before, long nowMs, Output out) {
        boolean prunes = nowMs / PRUNE_EVERY_MS != before.lastMs() / PRUNE_EVERY_MS;
        SolvedSpans solved = prunes ? before.spans().prunedAt(nowMs) : before.spans();
        return new LiveUpload(
                new RecordContext(
                        nowMs, before.cadence(), solver, solver.tuning(vehicle, before.overrides()), solved, out),
                before,
                silenceMs);
    }
}
