package io.fleetfix.positioning.estimation.inertial;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * Whether a vehicle's IMU is believed and aligned. It is compared with the satellites once a second.
 *
 * @param bodyToEcef the attitude; null until it is aligned
 * @param second the samples since the last comparison
 * @param startNedMPerS the velocity then; null if the satellites have not given one all the time since
 * @param rest the samples while the vehicle last stood
 * @param strikes a fading count of the times that the satellites have overruled the IMU
 * @param wheel null for a vehicle that has sent no wheel speed
 * @param mounting null until it has been aligned, and again after a fault
 */
public record ImuState(
        @Nullable Matrix3 bodyToEcef,
        @Nullable ImuFault fault,
        ImuIncrement second,
        @Nullable Vector3 startNedMPerS,
        ImuIncrement rest,
        ImuConsistency evidence,
        double strikes,
        @Nullable WheelState wheel,
        @Nullable Mounting mounting) {
    public static final ImuState NEW =
            new ImuState(null, null, ImuIncrement.NONE, null, ImuIncrement.NONE, ImuConsistency.NONE, 0, null, null);

    private static final double WINDOW_S = 0.95;

    /** At this speed a vehicle is taken to drive forwards, and its course is its heading. */
    private static final double DRIVING_M_PER_S = 3;

    private static final double STANDING_M_PER_S = 0.15;
    private static final double LEAST_REST_S = 3;
    private static final double MOST_REST_S = 60;
    private static final double STRIKES_FADE_S = 60;
    private static final double MOST_STRIKES = 2.5;

    /** Null while the filter must do without. */
    public @Nullable Aiding aiding(ImuInput input, @Nullable Motion motion) {
        return bodyToEcef == null || motion == null
                ? null
                : new Aiding(
                        input.options(),
                        motion,
                        bodyToEcef,
                        rest.seconds() < LEAST_REST_S ? null : rest.meanRateRadPerS(),
                        input.wheels(),
                        // Wheels that have never turned are not connected.
                        wheel == null && input.wheels().stream().anyMatch(one -> one.speed() != 0)
                                ? WheelState.NEW
                                : wheel,
                        mounting == null ? Mounting.asGiven(input.options().mounting()) : mounting);
    }

    /** After an epoch with no position, or no samples. Only the latter has a cause. */
    public ImuState interrupted(@Nullable ImuFault cause) {
        return new ImuState(
                null, cause == null ? fault : cause, ImuIncrement.NONE, null, rest, evidence, strikes, wheel, mounting);
    }

    /** All that is known is along the given axes, and so is void when the setting changes. */
    public ImuState under(ImuOptions options) {
        return mounting == null || mounting.given().equals(options.mounting()) ? this : NEW;
    }

    /** With what the filter has learned in an epoch that the IMU carried. */
    public ImuState with(Mounting learned, @Nullable WheelState wheels) {
        return new ImuState(bodyToEcef, fault, second, startNedMPerS, rest, evidence, strikes, wheels, learned);
    }

    /**
     * After an epoch with a position and samples.
     *
     * @param velocityNedMPerS null if too few satellites stand behind it
     * @param carried the filter's attitude; null if it did without the IMU
     */
    public ImuState next(
            Motion motion, LocalFrame frame, @Nullable Vector3 velocityNedMPerS, @Nullable Matrix3 carried) {
        ImuIncrement latest = motion.sums();
        ImuIncrement sums = second.plus(latest);
        double struck = strikes * exp(-latest.seconds() / STRIKES_FADE_S);
        if (bodyToEcef != null && carried == null) {
            // The strike that is too many counts double, which keeps the IMU out for most of a minute.
            struck = struck + 1 > MOST_STRIKES ? 2 * MOST_STRIKES : struck + 1;
        }
        if (sums.seconds() < WINDOW_S) {
            return new ImuState(
                    carried,
                    fault,
                    sums,
                    velocityNedMPerS == null ? null : startNedMPerS,
                    rest,
                    evidence,
                    struck,
                    wheel,
                    mounting);
        }
        ImuConsistency seen = evidence;
        ImuIncrement standing = rest;
        Matrix3 attitude = carried;
        if (startNedMPerS != null && velocityNedMPerS != null) {
            if (min(startNedMPerS.norm(), velocityNedMPerS.norm()) >= DRIVING_M_PER_S) {
                // A sensor that is pitched reads gravity as a push.

                seen = evidence.with(
                        mounting != null && mounting.isAskew() ? sums.turned(mounting.levelling()) : sums,
                        startNedMPerS,
                        velocityNedMPerS);
                attitude = carried != null ? carried : aligned(sums, frame, startNedMPerS, velocityNedMPerS);
            } else if (max(startNedMPerS.norm(), velocityNedMPerS.norm()) < STANDING_M_PER_S && sums.isQuiet()) {
                standing = (rest.seconds() < MOST_REST_S ? rest : ImuIncrement.NONE).plus(sums);
            }
        }
        ImuFault found = seen.fault(sums, struck > MOST_STRIKES);
        return new ImuState(
                found == null ? attitude : null,
                found,
                ImuIncrement.NONE,
                velocityNedMPerS,
                standing,
                seen,
                struck,
                wheel,
                found == null ? mounting : null);
    }

    /** The mean force is the acceleration less gravity, and the vehicle points along its velocity. Two directions fix it. */
    private Matrix3 aligned(ImuIncrement sums, LocalFrame frame, Vector3 fromMPerS, Vector3 toMPerS) {
        Vector3 forceNed = toMPerS.minus(fromMPerS)
                .times(1 / sums.seconds())
                .minus(frame.place().gravityNedMPerS2());
        Matrix3 halfWay = Matrix3.triad(forceNed, fromMPerS.plus(toMPerS))
                .transposed()
                .times(Matrix3.triad(
                        sums.meanForceMPerS2(), mounting == null ? Matrix3.IDENTITY.x() : mounting.forward()));
        return frame.ecefToNed()
                .transposed()
                .times(halfWay)
                .times(Matrix3.rotation(sums.turnRad().times(0.5)));
    }
}
