package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.base.AntennaStep;
import io.fleetfix.positioning.estimation.base.BaseFitter;
import io.fleetfix.positioning.estimation.base.BaseTrack;
import io.fleetfix.positioning.estimation.base.PhaseArc;
import io.fleetfix.positioning.estimation.base.PhaseTracker;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BaseOffset;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.result.Alert;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns one source's base epochs into what vehicles get, with what they must allow for its position. */
public final class BaseStation {
    /** The fits change slowly. Sending each would only fill the broadcast state. */
    private static final long LINES_EVERY_NS = 4900 * NS_PER_MS;

    /** One fit in this time is kept for the backlog window. */
    private static final long LASTING_EVERY_NS = 60 * NS_PER_S;

    /** A receiver's tag can lie this far before the whole second that it stands for. */
    private static final long EARLY_TAG_NS = 30 * NS_PER_MS;

    /** Some stations round or average their position anew for each message. So small a change is held back. */
    private static final double JITTER_M = 0.03;

    /** It is taken once it has stayed the same for this long. */
    private static final long SETTLED_NS = 60 * NS_PER_S;

    /** A new stream needs some time for its position and for ephemerides. */
    private static final long IDLE_MS = 60_000;

    private final String source;
    private final BaseFitter fitter;
    private final @Nullable PhaseTracker tracker;
    private final Surveyor surveyor;
    private final BaseWatch watch;
    private final BaseAlerts standing;
    private List<BaseTrack> tracks;
    private long sentLinesGpsNs;
    private long station;
    private List<PhaseArc> arcs;
    private long sentPhasesGpsNs;
    private long idleSinceMs;
    private @Nullable Vector3 antennaEcefM;
    private @Nullable Restated restated;

    /**
     * What is remembered of a station beside its line fits.
     *
     * @param station as {@link BaseEpoch#station()}; 0 before the first epoch
     * @param idleSinceMs since when its epochs have given no corrections; 0 while they do
     * @param antennaEcefM the position that its last epoch was taken with
     * @param contradictedGpsNs since when its survey has contradicted that; 0 while it does not
     */
    public record StationState(
            long station,
            List<PhaseArc> arcs,
            long sentPhasesGpsNs,
            BaseAlerts.@Nullable Misplacement misplacement,
            long idleSinceMs,
            @Nullable Vector3 antennaEcefM,
            @Nullable Restated restated,
            BaseWatch.@Nullable WatchState watch,
            long contradictedGpsNs,
            BaseAlerts.@Nullable Notice notice) {
        static final StationState NEW = new StationState(0, List.of(), 0, null, 0, null, null, null, 0, null);
    }

    /** A stated position that is held back as jitter, and since when it has been the same. */
    public record Restated(Vector3 ecefM, long sinceGpsNs) {}

    BaseStation(SourceState state, OrbitCache orbits, boolean withPhases, Surveyor surveyor) {
        source = state.name();
        fitter = new BaseFitter(orbits);
        tracker = withPhases ? new PhaseTracker(orbits) : null;
        this.surveyor = surveyor;
        watch = new BaseWatch(source, surveyor, state.station().watch());
        standing = new BaseAlerts(source, surveyor, state.station());
        tracks = state.tracks();
        sentLinesGpsNs = state.sentBaseGpsNs();
        station = state.station().station();
        arcs = state.station().arcs();
        sentPhasesGpsNs = state.station().sentPhasesGpsNs();
        restated = state.station().restated();
        idleSinceMs = state.station().idleSinceMs();
        antennaEcefM = state.station().antennaEcefM();
    }

    List<BaseTrack> tracks() {
        return tracks;
    }

    long sentLinesGpsNs() {
        return sentLinesGpsNs;
    }

    StationState state() {
        return new StationState(
                station,
                arcs,
                sentPhasesGpsNs,
                standing.misplacement(),
                idleSinceMs,
                antennaEcefM,
                restated,
                watch.state(),
                standing.contradictedGpsNs(),
                standing.notice());
    }

