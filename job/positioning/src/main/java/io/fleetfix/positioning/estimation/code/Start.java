package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.model.ConstantAcceleration;
import io.fleetfix.positioning.estimation.code.model.InertialBlock;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.code.model.MotionModel;
import io.fleetfix.positioning.estimation.inertial.Aiding;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;
import org.jspecify.annotations.Nullable;

/** What an epoch goes on from: the last state, the way from there, and where that leads. */
record Start(FilterState last, double elapsedS, MotionModel motion, Vector3 predictedEcefM) {
    static Start of(FilterState last, long gpsNs, Tuning.Dynamics dynamics, @Nullable Aiding aiding) {
        double elapsedS = GpsTime.seconds(gpsNs - last.gpsNs());
        MotionModel motion = aiding == null
                ? new ConstantAcceleration(last.positionEcefM(), last.states(), dynamics, elapsedS)
                : new InertialBlock(last.positionEcefM(), last.states(), dynamics, aiding);
        return new Start(last, elapsedS, motion, motion.positionEcefM());
    }

    MotionBlock motionBlock(EpochResiduals epoch) {
        return new MotionBlock(
                motion,
                epoch.frame().offsetNedM(predictedEcefM),
                epoch.mode() != last.mode() && epoch.mode() != Mode.BROADCAST);
    }
}
