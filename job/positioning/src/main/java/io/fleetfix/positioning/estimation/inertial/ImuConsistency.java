package io.fleetfix.positioning.estimation.inertial;

import static java.lang.Math.abs;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.atan2;

import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * How the IMU has agreed with the satellites in the latest manoeuvres. Each sum fades as new ones come. With a for the
 * level acceleration by GNSS, f for that by the IMU, and w and g for their rates of turn:
 *
 * @param pushes Σ a·a
 * @param along Σ a·f
 * @param across Σ a × f
 * @param turns Σ w²
 * @param turnsAlike Σ w·g
 */
public record ImuConsistency(double pushes, double along, double across, double turns, double turnsAlike) {
    static final ImuConsistency NONE = new ImuConsistency(0, 0, 0, 0, 0);

    /** Less could be the slope of the road. */
    private static final double PUSH_M_PER_S2 = 1;

    private static final double TURN_RAD_PER_S = 0.08;
    private static final double KEPT = 0.95;

    /** The sums are judged once they hold this many of the smallest manoeuvres that count. */
    private static final double ENOUGH = 8;

    /** No car turns, rolls or pitches this fast for a whole second. */
    private static final double WILD_RAD_PER_S = 1.2;

    /** Adds a second or so in which the vehicle drove forwards, and went from one velocity to another. */
    ImuConsistency with(ImuIncrement sums, Vector3 fromMPerS, Vector3 toMPerS) {
        Vector3 middle = fromMPerS.plus(toMPerS);
        Vector3 a = toMPerS.minus(fromMPerS).times(1 / sums.seconds()).turnedAboutZ(-atan2(middle.y(), middle.x()));
        Vector3 f = sums.meanForceMPerS2();
        double push = a.x() * a.x() + a.y() * a.y();
        ImuConsistency next = push < PUSH_M_PER_S2 * PUSH_M_PER_S2
                ? this
                : new ImuConsistency(
                        KEPT * pushes + push,
                        KEPT * along + a.x() * f.x() + a.y() * f.y(),
                        KEPT * across + a.cross(f).z(),
                        turns,
                        turnsAlike);
        double w = atan2(fromMPerS.cross(toMPerS).z(), fromMPerS.dot(toMPerS)) / sums.seconds();
        return abs(w) < TURN_RAD_PER_S
                ? next
                : new ImuConsistency(
                        next.pushes,
                        next.along,
                        next.across,
                        KEPT * turns + w * w,
                        KEPT * turnsAlike + w * sums.meanRateRadPerS().z());
    }

    /**
     * What these sums, or the latest second by itself, say is wrong.
     *
     * @param refuted the satellites keep overruling the IMU, so there is a fault, and one manoeuvre may name it
     */
    @Nullable
    ImuFault fault(ImuIncrement latest, boolean refuted) {
        double enough = refuted ? 1 : ENOUGH;
        Vector3 force = latest.meanForceMPerS2();
        if (abs(force.norm() - 10) > 5) {
            return ImuFault.FORCE_UNIT;
        }
        if (-force.z() < 0.6 * force.norm()) {
            return ImuFault.NOT_LEVEL;
        }
        double turnRatio = turns < enough * TURN_RAD_PER_S * TURN_RAD_PER_S ? 1 : turnsAlike / turns;
        if (abs(turnRatio) > 5 || latest.rateRad2PerS() > WILD_RAD_PER_S * WILD_RAD_PER_S * latest.seconds()) {
            return ImuFault.RATE_UNIT;
        }
        boolean pushed = pushes >= enough * PUSH_M_PER_S2 * PUSH_M_PER_S2;
        double pushRatio = pushed ? sqrt(along * along + across * across) / pushes : 1;
        if (pushRatio < 0.5 || abs(turnRatio) < 0.5) {
            return ImuFault.UNRELATED;
        }
        if (turnRatio < 0 || (pushed && along < abs(across))) {
            return ImuFault.TURNED;
        }
        return refuted ? ImuFault.UNRELATED : null;
    }
}
