package io.fleetfix.positioning.estimation.smooth;

import static java.lang.Math.sqrt;
import static java.lang.Math.toDegrees;

import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import java.util.List;

/** A position with what is known of its error. */
public record BoundedPosition(Vector3 ecefM, Matrix3 covarianceNedM2, ProtectionLevels levels) {

    static BoundedPosition of(Solution solution) {
        double northEastM2 = Double.isNaN(solution.covarianceNeM2()) ? 0 : solution.covarianceNeM2();
        return new BoundedPosition(
                Geodetic.ofDegrees(solution.latDeg(), solution.lonDeg(), solution.heightM())
                        .ecefM(),
                new Matrix3(
                        new Vector3(solution.sigmaNM() * solution.sigmaNM(), northEastM2, 0),
                        new Vector3(northEastM2, solution.sigmaEM() * solution.sigmaEM(), 0),
                        new Vector3(0, 0, solution.sigmaDM() * solution.sigmaDM())),
                new ProtectionLevels(solution.hplM(), solution.vplM()));
    }

    /** Weighs each by its level. Their errors may be alike, so the mean is given no smaller bound than the mean of theirs. */
    static BoundedPosition mean(List<BoundedPosition> positions) {
        double total = positions.stream().mapToDouble(BoundedPosition::weight).sum();
        Vector3 firstM = positions.get(0).ecefM;
        Vector3 offsetM = Vector3.ZERO;
        Matrix3 covarianceM2 = Matrix3.ZERO;
        ProtectionLevels levels = new ProtectionLevels(0, 0);
        for (BoundedPosition one : positions) {
            double share = one.weight() / total;
            offsetM = offsetM.plus(one.ecefM.minus(firstM).times(share));
            covarianceM2 = covarianceM2.plus(one.covarianceNedM2, share);
            levels = levels.plus(share * one.levels.horizontalM(), share * one.levels.verticalM());
        }
        return new BoundedPosition(firstM.plus(offsetM), covarianceM2, levels);
    }

    /** This share of the way to another position. Mixing the bounds alike holds for any correlation of the two. */
    BoundedPosition towards(BoundedPosition other, double share) {
        return new BoundedPosition(
                ecefM.plus(other.ecefM.minus(ecefM).times(share)),
                Matrix3.ZERO.plus(covarianceNedM2, 1 - share).plus(other.covarianceNedM2, share),
                levels.plus(
                        share * (other.levels.horizontalM() - levels.horizontalM()),
                        share * (other.levels.verticalM() - levels.verticalM())));
    }

    Vector3 moved(Vector3 offsetNedM) {
        return LocalFrame.at(ecefM).positionEcefM(offsetNedM);
    }

    /** The same solution at this position. */
    Solution into(Solution s, Vector3 velocityNedMPerS, Carrier carrier) {
        Geodetic place = Geodetic.of(ecefM);
        Vector3 variance = covarianceNedM2.diagonal();
        return new Solution(
                s.vehicle(),
                s.gpsWeek(),
                s.gpsTow(),
                toDegrees(place.latRad()),
                toDegrees(place.lonRad()),
                place.heightM(),
                velocityNedMPerS.x(),
                velocityNedMPerS.y(),
                velocityNedMPerS.z(),
                sqrt(variance.x()),
                sqrt(variance.y()),
                sqrt(variance.z()),
                levels.horizontalM(),
                levels.verticalM(),
                s.mode(),
                s.satsSeen(),
                s.satsUsed(),
                s.risk(),
                s.specMet(),
                s.penalty(),
                s.source(),
                List.of(),
                s.gap(),
                s.rollDeg(),
                s.pitchDeg(),
                s.headingDeg(),
                carrier,
                s.baseAgeS(),
                s.baseDistanceM(),
                covarianceNedM2.x().y(),
                List.of(),
                s.late(),
                levels.horizontalM(),
                levels.horizontalM(),
                s.clockOffsetS(),
                s.hdop(),
                s.usable());
    }

    static Vector3 velocityNedMPerS(Solution solution) {
        return new Vector3(solution.vnMps(), solution.veMps(), solution.vdMps());
    }

    private double weight() {
        return 1 / (levels.horizontalM() * levels.horizontalM());
    }
}
