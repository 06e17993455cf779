package io.fleetfix.analysis.simulation;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.log;
import static java.lang.StrictMath.sin;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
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
    private static final double MULTIPATH_KEPT = 0.9;
    private static final double REFLECTION_CHANCE = 0.02;
    private static final double TOWERS_SIN_MASK = 0.84;
    private static final double NEPERS_PER_DB = log(10) / 20;

    /** A receiver steps its clock by a millisecond to stay near GPS time. */
    private static final double CLOCK_STEP_M = SPEED_OF_LIGHT_M_PER_S / 1000;

    final String name;
    private final LocalFrame centre;
    private final long startGpsNs;
    private final RandomGenerator random;
    private final double turnRadPerS;
    private final double driftMPerS;
    private final @Nullable Channel[] channels = new Channel[Satellite.COUNT];

    private boolean towers;
    private boolean tunnel;
    private @Nullable SimulatedImu imu;
    private long sampledGpsNs;

    /** One signal's slowly changing errors, and the same satellite's next signal. */
    private static final class Channel {
        private double multipathM;
        private double reflectionM;
        private double lockTimeS;
        private @Nullable Channel next;
    }

    private record Truth(double rangeM, double rateMPerS, double ionosphereL1M, double sinElevation, double faultM) {}

    SimulatedVehicle(String name, LocalFrame centre, long startGpsNs, long seed) {
        this.name = name;
        this.centre = centre;
        this.startGpsNs = startGpsNs;
        random = new SplittableRandom(seed);
        turnRadPerS = (8 + 6 * random.nextDouble()) / LOOP_M;
        driftMPerS = 60 * random.nextGaussian();
    }

    void obstruct(boolean byTowers, boolean byTunnel) {
        towers = byTowers;
        tunnel = byTunnel;
    }

    void fitImu(long seed) {
        imu = new SimulatedImu(seed);
        sampledGpsNs = startGpsNs;
    }

    /** Those since the last call; none without an IMU. */
    List<ImuSample> samplesUntil(long gpsNs) {
        List<ImuSample> samples = new ArrayList<>();
        for (; imu != null && sampledGpsNs <= gpsNs; sampledGpsNs += SimulatedImu.INTERVAL_NS) {
            double angle = turnRadPerS * GpsTime.seconds(sampledGpsNs - startGpsNs);
            Vector3 velocity = new Vector3(cos(angle), cos(2 * angle), 0).times(LOOP_M * turnRadPerS);
            Vector3 acceleration =
                    new Vector3(sin(angle), 2 * sin(2 * angle), 0).times(-LOOP_M * turnRadPerS * turnRadPerS);
            samples.add(imu.sample(sampledGpsNs, centre.place(), velocity, acceleration));
        }
        return samples;
    }

    Vector3 positionEcefM(long gpsNs) {
        double angle = turnRadPerS * GpsTime.seconds(gpsNs - startGpsNs);
        return centre.positionEcefM(new Vector3(sin(angle), sin(2 * angle) / 2, 0).times(LOOP_M));
    }

    /** Call in order. Multipath and reflections change from call to call, at a pace that suits one epoch a second. */
    Epoch observe(long gpsNs, List<Pass> passes, VtecHarmonics ionosphere) {
        LocalFrame here = LocalFrame.at(positionEcefM(gpsNs));
        Vector3 beforeM = positionEcefM(gpsNs - Pass.MOMENT_NS);
        Vector3 afterM = positionEcefM(gpsNs + Pass.MOMENT_NS);
        double clockM = driftMPerS * GpsTime.seconds(gpsNs - startGpsNs) % CLOCK_STEP_M;
        double zenithM = Troposphere.zenithDelayM(here.place(), gpsNs) + 0.04;
        double northM = centre.offsetNedM(here.originEcefM()).x();
        double sinMask = tunnel && northM > 0.8 * LOOP_M ? 1 : towers && northM > 0 ? TOWERS_SIN_MASK : -1;
        List<Observation> observations = new ArrayList<>(2 * passes.size());
        for (Pass pass : passes) {
            Vector3 sightEcef =
                    pass.now().positionEcefM().minus(here.originEcefM()).unit();
            double sinElevation = -here.down().dot(sightEcef);
            if (sinElevation < sinMask) {
                continue;
            }
            Truth truth = new Truth(
                    pass.now().rangeM(here.originEcefM()) + clockM + zenithM * Troposphere.slant(sinElevation),
                    (pass.after().rangeM(afterM) - pass.before().rangeM(beforeM)) / GpsTime.seconds(2 * Pass.MOMENT_NS)
                            + driftMPerS,
                    1.1 * ionosphere.delayM(here, sightEcef, gpsNs),
                    sinElevation,
                    pass.faultM());
            Satellite satellite = pass.source().satellite();
            Channel first = channels[satellite.index()];
            if (first == null) {
                first = new Channel();
                first.next = new Channel();
                channels[satellite.index()] = first;
            }
            List<String> signals = pass.source().shell().signals();
            observations.add(measure(satellite, signals.get(0), first, truth));
            observations.add(measure(satellite, signals.get(1), requireNonNull(first.next), truth));
        }
        return new Epoch(gpsNs + GpsTime.nanos(clockM / SPEED_OF_LIGHT_M_PER_S), observations);
    }

    /** A reflection makes a low signal weak and long for some seconds, and breaks its phase. */
    private Observation measure(Satellite satellite, String signal, Channel channel, Truth truth) {
        if (random.nextDouble() < (channel.reflectionM > 0 ? 0.2 : REFLECTION_CHANCE * (1 - truth.sinElevation()))) {
            channel.reflectionM = channel.reflectionM > 0 ? 0 : 5 + 35 * random.nextDouble();
        }
        boolean reflected = channel.reflectionM > 0;
        double cn0DbHz = 37 + 12 * truth.sinElevation() - (reflected ? 12 : 0);
        double noise = exp((45 - cn0DbHz) * NEPERS_PER_DB);
        channel.multipathM = MULTIPATH_KEPT * channel.multipathM + 0.2 * random.nextGaussian();
        channel.lockTimeS = reflected ? 0 : channel.lockTimeS + 1;
        double frequencyHz = Signals.frequencyHz(satellite.constellation(), Signals.band(signal), 0);
        double wavelengthM = SPEED_OF_LIGHT_M_PER_S / frequencyHz;
        double ionosphereM = truth.ionosphereL1M() * Signals.ionosphereScale(frequencyHz);
        return new Observation(
                satellite,
                signal,
                truth.rangeM()
                        + ionosphereM
                        + truth.faultM()
                        + channel.reflectionM
                        + noise * (channel.multipathM + 0.25 * random.nextGaussian()),
                reflected
                        ? Double.NaN
                        : (truth.rangeM() - ionosphereM + 0.002 * noise * random.nextGaussian()) / wavelengthM,
                -(truth.rateMPerS() + 0.04 * noise * random.nextGaussian()) / wavelengthM,
                cn0DbHz,
                channel.lockTimeS,
                false);
    }
}
