package io.fleetfix.analysis.study;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.carrier.CarrierEstimate;
import io.fleetfix.positioning.estimation.carrier.integer.Acceptance;
import io.fleetfix.positioning.estimation.carrier.integer.Decorrelation;
import io.fleetfix.positioning.estimation.carrier.integer.IntegerLeastSquares;
import io.fleetfix.positioning.estimation.integrity.CarrierHypotheses;
import io.fleetfix.positioning.estimation.integrity.Hypothesis;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.integrity.RiskBudget;
import io.fleetfix.positioning.estimation.integrity.SharedError;
import io.fleetfix.positioning.estimation.tuning.Levels;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.random.RandomGenerator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Fixes from single epochs of two bands under one sky, through the real search and its test. The true integers are all
 * zero. Half of the skies have a base that is known only by its survey.
 */
final class FixDraws {
    private static final double[] WAVELENGTHS_M = {0.1903, 0.2442};
    private static final Acceptance ACCEPTANCE = new Acceptance(5e-4, 1, Acceptance.SPOILT, 1);

    private final RandomGenerator random;
    private final int pairs;
    private final double phaseM;
    private final Matrix3 floatM2;
    private final SharedError base;

    /** The cycles that a metre of position error adds to each double difference. */
    private final Vector3[] design;

    private final double[][] covariance;

    /** How far the position moves for each cycle by which a float misses its integer. */
    private final DMatrixRMaj gains;

    private final Matrix3 fixedM2;

    FixDraws(RandomGenerator random) {
        this.random = random;
        pairs = random.nextInt(5, 11);
        phaseM = random.nextDouble(0.004, 0.015);
        double sideM2 = square(random.nextDouble(0.1, 0.8));
        floatM2 = Matrix3.ofDiagonal(sideM2, sideM2, 4 * sideM2);
        double baseM2 = random.nextBoolean() ? 0 : square(random.nextDouble(0.01, 0.3));
        base = new SharedError(
                Hypothesis.Fault.PROVIDER,
                Vector3.ZERO,
                Hypothesis.Margin.NONE,
                Matrix3.ofDiagonal(baseM2, baseM2, 4 * baseM2));
        design = new Vector3[2 * pairs];
        Vector3 pivot = RiskStudy.sightNed(random);
        for (int i = 0; i < pairs; i++) {
            Vector3 sight = RiskStudy.sightNed(random).minus(pivot);
            design[i] = sight.times(1 / WAVELENGTHS_M[0]);
            design[pairs + i] = sight.times(1 / WAVELENGTHS_M[1]);
        }
        covariance = new double[design.length][design.length];
        DMatrixRMaj withPosition = new DMatrixRMaj(3, design.length);
        for (int i = 0; i < design.length; i++) {
            Vector3 sharedM = floatM2.times(design[i]);
            for (int j = 0; j < design.length; j++) {
                double phases = i == j ? 2 : i / pairs == j / pairs ? 1 : 0;
                covariance[i][j] = sharedM.dot(design[j]) + phases * square(phaseM / WAVELENGTHS_M[i / pairs]);
            }
            for (int axis = 0; axis < 3; axis++) {
                withPosition.set(axis, i, sharedM.component(axis));
            }
        }
        DMatrixRMaj information = new DMatrixRMaj(covariance);
        CommonOps_DDRM.invert(information);
        gains = CommonOps_DDRM.mult(withPosition, information, null);
        DMatrixRMaj gainedM2 = CommonOps_DDRM.multTransB(gains, withPosition, null);
        fixedM2 = floatM2.plus(
                new Matrix3(
                        RiskStudy.column(gainedM2, 0), RiskStudy.column(gainedM2, 1), RiskStudy.column(gainedM2, 2)),
                -1);
    }

    /** Draws one epoch. If it is fixed, that is counted, as is each level of these risks that its error exceeds. */
    void draw(double scale, List<Double> risks, RiskStudy.Counts counts) {
        double size = RiskStudy.studentSize(random, scale);
        Vector3 floatErrorM = normal(floatM2).times(size);
        double[] floats = new double[design.length];
        boolean spoilt = random.nextDouble() < Acceptance.SPOILT;
        for (int band = 0; band < 2; band++) {
            double pivot = random.nextGaussian();
            for (int i = band * pairs; i < (band + 1) * pairs; i++) {
                double noise = size * phaseM / WAVELENGTHS_M[band] * (random.nextGaussian() - pivot);
                floats[i] = design[i].dot(floatErrorM) + noise + (spoilt ? random.nextDouble(-0.5, 0.5) : 0);
            }
        }
        IntegerLeastSquares.Candidate best =
                IntegerLeastSquares.solve(new Decorrelation(floats, covariance), ACCEPTANCE.budget(2 * pairs));
        if (best == null || !ACCEPTANCE.accepts(best)) {
            return;
        }
        Vector3 toFloatM = Vector3.ZERO;
        for (int i = 0; i < floats.length; i++) {
            toFloatM = toFloatM.plus(RiskStudy.column(gains, i), floats[i] - best.cycles()[i]);
        }
        CarrierEstimate estimate = new CarrierEstimate(
                Vector3.ZERO,
                fixedM2,
                toFloatM,
                floatM2,
                ACCEPTANCE.forBounds(best, Acceptance.byAnother(best)),
                Vector3.ZERO,
                true);
        Hypothesis.Margin errorM = Hypothesis.Margin.of(
                floatErrorM.minus(toFloatM).plus(normal(Levels.HIDDEN_NED_M2.plus(base.covarianceNedM2(), 1)), size));
        counts.epochs++;
        for (int k = 0; k < risks.size(); k++) {
            ProtectionLevels levels = CarrierHypotheses.bounded(
                            estimate, null, new RiskBudget(risks.get(k), null, base))
                    .levels();
            counts.add(k, errorM.horizontalM() > levels.horizontalM(), errorM.verticalM() > levels.verticalM());
        }
    }

    private Vector3 normal(Matrix3 diagonalM2) {
        Vector3 variance = diagonalM2.diagonal();
        return new Vector3(
                sqrt(variance.x()) * random.nextGaussian(),
                sqrt(variance.y()) * random.nextGaussian(),
                sqrt(variance.z()) * random.nextGaussian());
    }
}
