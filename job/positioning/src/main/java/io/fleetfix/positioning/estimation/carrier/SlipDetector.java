package io.fleetfix.positioning.estimation.carrier;

import static java.lang.Math.abs;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.code.weighting.GraduatedFit;
import io.fleetfix.positioning.estimation.code.weighting.Problem;
import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Finds the cycle slips that a receiver did not flag. Since the last epoch, all sound phases have changed by one
 * displacement and one clock. A robust fit finds those four, and whatever does not follow them has slipped. Not thread-safe.
 */
public final class SlipDetector {
    private static final int[] COLUMNS = {0, 1, 2, 3};
    private static final double SLIP_SIGMAS = 4;

    /** Half a cycle is 9 cm or more. */
    private static final double LEAST_SLIP_M = 0.025;

    /** With a larger share of outliers the fit itself may be wrong, and no phase is trusted. */
    private static final double MOST_SLIPPED = 0.35;

    private final Rows rows = new Rows();
    private final Problem problem = new Problem(rows);

    /** A phase less its prediction from the last epoch, with any clock still in it, and the variance of its own errors. */
    public record Change(Vector3 sightNed, double innovationM, double varianceM2) {}

    /** What the fit leaves of one change, in its sigmas. */
    public record Verdict(double sigmas, boolean slipped) {}

    /** The covariance is that of the predicted displacement. */
    public List<Verdict> judge(List<Change> changes, Matrix3 displacementNedM2) {
        double clockM =
                Median.ofKnown(changes.stream().mapToDouble(Change::innovationM).toArray());
        rows.truncate(0);
        for (Change change : changes) {
            Vector3 sight = change.sightNed();
            rows.add(
                    COLUMNS,
                    new double[] {-sight.x(), -sight.y(), -sight.z(), 1},
                    change.innovationM() - clockM,
                    change.varianceM2(),
                    1);
        }
        DMatrixRMaj prior = new DMatrixRMaj(4, 4);
        for (int i = 0; i < 9; i++) {
            prior.set(i / 3, i % 3, displacementNedM2.row(i / 3).component(i % 3));
        }
        // The median is the clock only as far as the displacement is known.
        prior.set(3, 3, 2 * CommonOps_DDRM.trace(prior));
        double[] leftM = new double[changes.size()];
        rows.residualsAfter(GraduatedFit.of(problem.pose(prior)).change(), leftM);
        List<Verdict> verdicts = new ArrayList<>(leftM.length);
        for (int i = 0; i < leftM.length; i++) {
            double sigmas = abs(leftM[i]) * sqrt(rows.precision(i));
            verdicts.add(new Verdict(sigmas, sigmas > SLIP_SIGMAS && abs(leftM[i]) > LEAST_SLIP_M));
        }
        long slipped = verdicts.stream().filter(Verdict::slipped).count();
        return slipped <= MOST_SLIPPED * verdicts.size()
                ? verdicts
                : verdicts.stream()
                        .map(verdict -> new Verdict(verdict.sigmas(), true))
                        .toList();
    }
}
