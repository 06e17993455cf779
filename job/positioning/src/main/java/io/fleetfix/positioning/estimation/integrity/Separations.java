package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.code.model.Attitude;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Finds faults of many satellites that agree with each other, and so are not outliers. Each test leaves the suspects
 * out, and asks whether the rest agree on another answer.
 */
final class Separations {
    /** Weaker signals may be reflections, and those of one wall agree with each other. */
    private static final double STRONG_DB_HZ = 35;

    /** Codes' errors are partly shared, as a constellation's biases are, so chance agreement is likelier than their sigmas say. */
    private static final double CODE_SIGMAS = 2;

    private Separations() {}

    /** Where the codes put the position without one constellation, from the estimate. */
    static Vector3 ofCodesNedM(Estimate estimate) {
        return withoutOneConstellation(codeRows(estimate));
    }

    /** The same for the displacement since the last epoch. Phases show a walk long before the codes do. */
    static Vector3 ofPhaseChangesNedM(Estimate estimate) {
        return withoutOneConstellation(rows(estimate, false, SignalUse::phaseChange));
    }

    /** The velocity that the Dopplers alone give while an IMU says that the vehicle stands. Here all satellites are suspects. */
    static Vector3 atRestNedMPerS(Estimate estimate) {
        Attitude attitude = estimate.attitude();
        ShiftFit beyond =
                attitude != null && attitude.stands() ? ShiftFit.checked(rows(estimate, false, SignalUse::rate)) : null;
        return beyond == null ? Vector3.ZERO : estimate.velocityNedMPerS().plus(beyond.shift());
    }

    /** The Dopplers' residuals against another velocity than the estimate's. */
    static List<ShiftFit.Row> dopplerRows(Estimate estimate, Vector3 otherNedMPerS) {
        Vector3 fasterMPerS = estimate.velocityNedMPerS().minus(otherNedMPerS);
        return rows(
                estimate,
                false,
                use -> new SignalUse.Residual(
                        use.rate().value() - use.range().sightNed().dot(fasterMPerS),
                        use.rate().sigma()));
    }

    private static List<ShiftFit.Row> codeRows(Estimate estimate) {
        return rows(estimate, true, use -> new SignalUse.Residual(use.residualM(), CODE_SIGMAS * use.sigmaM()));
    }

    /**
     * One row for each satellite, because its signals share their orbit, clock and reflections.
     * Each constellation's codes have a clock of their own; all phases share one.
     */
    private static List<ShiftFit.Row> rows(
            Estimate estimate, boolean ownClocks, Function<SignalUse, SignalUse.Residual> measurement) {
        List<ShiftFit.Row> rows = new ArrayList<>(estimate.signals().size());
        int last = -1;
        for (SignalUse use : estimate.signals()) {
            SignalResiduals range = use.range();
            Satellite satellite = range.satellite();
            if (satellite.index() == last || range.observation().cn0DbHz() < STRONG_DB_HZ) {
                continue;
            }
            SignalUse.Residual residual = measurement.apply(use);
            if (!Double.isNaN(residual.value() + residual.sigma())) {
                last = satellite.index();
                rows.add(new ShiftFit.Row(
                        satellite,
                        ownClocks ? satellite.constellation().id() : 0,
                        range.sightNed(),
                        residual.value(),
                        residual.sigma()));
            }
        }
        return rows;
    }

    private static Vector3 withoutOneConstellation(List<ShiftFit.Row> rows) {
        Vector3 largest = Vector3.ZERO;
        if (ShiftFit.isNoise(rows)) {
            return largest;
        }
        for (Constellation suspect : Constellation.values()) {
            List<ShiftFit.Row> others = new ArrayList<>(rows);
            Vector3 shift = others.removeIf(row -> row.satellite().constellation() == suspect) && !others.isEmpty()
                    ? ShiftFit.agreed(others)
                    : null;
            largest = shift != null && shift.norm() > largest.norm() ? shift : largest;
        }
        return largest;
    }
}
