package io.fleetfix.positioning.estimation.code;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** Least squares from the Earth's centre: a point to linearise about when there is no prior position. */
public final class CoarseFix {
    private static final int UNKNOWNS = 4;
    private static final int MAX_ROUNDS = 12;

    /** Above any reflection, atmosphere or offset between constellations; below a millisecond slip. */
    private static final double GROSS_M = 300;

    private static final int MAX_DROPPED = 6;

    private CoarseFix() {}

    private record Fit(Vector3 positionEcefM, int worst, double worstM) {}

    /** A position good to some tens of metres, or null. */
    public static @Nullable Vector3 of(Sky sky) {
        List<Tracked> kept = new ArrayList<>(sky.tracked());
        for (int dropped = 0; dropped <= MAX_DROPPED && kept.size() >= UNKNOWNS; dropped++) {
            Fit fit = fit(kept);
            if (fit == null) {
                return null;
            }
            if (fit.worstM() < GROSS_M) {
                return Geodetic.of(fit.positionEcefM()).isNearSurface() ? fit.positionEcefM() : null;
            }
            if (kept.size() <= UNKNOWNS + 1) {
                // One spare range shows that there is a fault, but not where.
                return null;
            }
            kept.remove(fit.worst());
        }
        return null;
    }

    private static @Nullable Fit fit(List<Tracked> tracked) {
        DMatrixRMaj rows = new DMatrixRMaj(tracked.size(), UNKNOWNS);
        DMatrixRMaj residuals = new DMatrixRMaj(tracked.size(), 1);
        DMatrixRMaj gain = new DMatrixRMaj(UNKNOWNS, tracked.size());
        DMatrixRMaj normal = new DMatrixRMaj(UNKNOWNS, UNKNOWNS);
        DMatrixRMaj step = new DMatrixRMaj(UNKNOWNS, 1);
        Vector3 positionM = Vector3.ZERO;
        double clockM = 0;
        for (int round = 0; round < MAX_ROUNDS; round++) {
            for (int i = 0; i < tracked.size(); i++) {
                Sightline sight = tracked.get(i).sight().from(positionM);
                rows.set(i, 0, -sight.sightEcef().x());
                rows.set(i, 1, -sight.sightEcef().y());
                rows.set(i, 2, -sight.sightEcef().z());
                rows.set(i, 3, 1);
                residuals.set(i, tracked.get(i).signals().get(0).codeM() - sight.rangeM() - clockM);
            }
            CommonOps_DDRM.multTransA(rows, rows, normal);
            if (!CommonOps_DDRM.invert(normal)) {
                return null;
            }
            CommonOps_DDRM.multTransB(normal, rows, gain);
            CommonOps_DDRM.mult(gain, residuals, step);
            positionM = positionM.plus(new Vector3(step.get(0), step.get(1), step.get(2)));
            clockM += step.get(3);
            if (CommonOps_DDRM.elementSumAbs(step) < 0.01) {
                return withWorst(positionM, rows, gain, residuals);
            }
        }
        return null;
    }

    /** Residuals are scaled by their redundancy, or a satellite that pulls the fit to itself would hide. */
    private static Fit withWorst(Vector3 positionM, DMatrixRMaj rows, DMatrixRMaj gain, DMatrixRMaj residuals) {
        Fit fit = new Fit(positionM, 0, 0);
        for (int i = 0; i < rows.numRows; i++) {
            double redundancy = 1;
            for (int j = 0; j < UNKNOWNS; j++) {
                redundancy -= rows.get(i, j) * gain.get(j, i);
            }
            double sizeM = abs(residuals.get(i)) / sqrt(max(redundancy, 1e-3));
            if (sizeM > fit.worstM()) {
                fit = new Fit(positionM, i, sizeM);
            }
        }
        return fit;
    }
}
