package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.base.BaseFitter;
import io.fleetfix.positioning.estimation.base.BaseTrack;
import io.fleetfix.positioning.estimation.base.PhaseArc;
import io.fleetfix.positioning.estimation.base.PhaseTracker;
import io.fleetfix.positioning.estimation.base.PositionCheck;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns one source's base epochs into what vehicles get, and raises {@code base_position} if they contradict it. */
public final class BaseStation {
    /** The fits change slowly. Sending each would only fill the broadcast state. */
    private static final long LINES_EVERY_NS = 4900 * NS_PER_MS;

    /** One fit in this time is kept for the backlog window. */
    private static final long LASTING_EVERY_NS = 60 * NS_PER_S;

    /** A receiver's tag can lie this far before the whole second that it stands for. */
    private static final long EARLY_TAG_NS = 30 * NS_PER_MS;

    /** A change of ephemerides must not clear the alert. */
    private static final long CLEAR_AFTER_NS = 300 * NS_PER_S;

    /** A new stream needs some time for its position and for ephemerides. */
    private static final long IDLE_MS = 60_000;

    private final String source;
    private final BaseFitter fitter;
    private final @Nullable PhaseTracker tracker;
    private final Function<Vector3, Vector3> frameShiftM;
    private List<BaseTrack> tracks;
    private long sentLinesGpsNs;
    private long station;
    private List<PhaseArc> arcs;
    private long sentPhasesGpsNs;
    private @Nullable Misplacement misplacement;
    private long idleSinceMs;
    private @Nullable Vector3 antennaEcefM;

    /**
     * What is remembered of a station beside its line fits.
     *
     * @param station as {@link BaseEpoch#station()}; 0 before the first epoch
     * @param idleSinceMs since when its epochs have given no corrections; 0 while they do
     * @param antennaEcefM as its last epoch stated it
     */
    public record StationState(
            long station,
            List<PhaseArc> arcs,
            long sentPhasesGpsNs,
            @Nullable Misplacement misplacement,
            long idleSinceMs,
            @Nullable Vector3 antennaEcefM) {
        static final StationState NEW = new StationState(0, List.of(), 0, null, 0, null);
    }

    /**
     * A raised alert about the stated position.
     *
     * @param confirmedGpsNs the last epoch that still contradicted it
     */
    public record Misplacement(long raisedGpsNs, long confirmedGpsNs, Vector3 offsetNedM) {}

    /** @param frameShiftM at a position: what leads from the source's reference frame into the satellites' */
    BaseStation(SourceState state, OrbitCache orbits, boolean withPhases, Function<Vector3, Vector3> frameShiftM) {
        source = state.name();
        fitter = new BaseFitter(orbits);
        tracker = withPhases ? new PhaseTracker(orbits) : null;
        this.frameShiftM = frameShiftM;
        tracks = state.tracks();
        sentLinesGpsNs = state.sentBaseGpsNs();
        station = state.station().station();
        arcs = state.station().arcs();
        sentPhasesGpsNs = state.station().sentPhasesGpsNs();
        misplacement = state.station().misplacement();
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
        return new StationState(station, arcs, sentPhasesGpsNs, misplacement, idleSinceMs, antennaEcefM);
    }

    /** Takes an epoch that was received at this time. One that is no newer than the last is dropped. */
    void take(BaseEpoch base, NavigationData navigation, long nowMs, List<Correction> news, Consumer<Alert> alerts) {
        long gpsNs = base.gpsNs();
        long latestGpsNs = max(gpsNs, GpsTime.ofUnixMs(nowMs)) + Timing.STREAM_AHEAD_NS;
        if (tracks.stream().anyMatch(track -> track.gpsNs() > latestGpsNs)) {
            // It was the base that was ahead, and its right epochs would be taken for repeats.
            restart();
        }
        if (tracks.stream().anyMatch(track -> track.gpsNs() >= gpsNs)) {
            return;
        }
        if (station != 0 && station != base.station()) {
            restart();
            clear(nowMs, "Source " + source + " is now another station, or states another position", alerts);
        }
        station = base.station();
        antennaEcefM = base.antennaEcefM();

        if (tracker != null) {
            PhaseTracker.Result tracked = tracker.track(arcs, base, navigation);
            arcs = tracked.arcs();
            if (isNewPeriod(gpsNs, sentPhasesGpsNs, NS_PER_S)
                    && tracked.phases().count() > 0) {
                sentPhasesGpsNs = gpsNs;
                news.add(tracked.phases());
            }
        }

        BaseFitter.Fit fit = fitter.fit(tracks, base, navigation);
        tracks = fit.tracks();
        if (gpsNs - sentLinesGpsNs >= LINES_EVERY_NS
                && !fit.corrections().lines().isEmpty()) {
            judge(fit.check(navigation, frameShiftM.apply(base.antennaEcefM())), gpsNs, nowMs, alerts);
            news.add(BaseLines.of(
                    fit.corrections(),
                    misplacement == null ? Vector3.ZERO : misplacement.offsetNedM(),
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
        BaseLines none = BaseLines.of(new BaseCorrections(sentLinesGpsNs, antennaEcefM, List.of()), Vector3.ZERO, true);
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

    /** Ends the alert, if it is up. */
    void clear(long nowMs, String message, Consumer<Alert> alerts) {
        if (misplacement != null) {
            alerts.accept(new Finding(AlertKind.BASE_POSITION, Double.NaN, Double.NaN, message)
                    .ofSource(source, Alert.State.CLEARED, GpsTime.ofUnixMs(nowMs))
                    .raisedAt(misplacement.raisedGpsNs()));
            misplacement = null;
        }
    }

    private void judge(@Nullable PositionCheck check, long gpsNs, long nowMs, Consumer<Alert> alerts) {
        if (check == null) {
            return;
        }
        if (misplacement == null) {
            if (check.contradicts()) {
                misplacement = new Misplacement(GpsTime.ofUnixMs(nowMs), gpsNs, check.offsetNedM());
                alerts.accept(
                        finding(check.offsetNedM()).ofSource(source, Alert.State.RAISED, misplacement.raisedGpsNs()));
            }
        } else if (!check.agrees()) {
            misplacement = new Misplacement(misplacement.raisedGpsNs(), gpsNs, check.offsetNedM());
        } else if (gpsNs - misplacement.confirmedGpsNs() >= CLEAR_AFTER_NS) {
            clear(nowMs, "The measurements of " + source + " agree with its stated position again", alerts);
        }
    }

    private Finding finding(Vector3 offsetNedM) {
        return new Finding(
                AlertKind.BASE_POSITION,
                offsetNedM.norm(),
                Double.NaN,
                String.format(
                        Locale.ROOT,
                        "The measurements of %s put it %.1f m from its stated position: %s, %s and %s."
                                + " Positions from this base are off by as much",
                        source,
                        offsetNedM.norm(),
                        along(offsetNedM.x(), "north", "south"),
                        along(offsetNedM.y(), "east", "west"),
                        along(offsetNedM.z(), "lower", "higher")));
    }

    private static String along(double offsetM, String positive, String negative) {
        return String.format(Locale.ROOT, "%.1f m %s", abs(offsetM), offsetM < 0 ? negative : positive);
    }

    private static boolean isNewPeriod(long gpsNs, long lastGpsNs, long periodNs) {
        return (gpsNs + EARLY_TAG_NS) / periodNs > (lastGpsNs + EARLY_TAG_NS) / periodNs;
    }
}
