package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * Finds a step of all codes that the Dopplers do not show, as when a spoofer or a repeater takes over. It compares raw
 * measurements, so it does not depend on whether the filter follows the step.
 */
final class RangeJump {
    /** A smaller step is within a code's own noise. */
    static final double LEAST_M = 2;

    /** Over a longer time, two Dopplers do not tell how far a vehicle went. */
    private static final double MAX_ELAPSED_S = 2.5;

    /** A receiver that steps its clock by a millisecond also moves the moment at which it measures. */
    private static final double CLOCK_STEP_M = 1e5;

    /** A step back cancels the doubt if it leaves less than this share. */
    private static final double CANCELLED_SHARE = 0.25;

    /** The size of a code's own step, in its sigmas: √2 for two independent errors. */
    private static final double STEP_SIGMAS = 1.4;

    private RangeJump() {}

    /** The sum of all steps so far, with this epoch's. */
    static Vector3 sumEcefM(Vector3 beforeEcefM, SignalMemory last, SignalMemory now, Estimate estimate) {
        double elapsedS = GpsTime.seconds(now.gpsNs() - last.gpsNs());
        Vector3 stepNedM =
                elapsedS > 0 && elapsedS <= MAX_ELAPSED_S ? ShiftFit.agreed(rows(last, now, estimate, elapsedS)) : null;
        // The mean of two Dopplers misses the way by up to half of the change of velocity, times the time.
        if (stepNedM == null || stepNedM.norm() < LEAST_M + speedChangeMPerS(last, now) * elapsedS / 2) {
            return beforeEcefM;
        }
        Vector3 sumM = beforeEcefM.plus(estimate.ranges().frame().toEcef(stepNedM));
        return sumM.norm() < max(LEAST_M, CANCELLED_SHARE * stepNedM.norm()) ? Vector3.ZERO : sumM;
    }

    static Condition condition(Vector3 sumEcefM) {
        double sizeM = sumEcefM.norm();
        return new Condition(
                AlertKind.MEASUREMENT_JUMP,
                sizeM == 0
                        ? null
                        : () -> new Finding(
                                AlertKind.MEASUREMENT_JUMP,
                                sizeM,
                                LEAST_M,
                                String.format(
                                        Locale.ROOT,
                                        "All ranges moved the position by %.0f m at once, and the Dopplers did not: spoofing or a repeater is likely",
                                        sizeM)),
                0,
                30,
                "The ranges are no longer in doubt");
    }

    /** About how much the vehicle's velocity changed. The filter's own is of no use here, because a step spoils it. */
    private static double speedChangeMPerS(SignalMemory last, SignalMemory now) {
        double[] changes = new double[now.keys().length];
        for (int i = 0; i < changes.length; i++) {
            int was = last.indexOf(now.keys()[i]);
            changes[i] = was < 0 ? Double.NaN : now.ratesMPerS()[i] - last.ratesMPerS()[was];
        }
        double clock = Median.ofKnown(changes.clone());
        Arrays.setAll(changes, i -> abs(changes[i] - clock));
        // The median line of sight shows a third of a change.
        return 3 * Median.ofKnown(changes);
    }

    private static List<ShiftFit.Row> rows(SignalMemory last, SignalMemory now, Estimate estimate, double elapsedS) {
        List<ShiftFit.Row> rows = new ArrayList<>(now.keys().length);
        for (SignalUse use : estimate.signals()) {
            SignalResiduals range = use.range();
            int key = SignalMemory.key(range.observation());
            int is = now.indexOf(key);
            int was = is < 0 ? is : last.indexOf(key);
            double stepM = was < 0
                    ? Double.NaN
                    : now.codesM()[is]
                            - last.codesM()[was]
                            - (now.ratesMPerS()[is] + (double) last.ratesMPerS()[was]) * elapsedS / 2;
            if (abs(stepM) < CLOCK_STEP_M) {
                // A reflection can come or go between two epochs.
                rows.add(new ShiftFit.Row(
                        range.satellite(),
                        0,
                        range.sightNed(),
                        stepM,
                        STEP_SIGMAS * use.sigmaM() + use.rate().sigma() * elapsedS));
            }
        }
        return rows;
    }
}
