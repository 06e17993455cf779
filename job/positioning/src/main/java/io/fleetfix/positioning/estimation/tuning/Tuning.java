package io.fleetfix.positioning.estimation.tuning;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.pow;

import java.util.stream.IntStream;

/**
 * The default profile's numbers that were chosen on recordings. docs/method.md says how.
 *
 * @param floors errors that look exactly like a shift of the position, so that no residual shows them
 */
public record Tuning(
        SignalNoise signals,
        Biases biases,
        Multipath multipath,
        Dynamics dynamics,
        Floors floors,
        Phases phases,
        BaseErrors base,
        Ionosphere ionosphere,
        CodeBiases codeBiases,
        Motion motion,
        Regional regional,
        Orbits orbits,
        Drifts drifts,
        Ranking ranking,
        Fixes fixes,
        Updates updates,
        Learning learning,
        Slips slips,
        Integers integers,
        Rest rest) {
    /** The clocks' common part is all but free at each epoch: not every receiver's code follows its Doppler. */
    public static final Tuning DEFAULT = new Tuning(
            new SignalNoise(0.17, 0.06, 0.004, 0.003, 4.0 / 3, 0.35),
            new Biases(0.8, 0.15, 0.25),
            new Multipath(0.27, 40, 10, 0.5, 0.3),
            new Dynamics(2, 0.03, 0.3, 100, 1e-4, 3e-4),
            new Floors(0.7, 0.15),
            new Phases(0.0008, 0.0025, 4.5, 11, 0.38, 0.35, 155, 100),
            new BaseErrors(1.5e-6, 1000, 6e-8, 4e-7, 4e-5, 0.002, 0.0005, 0.005, 0.012),
            new Ionosphere(0.02, 2e-5, 0.6, 0.5),
            new CodeBiases(0.4, 0.04, 0.12, 45),
            new Motion(0.02, 0.02, 10, 0.3, 0.03, 1),
            new Regional(0.3, 0.005, 0.0003, 200, 0.012, 0.0012),
            Orbits.DEFAULT,
            Drifts.DEFAULT,
            Ranking.DEFAULT,
            Fixes.DEFAULT,
            Updates.DEFAULT,
            Learning.DEFAULT,
            Slips.DEFAULT,
            Integers.DEFAULT,
            Rest.DEFAULT);

    /**
     * White noise, for a clear signal overhead.
     *
     * @param phaseChangeM of the carrier phase's change between two epochs
     * @param phaseDriftMPerS how satellite clocks and the ionosphere drift against their models
     * @param dopplerExponent a reflection spoils the Doppler faster than the signal's power falls, by this power
     * @param elevationShare the share of a code's variance that grows as 1 / sin(elevation)
     */
    public record SignalNoise(
            double codeM,
            double dopplerMPerS,
            double phaseChangeM,
            double phaseDriftMPerS,
            double dopplerExponent,
            double elevationShare) {}

    /**
     * Code errors that last.
     *
     * @param receiverM each receiver distorts each satellite's code in its own way
     * @param differentialM what is left of that against a base
     * @param ionosphereShare the share of the ionosphere model's error that a tilted plane does not describe
     */
    public record Biases(double receiverM, double differentialM, double ionosphereShare) {}

    /**
     * A code's multipath.
     *
     * @param correlationS it renews itself in this time at rest
     * @param correlationM or over this distance
     * @param skew a reflected range is only ever too long; this is how much that counts where multipath is all of the error
     * @param lastingShare the share of its variance that stays: the vehicle's own roof, and a long street's walls
     */
    public record Multipath(double sigmaM, double correlationS, double correlationM, double skew, double lastingShare) {
        /** The correlation of the error across this time. */
        public double correlation(double elapsedS, double speedMPerS) {
            return exp(-elapsedS * (1 / correlationS + speedMPerS / correlationM));
        }
    }

    /**
     * Power spectral densities of the process noise.
     *
     * @param clockM2PerS what all clocks share beyond the drift
     * @param offsetM2PerS each clock's own
     * @param creepM2PerS how a track made of phase changes wanders, because clocks and atmosphere drift steadily
     */
    public record Dynamics(
            double horizontalJerkM2PerS5,
            double verticalJerkM2PerS5,
            double driftM2PerS3,
            double clockM2PerS,
            double offsetM2PerS,
            double creepM2PerS) {}

    /**
     * The least sigma of each horizontal axis. The vertical one is twice as large.
     *
     * @param globalM without a base: the shape of the ionosphere, and the receiver's code biases
     * @param differentialM with one: the base's own multipath and survey
     */
    public record Floors(double globalM, double differentialM) {}

    /**
     * One receiver's carrier phase.
     *
     * @param trackingM the noise of a clear signal; its variance grows as the signal's power falls
     * @param multipathM overhead
     * @param fadeDb a signal that is weaker than the receiver's clear ones by more than this has been partly blocked. What is
     *     reflected or bent then grows against it as its power falls
     * @param horizonDb how much weaker a signal is taken to be at the horizon than overhead, where its strength is not used
     * @param lastingShare of a phase's whole variance, the part that lasts even while the vehicle moves
     * @param standingShare the further part that lasts while it stands
     * @param lastingS the correlation time of what lasts
     * @param standingS at rest it also renews itself in this time, as the satellites move past near walls
     */
    public record Phases(
            double trackingM,
            double multipathM,
            double fadeDb,
            double horizonDb,
            double lastingShare,
            double standingShare,
            double lastingS,
            double standingS) {
        private static final double CLEAR_DB_HZ = 45;
        private static final double MAX_GAIN_DB = 3;

        /** By whole decibels: a clear signal's power over that of this strength. */
        private static final double[] WEAKNESS = IntStream.range(0, 64)
                .mapToDouble(dbHz -> pow(10, max(CLEAR_DB_HZ - dbHz, -MAX_GAIN_DB) / 10))
                .toArray();

        /** The last is how much weaker it is than the receiver's clear signals. For a strength that is NaN, an open sky's stands in. */
        public double varianceM2(double cn0DbHz, double sinElevation, double weakerDb) {
            double dbHz = Double.isNaN(cn0DbHz) ? 42 + 8 * sinElevation : cn0DbHz;
            double fadedDb = (Double.isNaN(weakerDb) ? horizonDb * (1 - sinElevation) : weakerDb) - fadeDb;
            return square(trackingM) * weakness(dbHz) + square(multipathM) * weakness(CLEAR_DB_HZ - max(0, fadedDb));
        }

        private static double weakness(double dbHz) {
            return WEAKNESS[(int) max(0, min(WEAKNESS.length - 1, rint(dbHz)))];
        }
    }

    /**
     * What a base's phases miss at the vehicle.
     *
     * @param ionospherePerM the vertical delay on L1, for each metre between the two. Each vehicle learns its own from here
     * @param leastBaselineM two receivers' bands differ by as much as the ionosphere does over this distance
     * @param rangePerM what orbits and uneven air leave in a range overhead, for each metre between the two
     * @param tropospherePerM the zenith delay, likewise
     * @param tropospherePerRiseM and for each metre of height between them: the model's water vapour can be wrong by half
     * @param clockMPerRootS how a satellite's clock wanders after the base's epoch
     * @param driftMPerS how fast orbits and atmosphere drift against their models
     * @param networkIonosphereM a virtual base stands beside the vehicle, but its network's stations do not. This is what
     *     they leave of the vertical delay on L1
     * @param networkRangeM and of a range overhead
     */
    public record BaseErrors(
            double ionospherePerM,
            double leastBaselineM,
            double rangePerM,
            double tropospherePerM,
            double tropospherePerRiseM,
            double clockMPerRootS,
            double driftMPerS,
            double networkIonosphereM,
            double networkRangeM) {}

    /**
     * The ionosphere where no provider corrects it. All are for a vertical ray on L1.
     *
     * @param walkMPerRootS how freely a slant delay moves
     * @param unrestM2PerS how far it first strays from its trend. Each satellite learns its own from here
     * @param roughShare of a model's error, the part that a tilted plane does not describe
     * @param tilt how much that plane's error changes on the way to a pierce point near the horizon, over the vertical error
     */
    public record Ionosphere(double walkMPerRootS, double unrestM2PerS, double roughShare, double tilt) {}

    /**
     * The code errors that the carrier filter must not average out.
     *
     * @param receiverM each receiver distorts each satellite's code in its own way, for as long as it tracks it
     * @param galileoM Galileo's codes are far less distorted, and even its broadcast group delays are this good
     * @param multipathShare of a code's multipath variance, the part that lasts for most of a pass
     * @param correlationS against a base or a regional service, the codes' joint error renews itself in this time
     */
    public record CodeBiases(double receiverM, double galileoM, double multipathShare, double correlationS) {}

    /**
     * How far the carrier filter believes what it knows of the way.
     *
     * @param displacementMPerRootS is added to the error of the code filter's displacement
     * @param lastFixM the least sigma of the last fixed position. Its phases are mostly still there, and must not count twice
     * @param speedErrorS for how long an error of the code filter's speed lasts
     * @param movingMPerS at this speed an antenna passes through the pattern of its reflections within a second
     * @param sameFrameM how far two providers in one frame put a position apart
     * @param otherFrameM a national datum is a metre or two from the satellites' frame
     */
    public record Motion(
            double displacementMPerRootS,
            double lastFixM,
            double speedErrorS,
            double movingMPerS,
            double sameFrameM,
            double otherFrameM) {}

    /**
     * What a regional service leaves. Each vehicle learns from here how good its slant delays are.
     *
     * @param statedShare the sigma of a slant delay, as a share of the stated quality, which is a bound and not a sigma
     * @param leastIonosphereM and at the least, overhead
     * @param ionosphereMPerS how fast a delay goes out of date
     * @param correlationS its errors are those of the network's stations, and renew themselves in this time
     * @param rangeM what orbits, clocks and phase biases leave in a range overhead
     * @param walkMPerRootS how fast that changes
     */
    public record Regional(
            double statedShare,
            double leastIonosphereM,
            double ionosphereMPerS,
            double correlationS,
            double rangeM,
            double walkMPerRootS) {}
}