    /** Takes an epoch that was received at this time. One that is no newer than the last is dropped. */
    void take(BaseEpoch sent, NavigationData navigation, long nowMs, List<Correction> news, Consumer<Alert> alerts) {
        long gpsNs = sent.gpsNs();
        long latestGpsNs = max(gpsNs, GpsTime.ofUnixMs(nowMs)) + Timing.STREAM_AHEAD_NS;
        long fittedGpsNs = 0;
        for (BaseTrack track : tracks) {
            fittedGpsNs = max(fittedGpsNs, track.gpsNs());
        }
        if (fittedGpsNs > latestGpsNs) {
            // It was the base that was ahead, and its right epochs would be taken for repeats.
            restart();
        } else if (fittedGpsNs >= gpsNs) {
            return;
        }
        BaseEpoch base = withoutJitter(sent);
        PhaseTracker.Result tracked = tracker == null ? null : tracker.track(arcs, base, navigation);
        BaseWatch.Event event = watch.take(
                base,
                antennaEcefM == null ? base.antennaEcefM() : antennaEcefM,
                tracked == null ? AntennaStep.UNKNOWN : tracked.step(),
                nowMs);
        if (event == BaseWatch.Event.MENDED || event == BaseWatch.Event.OTHER_STATION) {
            clear(nowMs, "Source " + source + " is now another station, or states another position", alerts);
        }
        if (station != 0 && station != base.station()) {
            restart();
            tracked = tracker == null ? null : tracker.track(arcs, base, navigation);
        }
        station = base.station();
        antennaEcefM = base.antennaEcefM();

        if (tracked != null) {
            arcs = tracked.arcs();
            if (isNewPeriod(gpsNs, sentPhasesGpsNs, NS_PER_S)
                    && tracked.phases().count() > 0) {
                sentPhasesGpsNs = gpsNs;
                news.add(tracked.phases());
            }
        }

        BaseFitter.Fit fit = fitter.fit(tracks, base, navigation);
        tracks = fit.tracks();
        if ((gpsNs - sentLinesGpsNs >= LINES_EVERY_NS || event != BaseWatch.Event.NONE) && fit.hasLines()) {
            standing.judge(watch, surveyor.check(source, base, fit, navigation), base, nowMs, alerts);
            BaseAlerts.Misplacement misplacement = standing.misplacement();
            news.add(BaseLines.of(
                    fit.corrections(),
                    misplacement == null ? Vector3.ZERO : misplacement.offsetNedM(),
                    watch.offset(base, misplacement != null, nowMs),
                    isNewPeriod(gpsNs, sentLinesGpsNs, LASTING_EVERY_NS)));
            sentLinesGpsNs = gpsNs;
        }
    }

    /** Told of a stream's epoch after it was taken. Says once a minute why the epochs give nothing, if they do not. */
    void heard(long gpsNs, boolean placed, long nowMs, Rejects rejects) {
        if (gpsNs - sentLinesGpsNs < LINES_EVERY_NS) {
            idleSinceMs = 0;
        } else if (idleSinceMs == 0) {
            idleSinceMs = nowMs;
        } else if (nowMs - idleSinceMs >= IDLE_MS) {
            idleSinceMs = nowMs;
            rejects.reject(
                    Rejects.Cause.INVALID,
                    "a minute of the base's epochs gave no corrections: "
                            + (placed
                                    ? "no source has sent ephemerides for its satellites"
                                    : "it has not stated its position (RTCM 1005 or 1006)"),
                    null);
        }
    }

    /** Those that its fits were formed with. */
    List<Ephemeris> ephemerides(NavigationData navigation) {
        return tracks.stream()
                .map(track -> navigation.withTime(track.satellite(), track.gpsNs(), track.ephemerisGpsNs()))
                .filter(Objects::nonNull)
                .toList();
    }

    /**
     * Corrections that were formed with one ephemeris are wrong with another. So if any of these has been replaced, the
     * base starts again, and the result is empty lines that take the place of its last.
     */
    List<Correction> withdrawUnlessStanding(List<Ephemeris> used, NavigationData navigation) {
        boolean standing = used.stream().noneMatch(one -> {
            Ephemeris now = navigation.withTime(one.satellite(), one.gpsNs(), one.gpsNs());
            return now != null && Agreement.of(one, now, true) == Agreement.CONTRADICTED;
        });
        if (standing || antennaEcefM == null || sentLinesGpsNs == 0) {
            return List.of();
        }
        BaseLines none = BaseLines.of(
                new BaseCorrections(sentLinesGpsNs, antennaEcefM, List.of()), Vector3.ZERO, BaseOffset.NONE, true);
        restart();
        return List.of(none);
    }

    /** Forgets the fits and the phases' arcs. The next epoch is sent at once. */
    void restart() {
        tracks = List.of();
        arcs = List.of();
        sentLinesGpsNs = 0;
        sentPhasesGpsNs = 0;
    }

    /** Ends its alerts. */
    void clear(long nowMs, String message, Consumer<Alert> alerts) {
        standing.clear(nowMs, message, alerts);
    }

    private BaseEpoch withoutJitter(BaseEpoch sent) {
        Vector3 statedEcefM = sent.antennaEcefM();
        if (antennaEcefM == null
                || statedEcefM.equals(antennaEcefM)
                || statedEcefM.minus(antennaEcefM).norm() > JITTER_M) {
            restated = null;
            return sent;
        }
        if (restated == null || !restated.ecefM().equals(statedEcefM)) {
            restated = new Restated(statedEcefM, sent.gpsNs());
        }
        return sent.gpsNs() - restated.sinceGpsNs() >= SETTLED_NS ? sent : sent.at(antennaEcefM, sent.vouched());
    }

    private static boolean isNewPeriod(long gpsNs, long lastGpsNs, long periodNs) {
        return (gpsNs + EARLY_TAG_NS) / periodNs > (lastGpsNs + EARLY_TAG_NS) / periodNs;
    }
}
