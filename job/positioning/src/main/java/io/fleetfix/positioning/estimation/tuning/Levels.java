package io.fleetfix.positioning.estimation.tuning;

import io.fleetfix.positioning.gnss.geo.Matrix3;

/** The priors and sizes that the protection levels rest on. docs/integrity.md gives their sources. */
public final class Levels {
    /** That a satellite's range is faulty where no other is seen to be. Normal errors pass three sigmas about as often. */
    public static final double LEAST_SATELLITE_PRIOR = 0.002;

    /** For each range that is seen to be faulty, this many are faulty and pass. */
    public static final double UNSEEN_SHARE = 0.25;

    /** Galileo's commitment for a fault of the whole system is of this order, and GPS's is far smaller. */
    public static final double CONSTELLATION_PRIOR = 1e-4;

    /** The degrees of freedom of the error in a filter's first minute, when a receiver's multipath has not averaged out nor been learnt. */
    public static final int EARLY_FREEDOM = 11;

    /** That a wheel slips so gently that the IMU takes it for its own drift, at some time in an outage. */
    public static final double SLIP_PRIOR = 0.02;

    /** The error of acceleration that a car's IMU cannot tell from such a slip. */
    public static final double SLIP_M_PER_S2 = 0.02;

    /** The variances of the position, for each square metre of an ionosphere's excess. It moves the height most. */
    public static final Matrix3 IONOSPHERE_NED = Matrix3.ofDiagonal(0.1, 0.1, 1);

    /** Antennas' phase centres and a provider's own survey move the whole solution, so no residual shows them. */
    public static final Matrix3 HIDDEN_NED_M2 = Matrix3.ofDiagonal(0.032 * 0.032, 0.032 * 0.032, 0.05 * 0.05);

    /** Multipath and the corrections' errors are smoother than the filter's random walks, and so mislead it more. */
    public static final double FLOAT_INFLATION = 3;

    /** That one fixed phase is off by up to a whole cycle. In a street, one that has bent round a corner often is. */
    public static final double CYCLE_PRIOR = 0.2;

    /** That the broadcast orbits have drifted in a way that only the codes show. */
    public static final double UNMONITORED_PRIOR = 0.2;

    /** That under a strong ionosphere, the codes have led the float solution as far astray as they do the code filter. */
    public static final double MISLED_PRIOR = 0.01;

    /** The odds against other integers hold for known sigmas. This power of them holds for sigmas 8 % larger. */
    public static final double ODDS_EXPONENT = 0.85;

    /** That a phase misses its integer though the position is right, as by a reflection. */
    public static final double STRAY_PHASE_PRIOR = 0.1;

    /** That a phase meets an integer though the position is wrong, because its line of sight is like another's or across the error. */
    public static final double BLIND_PHASE_PRIOR = 0.2;

    private Levels() {}
}
