package io.fleetfix.positioning.estimation.smooth;

import io.fleetfix.positioning.estimation.integrity.BoundedPosition;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.integrity.RiskBudget;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import org.jspecify.annotations.Nullable;

/** The best carrier-phase position on one side of an epoch, carried to that epoch by the displacements between them. */
final class CarriedFix {
    private static final double CREEP_M2_PER_S = Tuning.DEFAULT.dynamics().creepM2PerS();

    private final double risk;
    private @Nullable BoundedPosition origin;
    private Mode originMode = Mode.NONE;
    private Displacement way = new Displacement(Vector3.ZERO, Vector3.ZERO, 0);

    CarriedFix(double risk) {
        this.risk = risk;
    }

    /** Goes on to the neighbouring epoch. Nothing is carried across a gap, which has no displacement. */
    void move(@Nullable Displacement step) {
        if (step == null) {
            origin = null;
        } else {
            // The sigmas add up in full, because in an outage one error of velocity is in every displacement.
            way = new Displacement(
                    way.ecefM().plus(step.ecefM()),
                    way.sigmaNedM().plus(step.sigmaNedM()),
                    way.elapsedS() + step.elapsedS());
        }
    }

    /** A base and a provider of orbits may be in frames a metre or two apart, so nothing is carried between them. */
    void arriveIn(Mode mode) {
        if ((originMode == Mode.DGNSS && mode == Mode.PPP) || (originMode == Mode.PPP && mode == Mode.DGNSS)) {
            origin = null;
        }
    }

    /** Starts again from this epoch's own position, if that is a better one. */
    void offer(Solution solution) {
        BoundedPosition carried = position();
        if (solution.carrier() != Carrier.NONE
                && (carried == null || solution.hplM() <= carried.levels().horizontalM())) {
            origin = Positions.of(solution);
            originMode = solution.mode();
            way = new Displacement(Vector3.ZERO, Vector3.ZERO, 0);
        }
    }

    @Nullable
    BoundedPosition position() {
        if (origin == null) {
            return null;
        }
        Vector3 sigmaM = way.sigmaNedM();
        Matrix3 driftM2 = Matrix3.ofDiagonal(sigmaM.x() * sigmaM.x(), sigmaM.y() * sigmaM.y(), sigmaM.z() * sigmaM.z())
                .plus(Matrix3.IDENTITY, CREEP_M2_PER_S * way.elapsedS());
        ProtectionLevels drift = RiskBudget.of(risk).faultFree(driftM2);
        return new BoundedPosition(
                origin.ecefM().plus(way.ecefM()),
                origin.covarianceNedM2().plus(driftM2, 1),
                origin.levels().inAnyDirection().plus(drift));
    }
}
