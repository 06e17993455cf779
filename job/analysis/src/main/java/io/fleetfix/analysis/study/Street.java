package io.fleetfix.analysis.study;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static java.lang.Math.toRadians;
import static java.lang.StrictMath.hypot;
import static java.lang.StrictMath.tan;

import io.fleetfix.analysis.report.Truth;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.run.Input;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Lays a made street over a recorded drive. Walls run along the heading, and hide or reflect the satellites behind
 * them. Phases slip without a flag, and bridges cut off the whole sky. The same seed gives the same street.
 */
public final class Street {
    static final String DESCRIPTION = "Buildings 30 to 150 m long stand on both sides, along the heading. Seen across"
            + " the street, each reaches from 40 to 100 % of the walls' height. Half of the satellites behind a building"
            + " are lost. The others arrive by a reflection, which adds 5 to 50 m to code and phase and takes 3 to 12 dB."
            + " The receiver flags half of the changes of path. Each phase also slips by 1 to 5 cycles, unflagged, about"
            + " every 5 minutes. About every 3 minutes a bridge cuts off all signals for 2 to 8 s.";

    private static final double SLIP_EVERY_S = 300;
    private static final double BRIDGE_EVERY_S = 180;

    /** A wall is not quite parallel to the road, so a reflection's path changes by up to this much for each metre driven. */
    private static final double MAX_PATH_SLOPE = 0.02;

    /** A shorter move is the reference's noise, and shows no heading. */
    private static final double MIN_MOVE_M = 0.5;

    /** The building on one side. {@code tanHeight} is of its elevation, seen straight across the street. */
    private record Building(double endM, double tanHeight) {}

    /** How a satellite behind a building arrives. The extra path is NaN if it does not. */
    private record Shadow(Building building, double fromM, double extraM, double slope, double lossDb) {}

    /** What the street has done to one signal's phase so far. */
    private static final class Lock {
        private int slipCycles;
        private long sinceGpsNs;
        private boolean lost;
        private @Nullable Shadow path;
    }

    private final Truth truth;
    private final double wallsRad;
    private final RandomGenerator random;
    private final Map<Satellite, NavigableMap<Long, Ephemeris>> ephemerides = new HashMap<>();
    private final Map<Satellite, Shadow> shadows = new HashMap<>();
    private final Map<String, Lock> locks = new HashMap<>();

    private Building left = new Building(0, 0);
    private Building right = left;
    private LocalFrame here;
    private Vector3 forwardNed = new Vector3(1, 0, 0);
    private double drivenM;
    private long lastGpsNs;
    private long bridgeEndGpsNs;

    private Street(Truth truth, double wallsDeg, long seed) {
        this.truth = truth;
        wallsRad = toRadians(wallsDeg);
        random = new SplittableRandom(seed);
        here = LocalFrame.at(truth.places().firstEntry().getValue().ecefM());
    }

    /** One vehicle's inputs as they would be in the street. The reference only says where the street runs. */
    public static List<Input> over(List<Input> inputs, Truth truth, double wallsDeg, long seed) {
        Street street = new Street(truth, wallsDeg, seed);
        for (Correction item : Drives.corrections(inputs)) {
            if (item instanceof Ephemeris ephemeris) {
                street.ephemerides
                        .computeIfAbsent(ephemeris.satellite(), any -> new TreeMap<>())
                        .put(ephemeris.gpsNs(), ephemeris);
            }
        }
        return Drives.changingEpochs(inputs, street::observe);
    }

