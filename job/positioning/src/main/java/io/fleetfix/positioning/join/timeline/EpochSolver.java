package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.estimation.inertial.ImuOptions;
import io.fleetfix.positioning.estimation.integrity.BaseDoubt;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.config.ImuSettings;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.config.VehicleOverrides;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.result.Solution;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives the step its settings and its corrections. All that it holds can be made again from the settings. */
final class EpochSolver {
    /** Vehicles with the same settings share a positioner, and its caches of orbits. */
    private static final int MAX_POSITIONERS = 256;

    private static final int MAX_TUNINGS = 16_384;

    /** An epoch that took longer than this to arrive was not sent at once. */
    private static final long TIMELY_MS = 60_000;

    /** Epochs this far apart are slow. Just under 5 s, for tags that jitter. */
    private static final long SLOW_NS = 4900 * NS_PER_MS;

    /** A base's epoch may be received this long after a vehicle's of the same time. */
    private static final long BASE_LATER_MS = 1000;

    private final Settings settings;
    private final CorrectionStore store;
    private final Function<Settings, Positioner> factory;
    private final Positioner common;
    private final ImuSettings imus;
    private final Map<Settings, Positioner> positioners = new HashMap<>();
    private final Map<List<String>, Tuning> tunings = new HashMap<>();
    private final boolean explain;
    private final long skyEveryNs;
    private boolean ownTime;

    /** What one vehicle's epochs are solved with. */
    record Tuning(String vehicle, Positioner positioner, ImuOptions imu) {}

    EpochSolver(Settings settings, Function<Settings, Positioner> factory, CorrectionStore store) {
        this.settings = settings;
        this.store = store;
        this.factory = factory;
        common = factory.apply(settings);
        imus = new ImuSettings(settings.values());
        explain = settings.get(Settings.EXPLAIN);
        skyEveryNs = settings.millis(Settings.SKY_EVERY) * NS_PER_MS;
    }

    void useOwnTimeForBacklogs() {
        ownTime = true;
    }

    Tuning tuning(String vehicle, String overrides) {
        if (overrides.isEmpty()) {
            return new Tuning(vehicle, common, imus.of(vehicle));
        }
        if (tunings.size() >= MAX_TUNINGS || positioners.size() >= MAX_POSITIONERS) {
            tunings.clear();
            positioners.clear();
        }
        return tunings.computeIfAbsent(List.of(vehicle, overrides), any -> {
            Settings own = VehicleOverrides.applied(settings, vehicle, overrides);
            Positioner positioner = positioners.computeIfAbsent(VehicleOverrides.withoutImu(own), factory);
            return new Tuning(vehicle, positioner, new ImuSettings(own.values()).of(vehicle));
        });
    }

    /**
     * Solves an epoch with the corrections of the time at which it came, however long it has waited since. If the work
     * fails, the epoch gets a reject and no position, and the filter starts again.
     */
    Positioner.Step solve(Tuning tuning, VehicleState state, DueEpoch due, Rejects rejects) {
        return solve(tuning, state, due, null, rejects);
    }

    /** The same with other corrections than the store's, unless they are null. */
    Positioner.Step solve(
            Tuning tuning, VehicleState state, DueEpoch due, @Nullable CorrectionView others, Rejects rejects) {
        Epoch epoch = due.epoch();
        try {
            boolean explained = explain
                    || isSkyDue(tuning.vehicle(), epoch.gpsNs(), due.last().gpsNs());
            Positioner.Step step = tuning.positioner()
                    .step(
                            tuning.vehicle(),
                            state,
                            epoch,
                            due.imu(),
                            others != null ? others : store.viewAt(viewMs(due)),
                            explained);
            if (step.carrierFailure() != null) {
                rejects.reject(
                        Rejects.Cause.FAILED,
                        "the carrier filter failed and starts afresh, so this position is from code: "
                                + step.carrierFailure(),
                        null);
            }
            return step;
        } catch (RuntimeException unforeseen) {
            // Thrown on, it would come again after every restart, and stop the whole fleet for one record.
            rejects.reject(Rejects.Cause.FAILED, "the epoch could not be solved: " + unforeseen, null);
            VehicleState reset = new VehicleState(null, state.monitor(), List.of(), null, null, null, BaseDoubt.NONE);
            return new Positioner.Step(reset, noPosition(tuning.vehicle(), epoch), List.of(), List.of(), null, null);
        }
    }

    /**
     * Null if the epoch should be solved at once. It is held if vehicle and base are both slow. A fast vehicle carries
     * its fix from one base epoch to the next, but a slow one would only ever meet the base's previous epoch.
     */
    @Nullable
    HeldEpoch holdForBase(VehicleState state, DueEpoch due) {
        long gpsNs = due.epoch().gpsNs();
        boolean slow = due.last().gpsNs() != 0 && gpsNs - due.last().gpsNs() >= SLOW_NS;
        // Before the first position, any base will do.
        if (!slow
                || !hasOldBase(
                        state.filter() == null ? Vector3.ZERO : state.filter().positionEcefM(), due)) {
            return null;
        }
        return new HeldEpoch(
                due.epoch(), due.receivedAtMs() + settings.millis(Settings.LAG) + BASE_LATER_MS, due.last());
    }

    private boolean hasOldBase(Vector3 placeEcefM, DueEpoch due) {
        long gpsNs = due.epoch().gpsNs();
        Iterator<CorrectionView.Base> bases = store.viewAt(viewMs(due)).bases(placeEcefM, gpsNs);
        return bases.hasNext() && gpsNs - bases.next().lines().gpsNs() >= SLOW_NS;
    }

    private static Solution noPosition(String vehicle, Epoch epoch) {
        int seen = (int) epoch.observations().stream()
                .map(Observation::satellite)
                .distinct()
                .count();
        return Solution.none(vehicle, epoch.gpsNs(), seen, List.of());
    }

    CorrectionView viewOf(List<Block> blocks) {
        return CorrectionStore.viewOf(settings, blocks);
    }

    static boolean isTimely(DueEpoch due) {
        return GpsTime.ofUnixMs(due.receivedAtMs()) - due.epoch().gpsNs() <= TIMELY_MS * NS_PER_MS;
    }

    /** The time of the newest GPS ephemeris that a record received now can see; 0 if there is none. */
    long newestEphemerisGpsNs(long nowMs) {
        return store.newestEphemerisGpsNs(store.needsUntilMs(nowMs), nowMs);
    }

    /** Whether the corrections that a record received now can see hold this ephemeris. */
    boolean isPooled(Ephemeris ephemeris, long nowMs) {
        return store.confirms(ephemeris, nowMs);
    }

    int glonassChannel(Satellite satellite, long nowMs) {
        return store.glonassChannel(satellite, store.needsUntilMs(nowMs), nowMs);
    }

    /** At its own time, an epoch sees what had been received by then, with no lag. */
    private long viewMs(DueEpoch due) {
        if (!ownTime || isTimely(due)) {
            return due.receivedAtMs();
        }
        return min(due.receivedAtMs(), GpsTime.toUnixMs(due.epoch().gpsNs()) + settings.millis(Settings.LAG));
    }

    /** Each vehicle has its own moment, so that a fleet's do not all fall into one second. */
    private boolean isSkyDue(String vehicle, long gpsNs, long lastGpsNs) {
        long shiftNs = vehicle.hashCode() * NS_PER_S;
        return skyEveryNs > 0
                && Math.floorDiv(gpsNs + shiftNs, skyEveryNs) != Math.floorDiv(lastGpsNs + shiftNs, skyEveryNs);
    }
}
