package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.log;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/**
 * What a map or Klobuchar's model adds to a float position under a global provider. The model may be good to a decimetre
 * or off by ten metres, so the filter never sees it. The position takes the mean over several sizes of its error, each
 * weighed by how well it explains the slant delays that were measured.
 */
final class IonosphereModel {
    /** The model's error over its stated one, and how often each is met. */
    private static final double[] SCALES = {0.2, 1, 3, 10};

    private static final double[] PRIORS = {0.02, 0.4, 0.45, 0.13};

    private IonosphereModel() {}

    /** A position in north, east and down from the linearisation point. */
    record Position(Vector3 nedM, Matrix3 covarianceNedM2) {
        static Position of(Gaussian x) {
            return new Position(x.vector(PositionBlock.POSITION), x.vectorCovariance(PositionBlock.POSITION));
        }
    }

    static Ionosphere.Delay delay(CarrierEpoch epoch, SatelliteTrack track) {
        return epoch.input()
                .code()
                .ranges()
                .ionosphere()
                .delay(epoch.frame(), track.seen().sight().sightEcef());
    }

    static Position position(CarrierEpoch epoch, Gaussian x) {
        Position plain = Position.of(x);
        List<SatelliteTrack> seen =
                epoch.tracks().stream().filter(track -> track.range != null).toList();
        if (epoch.isLocal()) {
            return plain;
        }
        int count = seen.size();
        List<Row> delays = seen.stream()
                .map(track -> Row.of(SlantDelayBlock.state(x, track), 1))
                .toList();
        DMatrixRMaj measured = new DMatrixRMaj(Row.covariance(delays, x));
        // The first three columns are the delays' covariances with the position, and the last is their misfit.
        DMatrixRMaj right = new DMatrixRMaj(count, 4);
        double[] sigmasM = new double[count];
        for (int i = 0; i < count; i++) {
            Ionosphere.Delay model = delay(epoch, seen.get(i));
            Vector3 withPosition = delays.get(i).covariance(PositionBlock.POSITION, x);
            for (int axis = 0; axis < 3; axis++) {
                right.set(i, axis, withPosition.component(axis));
            }
            right.set(i, 3, model.l1M() - delays.get(i).mean(x));
            measured.add(i, i, CodeErrorBlock.of(seen.get(i), epoch).passingForIonosphereM2());
            sigmasM[i] = model.sigmaM();
        }
        return mean(
                plain, measured, modelCovariance(seen, sigmasM, epoch.tuning().ionosphere()), right);
    }

    /** A vertical error that the sky shares, its tilt, and a rest for each ray. */
    private static DMatrixRMaj modelCovariance(List<SatelliteTrack> seen, double[] sigmasM, Tuning.Ionosphere tuning) {
        DMatrixRMaj covariance = new DMatrixRMaj(seen.size(), seen.size());
        double[] slants = seen.stream().mapToDouble(SatelliteTrack::slant).toArray();
        for (int i = 0; i < slants.length; i++) {
            for (int j = 0; j < slants.length; j++) {
                Vector3 a = seen.get(i).seen().sightNed();
                Vector3 b = seen.get(j).seen().sightNed();
                // Near the horizon the pierce point is 1,300 km away, and the slant is three.
                double tilt = square(tuning.tilt() / 3) * slants[i] * slants[j] * (a.x() * b.x() + a.y() * b.y());
                covariance.set(
                        i,
                        j,
                        sigmasM[i]
                                * sigmasM[j]
                                * slants[i]
                                * slants[j]
                                * (1 + tilt + (i == j ? square(tuning.roughShare()) : 0)));
            }
        }
        return covariance;
    }

    /** For each size, the Kalman update of the position by "delays = model", and the likelihood of its misfit. */
    private static Position mean(Position plain, DMatrixRMaj measured, DMatrixRMaj model, DMatrixRMaj right) {
        Vector3[] shiftsM = new Vector3[SCALES.length];
        Matrix3[] gainsM2 = new Matrix3[SCALES.length];
        double[] logWeights = new double[SCALES.length];
        for (int k = 0; k < SCALES.length; k++) {
            DMatrixRMaj factor = CommonOps_DDRM.add(measured, square(SCALES[k]), model, null);
            if (!new CholeskyDecompositionInner_DDRM().decompose(factor)) {
                throw new ArithmeticException("the slant delays' covariance is not positive definite");
            }
            DMatrixRMaj whitened = right.copy();
            TriangularSolver_DDRM.solveL(factor.data, whitened.data, factor.numRows, 4);
            shiftsM[k] = Vector3.ZERO;
            gainsM2[k] = Matrix3.ZERO;
            logWeights[k] = log(PRIORS[k]);
            for (int i = 0; i < factor.numRows; i++) {
                Vector3 gain = new Vector3(whitened.get(i, 0), whitened.get(i, 1), whitened.get(i, 2));
                shiftsM[k] = shiftsM[k].plus(gain.times(whitened.get(i, 3)));
                gainsM2[k] = gainsM2[k].plus(Matrix3.outer(gain, gain), 1);
                logWeights[k] -= square(whitened.get(i, 3)) / 2 + log(factor.get(i, i));
            }
        }
        double best = Arrays.stream(logWeights).max().orElseThrow();
        double[] weights = Arrays.stream(logWeights).map(one -> exp(one - best)).toArray();
        double total = Arrays.stream(weights).sum();
        Vector3 shiftM = Vector3.ZERO;
        Matrix3 covarianceM2 = plain.covarianceNedM2();
        for (int k = 0; k < SCALES.length; k++) {
            shiftM = shiftM.plus(shiftsM[k].times(weights[k] / total));
            covarianceM2 =
                    covarianceM2.plus(Matrix3.outer(shiftsM[k], shiftsM[k]).plus(gainsM2[k], -1), weights[k] / total);
        }
        return new Position(plain.nedM().plus(shiftM), covarianceM2.plus(Matrix3.outer(shiftM, shiftM), -1));
    }
}
