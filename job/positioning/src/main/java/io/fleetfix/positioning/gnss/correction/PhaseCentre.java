package io.fleetfix.positioning.gnss.correction;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * An antenna's calibration at one frequency, as ANTEX gives it.
 *
 * @param offsetM the mean phase centre. A satellite's is from its centre of mass, along its body's x, y and z. A
 *     receiver's is from the antenna reference point, to the north, the east and up
 * @param variationsM what to add to the range, at 0, 1, 2 … steps from the boresight, averaged over the azimuth
 */
public record PhaseCentre(double frequencyHz, Vector3 offsetM, double stepRad, double[] variationsM) {
    private static final int MAX_VARIATIONS = 181;
    private static final int MAX_FREQUENCIES = 16;

    public PhaseCentre {
        Require.within(3e9, "an antenna's frequency", frequencyHz);
        Require.within(20, "an antenna offset", offsetM.norm());
        Require.within(1, "a phase centre variation", variationsM);
        Require.that(
                stepRad > 0 && variationsM.length <= MAX_VARIATIONS, "the grid of phase centre variations is invalid");
    }

    /** Calibrations often lack a band. The one that is nearest in frequency then stands in. */
    static PhaseCentre nearest(List<PhaseCentre> centres, double frequencyHz) {
        PhaseCentre best = centres.get(0);
        for (PhaseCentre centre : centres) {
            best = abs(centre.frequencyHz - frequencyHz) < abs(best.frequencyHz - frequencyHz) ? centre : best;
        }
        return best;
    }

    static List<PhaseCentre> checked(List<PhaseCentre> centres) {
        Require.that(
                !centres.isEmpty() && centres.size() <= MAX_FREQUENCIES,
                "an antenna needs 1 to " + MAX_FREQUENCIES + " frequencies");
        return List.copyOf(centres);
    }

    static int size(List<PhaseCentre> centres) {
        return centres.stream()
                .mapToInt(centre -> 5 + centre.variationsM.length)
                .sum();
    }

    /** Interpolates linearly. Beyond the grid, its last value holds. */
    public double variationM(double offBoresightRad) {
        if (variationsM.length == 0) {
            return 0;
        }
        double steps = max(0, min(variationsM.length - 1, offBoresightRad / stepRad));
        int below = (int) steps;
        int above = min(variationsM.length - 1, below + 1);
        return variationsM[below] + (steps - below) * (variationsM[above] - variationsM[below]);
    }
}
