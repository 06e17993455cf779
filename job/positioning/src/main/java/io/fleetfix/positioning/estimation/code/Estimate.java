package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.model.Attitude;
import io.fleetfix.positioning.estimation.code.weighting.Selection;
import io.fleetfix.positioning.estimation.inertial.WheelState;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.gnss.geo.Dilution;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A position with all that is known of how it came about.
 *
 * @param covarianceNedM2 with the errors that last
 * @param lastingNedM2 the variances of those errors alone
 * @param deadReckoning null in the first epoch after a start
 * @param signals in the order of their satellites
 * @param attitude null unless an IMU gave the prediction
 * @param wheel null unless that vehicle has wheel speeds too
 * @param clockOffsetS how far the time tag is ahead of GPS time; NaN if that is not known
 * @param ionosphereExcessM how far the ionosphere has been found from its model, beyond the ordinary
 * @param feltNedMPerS the velocity that an IMU and wheels predicted, even if the satellites overruled them; else null
 * @param wheelScale the logarithm of the wheels' unit for one m/s; NaN if it is not known
 */
public record Estimate(
        Vector3 positionEcefM,
        Vector3 velocityNedMPerS,
        Matrix3 covarianceNedM2,
        Vector3 lastingNedM2,
        @Nullable DeadReckoning deadReckoning,
        EpochResiduals ranges,
        Selection selection,
        List<SignalUse> signals,
        @Nullable Attitude attitude,
        @Nullable WheelState wheel,
        double clockOffsetS,
        double ionosphereExcessM,
        @Nullable Vector3 feltNedMPerS,
        double wheelScale) {

    /**
     * Where the last epoch's position leads by the measured displacement alone, without the pull of the codes.
     *
     * @param offsetNedM from this epoch's position
     * @param covarianceNedM2 that of the displacement
     */
    public record DeadReckoning(Vector3 offsetNedM, Matrix3 covarianceNedM2) {}

    /** This one, in place of an estimate with the IMU. */
    Estimate overruling(Estimate inertial) {
        return new Estimate(
                positionEcefM,
                velocityNedMPerS,
                covarianceNedM2,
                lastingNedM2,
                deadReckoning,
                ranges,
                selection,
                signals,
                attitude,
                wheel,
                clockOffsetS,
                ionosphereExcessM,
                inertial.feltNedMPerS,
                wheelScale);
    }

    public Vector3 varianceNedM2() {
        return covarianceNedM2.diagonal();
    }

    public double northEastM2() {
        return covarianceNedM2.x().y();
    }

    public int satellitesUsed() {
        int count = 0;
        int last = -1;
        for (SignalUse use : signals) {
            if (use.used() && use.range().satellite().index() != last) {
                last = use.range().satellite().index();
                count++;
            }
        }
        return count;
    }

    public double hdop() {
        Dilution dilution = new Dilution();
        int last = -1;
        for (SignalUse use : signals) {
            if (use.used() && use.range().satellite().index() != last) {
                last = use.range().satellite().index();
                dilution.add(use.range().sightNed());
            }
        }
        return dilution.horizontal();
    }

    public Mode mode() {
        return satellitesUsed() == 0 ? Mode.PREDICTED : ranges.mode();
    }
}