    private Epoch observe(Epoch epoch) {
        long gpsNs = epoch.gpsNs();
        double stepS = lastGpsNs == 0 ? 0 : GpsTime.seconds(gpsNs - lastGpsNs);
        lastGpsNs = gpsNs;
        driveTo(LocalFrame.at(Drives.nearest(truth.places(), gpsNs).ecefM()));
        if (gpsNs >= bridgeEndGpsNs && random.nextDouble() < stepS / BRIDGE_EVERY_S) {
            bridgeEndGpsNs = gpsNs + GpsTime.nanos(random.nextDouble(2, 8));
        }
        List<Observation> seen = new ArrayList<>();
        for (Observation signal : epoch.observations()) {
            NavigableMap<Long, Ephemeris> issues = ephemerides.get(signal.satellite());
            if (issues == null) {
                continue;
            }
            Ephemeris ephemeris = Drives.nearest(issues, gpsNs);
            Shadow shadow = shadow(ephemeris, gpsNs);
            Lock lock = locks.computeIfAbsent(signal.satellite() + signal.signal(), any -> new Lock());
            if (gpsNs < bridgeEndGpsNs || (shadow != null && Double.isNaN(shadow.extraM()))) {
                lock.lost = true;
            } else {
                track(lock, shadow, gpsNs, stepS);
                seen.add(changed(signal, lock, ephemeris.frequencyHz(signal.band()), gpsNs));
            }
        }
        return new Epoch(gpsNs, seen);
    }

    private void driveTo(LocalFrame next) {
        Vector3 moveNedM = here.offsetNedM(next.originEcefM());
        double lengthM = hypot(moveNedM.x(), moveNedM.y());
        if (lengthM >= MIN_MOVE_M) {
            forwardNed = moveNedM.times(1 / lengthM);
            drivenM += lengthM;
            here = next;
        }
        left = drivenM < left.endM() ? left : building();
        right = drivenM < right.endM() ? right : building();
    }

    private Building building() {
        return new Building(drivenM + random.nextDouble(30, 150), tan(wallsRad * random.nextDouble(0.4, 1)));
    }

    /** Null for a satellite in the open. A wall hides what rises less than its height, measured across the street. */
    private @Nullable Shadow shadow(Ephemeris ephemeris, long gpsNs) {
        Vector3 sightNed = here.offsetNedM(ephemeris.at(gpsNs).positionEcefM());
        double rightwards = forwardNed.cross(sightNed).z();
        Building building = rightwards > 0 ? right : left;
        if (-sightNed.z() >= building.tanHeight() * abs(rightwards)) {
            return null;
        }
        Shadow shadow = shadows.get(ephemeris.satellite());
        if (shadow == null || !shadow.building().equals(building)) {
            shadow = new Shadow(
                    building,
                    drivenM,
                    random.nextBoolean() ? Double.NaN : random.nextDouble(5, 50),
                    random.nextDouble(-MAX_PATH_SLOPE, MAX_PATH_SLOPE),
                    random.nextDouble(3, 12));
            shadows.put(ephemeris.satellite(), shadow);
        }
        return shadow;
    }

    private void track(Lock lock, @Nullable Shadow path, long gpsNs, double stepS) {
        boolean newPath = !Objects.equals(path, lock.path);
        if (lock.lost || (newPath && random.nextBoolean())) {
            lock.slipCycles = random.nextInt(-100, 101);
            lock.sinceGpsNs = gpsNs;
        } else if (random.nextDouble() < stepS / SLIP_EVERY_S) {
            lock.slipCycles += (random.nextBoolean() ? 1 : -1) * random.nextInt(1, 6);
        }
        lock.lost = false;
        lock.path = path;
    }

    private Observation changed(Observation signal, Lock lock, double frequencyHz, long gpsNs) {
        Shadow path = lock.path;
        double extraM = path == null ? 0 : path.extraM() + path.slope() * (drivenM - path.fromM());
        double lockedS = GpsTime.seconds(gpsNs - lock.sinceGpsNs);
        boolean unknownLock = Double.isNaN(signal.lockTimeS()) && lock.sinceGpsNs != 0;
        return new Observation(
                signal.satellite(),
                signal.signal(),
                signal.codeM() + extraM,
                signal.phaseCycles() + lock.slipCycles + extraM * frequencyHz / SPEED_OF_LIGHT_M_PER_S,
                signal.dopplerHz(),
                signal.cn0DbHz() - (path == null ? 0 : path.lossDb()),
                unknownLock ? lockedS : min(signal.lockTimeS(), lockedS),
                signal.halfCycle());
    }
}
