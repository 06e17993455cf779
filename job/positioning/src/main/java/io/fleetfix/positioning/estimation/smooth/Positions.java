package io.fleetfix.positioning.estimation.smooth;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.sqrt;
import static java.lang.Math.toDegrees;

import io.fleetfix.positioning.estimation.integrity.BoundedPosition;
import io.fleetfix.positioning.estimation.integrity.Hypothesis;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.result.SolutionBuilder;
import java.util.List;

/** Between solutions and the positions that the smoother works on. */
final class Positions {
    private Positions() {}

    static BoundedPosition of(Solution solution) {
        double northEastM2 = Double.isNaN(solution.covarianceNeM2()) ? 0 : solution.covarianceNeM2();
        return new BoundedPosition(
                Geodetic.ofDegrees(solution.latDeg(), solution.lonDeg(), solution.heightM())
                        .ecefM(),
                new Matrix3(
                        new Vector3(square(solution.sigmaNM()), northEastM2, 0),
                        new Vector3(northEastM2, square(solution.sigmaEM()), 0),
                        new Vector3(0, 0, square(solution.sigmaDM()))),
                new ProtectionLevels(
                        level(solution.hplM()),
                        level(solution.vplM()),
                        level(solution.alongTrackPlM()),
                        level(solution.crossTrackPlM())));
    }

    /** A smoothed solution does not say which hypothesis sets a level. */
    private static ProtectionLevels.Level level(double sizeM) {
        return new ProtectionLevels.Level(sizeM, Hypothesis.Fault.NONE);
    }

    /** Weighs each by its level. */
    static BoundedPosition mean(List<BoundedPosition> positions) {
        BoundedPosition mean = positions.get(0);
        double total = 0;
        for (BoundedPosition one : positions) {
            double weight = 1 / square(one.levels().horizontalM());
            total += weight;
            mean = mean.towards(one, weight / total);
        }
        return mean;
    }

    /** The same solution at another position. */
    static Solution into(BoundedPosition position, Solution s, Vector3 velocityNedMPerS, Carrier carrier) {
        Geodetic place = Geodetic.of(position.ecefM());
        Matrix3 covarianceNedM2 = position.covarianceNedM2();
        ProtectionLevels levels = position.levels();
        Vector3 variance = covarianceNedM2.diagonal();
        return new SolutionBuilder(s)
                .position(s.mode(), toDegrees(place.latRad()), toDegrees(place.lonRad()), place.heightM())
                .velocity(velocityNedMPerS.x(), velocityNedMPerS.y(), velocityNedMPerS.z())
                .sigmas(sqrt(variance.x()), sqrt(variance.y()), sqrt(variance.z()))
                .covarianceNeM2(covarianceNedM2.x().y())
                .levels(levels.horizontalM(), levels.verticalM())
                .trackLevels(levels.alongTrack().sizeM(), levels.crossTrack().sizeM())
                .carrier(carrier)
                .explanation(List.of(), List.of(), List.of())
                .build();
    }

    static Vector3 velocityNedMPerS(Solution solution) {
        return new Vector3(solution.vnMps(), solution.veMps(), solution.vdMps());
    }
}
