package io.fleetfix.positioning.gnss.codec.spartn;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.regional.GridArea;
import io.fleetfix.positioning.gnss.regional.GridField;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The messages GAD and HPAC: where the areas are, and the atmosphere in each. */
final class SpartnAtmosphere {
    private static final int WITH_RESIDUALS = 2;
    private static final double HYDROSTATIC_OFFSET_M = 2.3;
    private static final float WET_OFFSET_M = 0.252f;
    private static final double ZENITH_UNIT_M = 0.004;
    private static final double SLANT_UNIT_M = 0.04 * RegionalDelays.M_PER_TECU;

    /** How many terms each type of equation has. */
    private static final int[] TERMS = {1, 3, 4};

    /** The widths of small terms. Large ones have two bits more. */
    private static final int[] ZENITH_TERM_BITS = {7, 7, 7, 9};

    private static final int[] SLANT_TERM_BITS = {12, 12, 12, 13};
    private static final double[] ZENITH_TERM_M = {ZENITH_UNIT_M, 0.001, 0.001, 0.0002};
    private static final double[] SLANT_TERM_M = {SLANT_UNIT_M, SLANT_UNIT_M / 5, SLANT_UNIT_M / 5, SLANT_UNIT_M / 20};
    private static final int[] SLANT_RESIDUAL_BITS = {4, 7, 10, 14};
    private static final float[] NONE = {};

    private SpartnAtmosphere() {}

    static SpartnMessage.Areas areas(Bits b) {
        int issue = b.count(4); // SF068
        List<GridArea> areas = new ArrayList<>();
        for (int left = b.skip(1).count(5) + 1; left > 0; left--) { // SF030
            areas.add(GridArea.rectangle(
                    b.count(8), // SF031
                    0.1 * b.count(11) - 90, // SF032
                    0.1 * b.count(12) - 180, // SF033
                    b.count(3) + 1, // SF034
                    b.count(3) + 1, // SF035
                    0.1 * (b.count(5) + 1), // SF036
                    0.1 * (b.count(5) + 1))); // SF037
        }
        return new SpartnMessage.Areas(issue, areas);
    }

    static SpartnMessage.Delays delays(Bits b, SpartnSystem system, long gpsNs) {
        int issue = b.count(4); // SF068
        List<RegionalDelays> areas = new ArrayList<>();
        for (int left = b.skip(1).count(5) + 1; left > 0; left--) { // SF030
            int area = b.count(8); // SF031
            int points = b.count(7); // SF039
            int troposphere = b.count(2); // SF040
            int ionosphere = b.count(2);
            Require.that(max(troposphere, ionosphere) <= WITH_RESIDUALS, "an area has blocks of an unknown kind");
            areas.add(new RegionalDelays(
                    area,
                    issue,
                    gpsNs,
                    troposphere == 0 ? null : zenith(b, troposphere == WITH_RESIDUALS, points),
                    ionosphere == 0 ? List.of() : slants(b, system, ionosphere == WITH_RESIDUALS, points)));
        }
        return new SpartnMessage.Delays(areas);
    }

    private static RegionalDelays.@Nullable ZenithField zenith(Bits b, boolean hasResiduals, int points) {
        int terms = terms(b); // SF041
        int quality = b.count(3); // SF042
        float[] hydrostaticM = {(float) (HYDROSTATIC_OFFSET_M + SpartnMessage.value(b, 8, ZENITH_UNIT_M))}; // SF043
        float[] wetM = termsM(b, terms, ZENITH_TERM_BITS, ZENITH_TERM_M); // SF044 to SF050
        wetM[0] += WET_OFFSET_M;
        float[] residualsM = hasResiduals ? residualsM(b, points, b.flag() ? 8 : 6, ZENITH_UNIT_M) : NONE; // SF051
        if (!GridField.isComplete(hydrostaticM) || !GridField.isComplete(wetM)) {
            return null;
        }
        return new RegionalDelays.ZenithField(
                new GridField(hydrostaticM, NONE),
                new GridField(wetM, residualsM),
                quality == 0 ? RegionalDelays.ZenithField.UNSTATED_SIGMA_M : Math.scalb(0.005, quality));
    }

    private static List<RegionalDelays.SlantField> slants(
            Bits b, SpartnSystem system, boolean hasResiduals, int points) {
        int terms = terms(b); // SF054
        List<RegionalDelays.SlantField> slants = new ArrayList<>();
        for (Satellite satellite : system.readSatellites(b)) {
            double sigmaM = slantSigmaM(b.count(4));
            float[] termsM = termsM(b, terms, SLANT_TERM_BITS, SLANT_TERM_M); // SF056 to SF062
            float[] residualsM =
                    hasResiduals ? residualsM(b, points, SLANT_RESIDUAL_BITS[b.count(2)], SLANT_UNIT_M) : NONE; // SF063
            if (GridField.isComplete(termsM)) {
                slants.add(new RegionalDelays.SlantField(satellite, new GridField(termsM, residualsM), sigmaM));
            }
        }
        return slants;
    }

    /** SF055 is a limit in TEC units: 0.03, 0.05, 0.07, and from there twice the last. */
    private static double slantSigmaM(int quality) {
        double tecu = quality < 3 ? 0.01 + 0.02 * quality : Math.scalb(0.07, quality - 3);
        return quality == 0 ? RegionalDelays.SlantField.UNSTATED_SIGMA_M : tecu * RegionalDelays.M_PER_TECU;
    }

    private static int terms(Bits b) {
        int type = b.count(3);
        Require.that(type < TERMS.length, "an area has an equation of an unknown type");
        return TERMS[type];
    }

    private static float[] termsM(Bits b, int count, int[] smallWidths, double[] unitsM) {
        int more = b.flag() ? 2 : 0;
        return GridField.values(count, i -> SpartnMessage.value(b, smallWidths[i] + more, unitsM[i]));
    }

    private static float[] residualsM(Bits b, int points, int width, double unitM) {
        return GridField.values(points, i -> SpartnMessage.value(b, width, unitM));
    }
}
