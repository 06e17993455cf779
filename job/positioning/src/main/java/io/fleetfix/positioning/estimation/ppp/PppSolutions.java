package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.carrier.CarrierBounds;
import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.carrier.IntegerFix;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.PhaseReport;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Bounds PPP's position, and turns it into the solution that is reported. */
record PppSolutions(double risk) {
    /** Multipath and the products' errors are smoother than the filter's random walks, and so mislead it more. */
    private static final double FLOAT_INFLATION = 3;

    /** With a smaller share, PPP leaves the code solution alone. */
    private static final double LEAST_SHARE = 0.05;

    /** A fix that has been carried further than this is no longer called one. */
    private static final double FIXED_DRIFT_M = 0.1;

    /** Without a fix, the shift moves the float position, and widens its bounds. */
    PppState.Position position(LocalFrame frame, Gaussian floats, @Nullable IntegerFix fix, Vector3 shiftNedM) {
        Vector3 floatNedM = floats.vector(PlaceBlock.POSITION);
        Matrix3 floatM2 = CarrierBounds.withHidden(
                Matrix3.ZERO.plus(floats.vectorCovariance(PlaceBlock.POSITION), FLOAT_INFLATION));
        ProtectionLevels floating = ProtectionLevels.faultFree(floatM2, risk);
        if (fix == null) {
            return new PppState.Position(
                    frame.positionEcefM(floatNedM.plus(shiftNedM)),
                    floatM2,
                    CarrierBounds.widened(floating, shiftNedM),
                    false);
        }
        Vector3 fixedNedM = fix.states().vector(PlaceBlock.POSITION);
        Matrix3 fixedM2 = fix.states().vectorCovariance(PlaceBlock.POSITION);
        return new PppState.Position(
                frame.positionEcefM(fixedNedM),
                CarrierBounds.withHidden(fixedM2),
                CarrierBounds.ofFix(fix, fixedM2, CarrierBounds.widened(floating, fixedNedM.minus(floatNedM)), risk),
                true);
    }

    /** The position that a base of unknown frame leads to. Its bounds are those of the floats, which never saw the base. */
    PppState.Position drawnTo(Handover.Anchored anchored, LocalFrame frame, Gaussian floats) {
        PppState.Position alone = position(frame, floats, null, Vector3.ZERO);
        PppState.Position tied = position(frame, anchored.states(), null, Vector3.ZERO);
        double belief = anchored.belief();
        Vector3 shiftEcefM = tied.ecefM().minus(alone.ecefM()).times(belief);
        return new PppState.Position(
                alone.ecefM().plus(shiftEcefM),
                Matrix3.ZERO.plus(tied.covarianceNedM2(), belief).plus(alone.covarianceNedM2(), 1 - belief),
                CarrierBounds.widened(alone.levels(), frame.toNed(shiftEcefM)),
                false);
    }

    /** The last update's position, moved on by dead reckoning. */
    PppState.Position carried(PppState state) {
        PppState.Position last = state.solution();
        Travel travel = state.travel();
        // Successive displacements share their errors, so their variances add up to too little.
        double driftM2 = travel.varianceM2() * max(1, GpsTime.seconds(travel.gpsNs() - state.gpsNs()));
        Matrix3 drift = Matrix3.ZERO.plus(Matrix3.IDENTITY, driftM2);
        ProtectionLevels more = ProtectionLevels.faultFree(drift, risk);
        return new PppState.Position(
                last.ecefM().plus(travel.movedEcefM()),
                last.covarianceNedM2().plus(drift, 1),
                new ProtectionLevels(
                        sqrt(square(last.levels().horizontalM()) + square(more.horizontalM())),
                        sqrt(square(last.levels().verticalM()) + square(more.verticalM()))),
                last.fixed() && driftM2 <= square(FIXED_DRIFT_M));
    }

    /** Whether this position and the code filter's cannot both lie within their bounds. */
    static boolean contradicts(PppState.Position position, CarrierInput input) {
        Vector3 apartM = input.code()
                .ranges()
                .frame()
                .toNed(position.ecefM().minus(input.code().positionEcefM()));
        return sqrt(square(apartM.x()) + square(apartM.y()))
                        > position.levels().horizontalM() + input.codeLevels().horizontalM()
                || abs(apartM.z())
                        > position.levels().verticalM() + input.codeLevels().verticalM();
    }

    /**
     * Glides from the code solution to PPP's as that converges, so that the position never jumps. The two share their
     * codes, so covariances and bounds are only mixed, which holds for any correlation. Null while PPP has nothing to add.
     */
    static @Nullable CarrierSolution of(
            PppState.Position position, CarrierInput input, Map<Observation, PhaseReport> phases) {
        Estimate code = input.code();
        double share = share(position, code);
        if (share == 0) {
            return null;
        }
        Vector3 fromCodeM = position.ecefM().minus(code.positionEcefM()).times(share);
        ProtectionLevels own = position.levels();
        ProtectionLevels other = input.codeLevels();
        ProtectionLevels viaCode =
                CarrierBounds.widened(other, code.ranges().frame().toNed(fromCodeM));
        return new CarrierSolution(
                position.fixed() ? Carrier.FIXED : Carrier.FLOAT,
                code.positionEcefM().plus(fromCodeM),
                Matrix3.ZERO.plus(position.covarianceNedM2(), share).plus(code.covarianceNedM2(), 1 - share),
                new ProtectionLevels(
                        min(viaCode.horizontalM(), share * own.horizontalM() + (1 - share) * other.horizontalM()),
                        min(viaCode.verticalM(), share * own.verticalM() + (1 - share) * other.verticalM())),
                phases);
    }

    /** PPP's share of the reported position. */
    static double share(PppState.Position position, Estimate code) {
        double ratio =
                horizontalM2(position.covarianceNedM2()) / FLOAT_INFLATION / horizontalM2(code.covarianceNedM2());
        double share = position.fixed() ? 1 : 1 / (1 + square(ratio));
        return share < LEAST_SHARE ? 0 : share;
    }

    /** Residuals are against the float states, which know nothing of the integers. */
    static Map<Observation, PhaseReport> reports(List<Link> links, Gaussian floats) {
        Map<Observation, PhaseReport> reports = new HashMap<>();
        for (Link link : links) {
            for (int side = 0; side < Link.SIDES; side++) {
                if (link.hasPhase(side)) {
                    Observation phase = link.measured(side).observation();
                    String status = !Double.isNaN(link.fixedCycles[side])
                            ? "fixed"
                            : phase.halfCycle() ? "half_cycle" : "float";
                    reports.put(
                            phase, new PhaseReport(Row.phase(floats, link, side).residualM(floats), status));
                }
            }
        }
        return reports;
    }

    static double horizontalM2(Matrix3 covarianceNedM2) {
        return covarianceNedM2.x().x() + covarianceNedM2.y().y();
    }
}
