package io.fleetfix.simulation;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A car that drives a figure of eight, and its two-frequency receiver. */
final class SimulatedVehicle {
    private static final double LOOP_M = 400;
    private static final double SURGE_RAD_PER_S = 0.3;
    private static final double TOWERS_SIN_MASK = 0.84;

    /** An anti-lock brake's sensor, with 48 teeth. */
    private static final double TICK_M = 0.0413;

    private static final long COUNT_EVERY_NS = 100 * GpsTime.NS_PER_MS;
    private static final long BUS_DELAY_NS = 40 * GpsTime.NS_PER_MS;
    private static final double CREEP_PER_M_PER_S2 = 0.005;

    /** A receiver steps its clock by a millisecond to stay near GPS time. */
    private static final double CLOCK_STEP_M = SPEED_OF_LIGHT_M_PER_S / 1000;

    final String name;
    final SimulatedReceiver receiver;
    private final LocalFrame centre;
    private final long startGpsNs;
    private final double turnRadPerS;
    private final double driftMPerS;

    private boolean towers;
    private boolean tunnel;
    private @Nullable SimulatedImu imu;
    private long sampledGpsNs;
    private boolean wheels;
    private double surge;
    private Vector3 travelNedMPerS = Vector3.ZERO;
    private long countedGpsNs;
    private double wayM;

    SimulatedVehicle(String name, LocalFrame centre, long startGpsNs, long seed) {
        this.name = name;
        this.centre = centre;
        this.startGpsNs = startGpsNs;
        RandomGenerator random = new SplittableRandom(seed);
        turnRadPerS = (8 + 6 * random.nextDouble()) / LOOP_M;
        driftMPerS = 60 * random.nextGaussian();
        receiver = new SimulatedReceiver(SimulatedReceiver.Site.CAR_ROOF, random, seed);
    }

    void obstruct(boolean byTowers, boolean byTunnel) {
        towers = byTowers;
        tunnel = byTunnel;
    }

    void fitImu(long seed) {
        imu = new SimulatedImu(seed);
        sampledGpsNs = startGpsNs;
    }

    /** Its speed swings by this share. Call it before the drive. */
    void surge(double share) {
        surge = share;
    }

    /** Its whole figure moves at this velocity. Call it before the drive. */
    void travel(Vector3 velocityNedMPerS) {
        travelNedMPerS = velocityNedMPerS;
    }

    private double angleRad(long gpsNs) {
        double t = GpsTime.seconds(gpsNs - startGpsNs);
        return turnRadPerS * (surge == 0 ? t : t + surge * sin(SURGE_RAD_PER_S * t) / SURGE_RAD_PER_S);
    }

    void fitWheels() {
        wheels = true;
        countedGpsNs = startGpsNs;
    }

    /** Whole ticks a second, since the last call. The tyre creeps as it pushes, and the vehicle's bus is late. */
    List<WheelSample> wheelSpeedsUntil(long gpsNs) {
        List<WheelSample> speeds = new ArrayList<>();
        double dt = GpsTime.seconds(COUNT_EVERY_NS);
        for (; wheels && countedGpsNs + COUNT_EVERY_NS <= gpsNs; countedGpsNs += COUNT_EVERY_NS) {
            double fromM = stepM(countedGpsNs - BUS_DELAY_NS - COUNT_EVERY_NS);
            double stepM = stepM(countedGpsNs - BUS_DELAY_NS);
            double ticksBefore = Math.floor(wayM / TICK_M);
            wayM += stepM * (1 + CREEP_PER_M_PER_S2 * (stepM - fromM) / (dt * dt));
            speeds.add(
                    new WheelSample(countedGpsNs + COUNT_EVERY_NS / 2, (Math.floor(wayM / TICK_M) - ticksBefore) / dt));
        }
        return speeds;
    }

    private double stepM(long fromGpsNs) {
        return positionEcefM(fromGpsNs + COUNT_EVERY_NS)
                .minus(positionEcefM(fromGpsNs))
                .norm();
    }

    /** Those since the last call; none without an IMU. */
    List<ImuSample> samplesUntil(long gpsNs) {
        List<ImuSample> samples = new ArrayList<>();
        for (; imu != null && sampledGpsNs <= gpsNs; sampledGpsNs += SimulatedImu.INTERVAL_NS) {
            double angle = angleRad(sampledGpsNs);
            double phase = SURGE_RAD_PER_S * GpsTime.seconds(sampledGpsNs - startGpsNs);
            double rate = turnRadPerS * (1 + surge * cos(phase));
            Vector3 tangent = new Vector3(cos(angle), cos(2 * angle), 0);
            Vector3 velocity = tangent.times(LOOP_M * rate).plus(travelNedMPerS);
            Vector3 acceleration = new Vector3(sin(angle), 2 * sin(2 * angle), 0)
                    .times(-LOOP_M * rate * rate)
                    .minus(tangent.times(LOOP_M * turnRadPerS * surge * SURGE_RAD_PER_S * sin(phase)));
            samples.add(imu.sample(sampledGpsNs, centre.place(), velocity, acceleration));
        }
        return samples;
    }

    Vector3 positionEcefM(long gpsNs) {
        double angle = angleRad(gpsNs);
        return centre.positionEcefM(new Vector3(sin(angle), sin(2 * angle) / 2, 0)
                .times(LOOP_M)
                .plus(travelNedMPerS.times(GpsTime.seconds(gpsNs - startGpsNs))));
    }

    /** Call in order. */
    Epoch observe(long gpsNs, Heavens heavens) {
        LocalFrame here = LocalFrame.at(positionEcefM(gpsNs));
        double clockM = driftMPerS * GpsTime.seconds(gpsNs - startGpsNs) % CLOCK_STEP_M;
        double northM = centre.offsetNedM(here.originEcefM()).x();
        double sinMask = tunnel && northM > 0.8 * LOOP_M ? 1 : towers && northM > 0 ? TOWERS_SIN_MASK : -1;
        Antenna antenna = new Antenna(
                here,
                positionEcefM(gpsNs - Pass.MOMENT_NS),
                positionEcefM(gpsNs + Pass.MOMENT_NS),
                clockM,
                driftMPerS,
                sinMask);
        return new Epoch(
                gpsNs + GpsTime.nanos(clockM / SPEED_OF_LIGHT_M_PER_S),
                receiver.measure(gpsNs, antenna.arrivals(gpsNs, heavens)));
    }
}
