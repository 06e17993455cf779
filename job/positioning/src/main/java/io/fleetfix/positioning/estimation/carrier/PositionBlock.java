package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.CarrierModel;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * The antenna's position, the wet delay above it, and the way from the last fix. These keys are in every epoch and
 * leave no gap, so they are also the states' indices.
 *
 * @param bridged whether enough phases go on unbroken to measure the way themselves
 * @param still whether they have found a {@link Standstill}
 */
record PositionBlock(CarrierEpoch epoch, boolean bridged, boolean still) implements StateBlock {
    /** North, east and down from the linearisation point. */
    static final int POSITION = 0;

    static final int WET_DELAY = 3;

    /** For an error that a few rows share and nothing else does. It is started anew for each such set of rows. */
    static final int SPARE = 4;

    /** How far the float position lay from the last fixed one, at the time of that fix. */
    static final int LAST_FIX = 5;

    private static final double START_M = 100;

    /** The derivatives that a satellite's codes and phases share. Moving towards it shortens the range. */
    static Row geometry(CarrierRange range) {
        Vector3 sight = range.sightNed();
        return new Row(
                new int[] {POSITION, POSITION + 1, POSITION + 2, WET_DELAY},
                new double[] {-sight.x(), -sight.y(), -sight.z() - range.troposphereByHeight(), range.wetMapping()});
    }

    @Override
    public void declare(StateLayout layout) {
        layout.need(POSITION, 4);
        layout.needOnce(SPARE, 1);
        layout.need(LAST_FIX, 3);
    }

    @Override
    public void predict(Gaussian x) {
        CarrierModel.Terms terms = epoch.terms();
        CarrierState last = epoch.last();
        boolean carried = !x.isNew(WET_DELAY);
        x.restart(SPARE, 0, 1);
        x.decay(WET_DELAY, exp(-epoch.stepS() / terms.troposphereS()), square(terms.troposphereM()));
        if (last == null) {
            x.addCovariance(POSITION, Matrix3.ZERO.plus(Matrix3.IDENTITY, square(START_M)));
            x.addCovariance(LAST_FIX, Matrix3.IDENTITY);
            return;
        }
        Vector3 movedEcefM = still ? Vector3.ZERO : last.way().movedEcefM();
        LocalFrame frame = epoch.frame();
        x.set(
                POSITION,
                frame.offsetNedM(last.update()
                        .originEcefM()
                        .plus(frame.toEcef(x.vector(POSITION)))
                        .plus(movedEcefM)));
        x.addCovariance(POSITION, wayCovarianceM2(last.way()));

        if (carried) {
            // A vehicle that drives away from its base meets other air at once, and not within the correlation time.
            x.addVariance(
                    WET_DELAY,
                    epoch.isLocal()
                            ? max(
                                    0,
                                    square(terms.troposphereM())
                                            - square(last.update().terms().troposphereM()))
                            : epoch.tuning().drifts().wetM2PerM() * movedEcefM.norm());
        }
    }

    private Matrix3 wayCovarianceM2(DeadReckoning way) {
        if (still) {
            return Matrix3.ZERO.plus(Matrix3.IDENTITY, epoch.tuning().rest().settlingM2PerS() * epoch.stepS());
        }
        return way.covarianceNedM2()
                .plus(
                        Matrix3.IDENTITY,
                        bridged && !epoch.isLocal()
                                ? square(epoch.tuning().drifts().bridgedM())
                                : 0);
    }
}
