package io.fleetfix.service.fleet;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@link Fleet} remembers of one vehicle. */
final class FleetEntry {
    /** How long a position may take from the antenna to here. Two of the vehicle's own intervals are added. */
    private static final long PATIENCE_MS = 10_000;

    private static final int MAX_SOURCES = 4;

    /** A vehicle that comes back after this long, and two of its intervals, may have been switched off. */
    private static final long SWITCHED_OFF_MS = 20_000;

    /** A new filter's protection level is at its widest within this time of its first position. */
    private static final long FIRST_POSITIONS_MS = 15_000;

    /** Whether the last position still says where the vehicle is. */
    enum Freshness {
        CURRENT,
        /** Positions arrive, but of long ago. */
        BEHIND,
        QUIET
    }

    final String id;
    final Trail trail = new Trail();

    @Nullable
    Solution latest;

    /** The last known place. */
    double latDeg = Double.NaN;

    double lonDeg = Double.NaN;

    /** When the broker took its last solution or alert. */
    long writtenAtMs;

    long solvedAtMs;

    /** The last solution that had a position. */
    @Nullable
    Solution placed;

    long revision;
    Freshness announced = Freshness.CURRENT;

    /** The newest solution of its logs, until it sends live. */
    private @Nullable Solution logged;

    private final Map<String, Long> sourceUsedAtMs = new HashMap<>();
    private List<SignalReport> sky = List.of();
    private long skyTimeMs;
    private long timeMs;

    private long startMs = Long.MAX_VALUE;
    private long startEndsMs;

    FleetEntry(String id) {
        this.id = id;
    }

    void add(Solution solution, long atMs) {
        long epochMs = GpsTime.toUnixMs(solution.gpsNs());
        if (latest == null || epochMs - timeMs > SWITCHED_OFF_MS + 2 * trail.intervalMs()) {
            startMs = epochMs;
            startEndsMs = Long.MAX_VALUE;
        }
        if (solution.hasPosition()) {
            startEndsMs = Math.min(startEndsMs, epochMs + FIRST_POSITIONS_MS);
        }
        latest = solution;
        logged = null;
        timeMs = epochMs;
        solvedAtMs = atMs;
        trail.add(solution);
        // Only some epochs explain their signals. The last such sky stands, until no satellite is in use.
        if (!solution.signals().isEmpty() || solution.satsUsed() == 0) {
            sky = solution.signals();
            skyTimeMs = timeMs;
        }
        if (solution.hasPosition()) {
            placed = solution;
            latDeg = solution.latDeg();
            lonDeg = solution.lonDeg();
        }
        if (!solution.source().isEmpty()) {
            sourceUsedAtMs.put(solution.source(), timeMs);
            if (sourceUsedAtMs.size() > MAX_SOURCES) {
                sourceUsedAtMs.values().remove(Collections.min(sourceUsedAtMs.values()));
            }
        }
    }

    void addLate(Solution solution) {
        if (latest == null && (logged == null || solution.gpsNs() > logged.gpsNs())) {
            logged = solution;
            timeMs = GpsTime.toUnixMs(solution.gpsNs());
            if (solution.hasPosition()) {
                latDeg = solution.latDeg();
                lonDeg = solution.lonDeg();
            }
        }
    }

    /** Live, both the epoch and its arrival must be recent, so a receiver whose clock is ahead gains nothing. */
    Freshness freshness(long wallMs, Views.@Nullable Replay replay) {
        long slackMs = 2 * trail.intervalMs();
        if (replay != null) {
            // The way through the job takes real time, in which a fast replay moves on further.
            boolean recent = replay.timeMs() - timeMs <= PATIENCE_MS * max(1, replay.speed()) + slackMs;
            return recent ? Freshness.CURRENT : Freshness.QUIET;
        }
        if (wallMs - solvedAtMs > PATIENCE_MS + slackMs) {
            return Freshness.QUIET;
        }
        return wallMs - timeMs <= PATIENCE_MS + slackMs
                ? Freshness.CURRENT
                : solvedAtMs - timeMs > PATIENCE_MS ? Freshness.BEHIND : Freshness.QUIET;
    }

    boolean wasStarting(long unixMs) {
        return unixMs >= startMs && unixMs <= startEndsMs;
    }

    boolean tracks(String satellite) {
        return sky.stream().anyMatch(signal -> signal.satellite().equals(satellite));
    }

    boolean usedSince(String source, long unixMs) {
        return sourceUsedAtMs.getOrDefault(source, Long.MIN_VALUE) >= unixMs;
    }

    /** @param alerts those that are up, gravest first */
    Views.Vehicle view(List<Alert> alerts, Freshness freshness) {
        Solution s = latest == null ? logged : latest;
        Mode mode = s == null ? Mode.NONE : s.mode();
        Verdict verdict = logged != null
                ? new Verdict(Views.Status.SILENT, "It has only posted logs")
                : Verdict.of(mode, s != null && s.specMet(), s != null && s.usable(), alerts);
        if (freshness != Freshness.CURRENT) {
            verdict = verdict.outdated(freshness == Freshness.BEHIND);
        }
        return new Views.Vehicle(
                id,
                verdict.status(),
                verdict.reason(),
                mode,
                s == null ? writtenAtMs : timeMs,
                latDeg,
                lonDeg,
                s == null ? Double.NaN : s.hplM(),
                s == null ? Carrier.NONE : s.carrier(),
                s == null ? Double.NaN : s.alongTrackPlM(),
                s == null ? Double.NaN : s.crossTrackPlM());
    }

    Views.Detail detail(Views.Vehicle view, List<Alert> alerts) {
        return new Views.Detail(
                view,
                latest == null ? logged : latest,
                alerts,
                trail.points(),
                sky,
                sky.isEmpty() ? null : skyTimeMs,
                trail.alerts());
    }
}
