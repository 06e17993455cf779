package io.fleetfix.simulation;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.log;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** A two-frequency receiver. It adds noise, multipath, reflections, integer ambiguities and slips to true ranges. */
final class SimulatedReceiver {
    private static final double MULTIPATH_KEPT = 0.9;
    private static final double NEPERS_PER_DB = log(10) / 20;

    /** Receivers start a phase near its code, and RTCM's messages have room for no more than 280 m between them. */
    private static final int MAX_AMBIGUITY_CYCLES = 400;

    /** Small slips are the hard ones to find. */
    private static final int MAX_SLIP_CYCLES = 3;

    /**
     * What the antenna's surroundings do to a signal.
     *
     * @param reflectionChance that a signal at the horizon starts to be reflected, at each epoch
     * @param multipathM the sigma of the step that the code's multipath takes at each epoch
     */
    record Site(double reflectionChance, double multipathM) {
        static final Site CAR_ROOF = new Site(0.02, 0.2);
        static final Site MAST = new Site(0, 0.05);
    }

    /**
     * One satellite's signals as they reach the antenna.
     *
     * @param rangeM with both clocks and the troposphere
     * @param windUpCycles within half a cycle of zero
     */
    record Arrival(
            Pass pass,
            double rangeM,
            double rateMPerS,
            double ionosphereL1M,
            double sinElevation,
            double windUpCycles) {}

    /** One signal's slowly changing errors, and its phase lock. */
    private static final class Channel {
        private double multipathM;
        private double reflectionM;
        private double phaseMultipathM;
        private double windUpCycles;
        private int ambiguityCycles;
        private long lockedGpsNs;
        private long lastPhaseGpsNs = -1;
    }

    private final Site site;
    private final RandomGenerator noise;

    /** Apart from the noise, so that the slip rate changes no code and no Doppler. */
    private final RandomGenerator tracking;

    /** The receiver's own delay of each band's phase. It is no whole number, and is the same for all satellites. */
    private final double[] phaseBiasCycles;

    private final Map<Satellite, List<Channel>> channels = new HashMap<>();
    private double slipsPerHour = Simulation.SLIPS_PER_HOUR;
    private long previousGpsNs;

    SimulatedReceiver(Site site, RandomGenerator noise, long seed) {
        this.site = site;
        this.noise = noise;
        tracking = new SplittableRandom(seed).split();
        phaseBiasCycles = tracking.doubles(10).toArray();
    }

    void slip(double perSignalPerHour) {
        slipsPerHour = perSignalPerHour;
    }

    /** Call in order. Multipath and reflections change from call to call, at a pace that suits one epoch a second. */
    List<Observation> measure(long gpsNs, List<Arrival> arrivals) {
        List<Observation> observations = new ArrayList<>(2 * arrivals.size());
        for (Arrival arrival : arrivals) {
            SimulatedSatellite source = arrival.pass().source();
            List<Channel> own =
                    channels.computeIfAbsent(source.satellite(), any -> List.of(new Channel(), new Channel()));
            for (int k = 0; k < own.size(); k++) {
                observations.add(
                        measure(gpsNs, arrival, source.shell().signals().get(k), own.get(k)));
            }
        }
        previousGpsNs = gpsNs;
        return observations;
    }

    /** A reflection makes a low signal weak and long for some seconds, and breaks its phase. */
    private Observation measure(long gpsNs, Arrival arrival, String signal, Channel channel) {
        double changeChance = channel.reflectionM > 0 ? 0.2 : site.reflectionChance() * (1 - arrival.sinElevation());
        if (noise.nextDouble() < changeChance) {
            channel.reflectionM = channel.reflectionM > 0 ? 0 : 5 + 35 * noise.nextDouble();
        }
        boolean reflected = channel.reflectionM > 0;
        double cn0DbHz = 37 + 12 * arrival.sinElevation() - (reflected ? 12 : 0);
        double scale = exp((45 - cn0DbHz) * NEPERS_PER_DB);
        channel.multipathM = MULTIPATH_KEPT * channel.multipathM + site.multipathM() * noise.nextGaussian();
        Satellite satellite = arrival.pass().source().satellite();
        double frequencyHz = Signals.frequencyHz(satellite.constellation(), Signals.band(signal), 0);
        double wavelengthM = SPEED_OF_LIGHT_M_PER_S / frequencyHz;
        double ionosphereM = arrival.ionosphereL1M() * Signals.ionosphereScale(frequencyHz);
        double codeM = arrival.rangeM()
                + ionosphereM
                + arrival.pass().faultM()
                + channel.reflectionM
                + scale * (channel.multipathM + 0.25 * noise.nextGaussian());
        double phaseCycles = Double.NaN;
        if (!reflected) {
            track(gpsNs, channel);
            channel.windUpCycles = arrival.windUpCycles() + Math.rint(channel.windUpCycles - arrival.windUpCycles());
            double errorM = scale * (channel.phaseMultipathM + 0.002 * noise.nextGaussian());
            phaseCycles = (arrival.rangeM() - ionosphereM + errorM) / wavelengthM
                    + channel.ambiguityCycles
                    + channel.windUpCycles
                    + phaseBiasCycles[Signals.band(signal)]
                    + arrival.pass().source().phaseBiasCycles(signal);
        }
        return new Observation(
                satellite,
                signal,
                codeM,
                phaseCycles,
                -(arrival.rateMPerS() + 0.04 * scale * noise.nextGaussian()) / wavelengthM,
                cn0DbHz,
                reflected ? 0 : GpsTime.seconds(gpsNs - channel.lockedGpsNs),
                false);
    }

    /** After a gap the phase locks anew. Half of the slips restart the lock time; the receiver misses the others. */
    private void track(long gpsNs, Channel channel) {
        if (channel.lastPhaseGpsNs != previousGpsNs) {
            channel.ambiguityCycles = tracking.nextInt(-MAX_AMBIGUITY_CYCLES, MAX_AMBIGUITY_CYCLES + 1);
            channel.lockedGpsNs = gpsNs;
        } else if (tracking.nextDouble() < slipsPerHour * GpsTime.seconds(gpsNs - previousGpsNs) / 3600) {
            channel.ambiguityCycles += (tracking.nextBoolean() ? 1 : -1) * tracking.nextInt(1, MAX_SLIP_CYCLES + 1);
            channel.lockedGpsNs = tracking.nextBoolean() ? gpsNs : channel.lockedGpsNs;
        }
        channel.lastPhaseGpsNs = gpsNs;
        // The phase's multipath is about a two-hundredth of the code's.
        channel.phaseMultipathM =
                MULTIPATH_KEPT * channel.phaseMultipathM + site.multipathM() / 200 * tracking.nextGaussian();
    }
}
