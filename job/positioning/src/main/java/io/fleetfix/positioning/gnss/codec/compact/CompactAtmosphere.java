package io.fleetfix.positioning.gnss.codec.compact;

import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.correction.SsrAccuracy;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.GridField;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** CLAS's atmosphere: subtype 12, and the pair of subtypes 8 and 9 that came before it. */
final class CompactAtmosphere {
    private static final double HYDROSTATIC_OFFSET_M = 2.3;
    private static final double WET_OFFSET_M = 0.252;
    private static final double TROPOSPHERE_UNIT_M = 0.004;
    private static final int HAS_POLYNOMIAL = 2;
    private static final int HAS_RESIDUALS = 1;

    /** How many terms each type of polynomial has. */
    private static final int[] TERMS = {1, 3, 4, 6};

    private static final int[] SLANT_TERM_BITS = {14, 12, 12, 10, 8, 8};
    private static final double[] SLANT_TERM_TECU = {0.05, 0.02, 0.02, 0.02, 0.005, 0.005};
    private static final int[] ZENITH_TERM_BITS = {9, 7, 7, 7};
    private static final double[] ZENITH_TERM_M = {0.004, 0.002, 0.002, 0.001};
    private static final int[] RESIDUAL_BITS = {4, 4, 5, 7};
    private static final double[] RESIDUAL_TECU = {0.04, 0.12, 0.16, 0.24};
    private static final float[] NONE = {};

    /** By network: those of subtype 8, which wait for subtype 9 in the same subframe. */
    private final Map<Integer, Map<MaskEntry, Polynomial>> waiting = new HashMap<>();

    private record Polynomial(int quality, float[] termsM) {}

    /** Subtype 8. */
    void polynomials(Bits b, List<MaskEntry> mask) {
        int type = b.count(2);
        int network = b.count(5);
        Map<MaskEntry, Polynomial> polynomials = new HashMap<>();
        for (MaskEntry entry : MaskEntry.chosen(b, mask)) {
            polynomials.put(entry, new Polynomial(b.count(6), slantTermsM(b, type)));
        }
        waiting.put(network, polynomials);
    }

    /** Subtype 9. A network without polynomials has the whole slant delay in wide residuals. */
    RegionalDelays gridded(Bits b, List<MaskEntry> mask, long gpsNs) {
        boolean hasTroposphere = b.count(2) != 0;
        boolean wide = b.flag();
        int network = b.count(5);
        List<MaskEntry> entries = MaskEntry.chosen(b, mask);
        int quality = b.count(6);
        int points = b.count(6);
        float[] hydrostaticM = new float[points];
        float[] wetM = new float[points];
        float[][] slantM = new float[entries.size()][points];
        for (int point = 0; point < points; point++) {
            if (hasTroposphere) {
                hydrostaticM[point] = (float) (HYDROSTATIC_OFFSET_M + MaskEntry.value(b, 9, TROPOSPHERE_UNIT_M));
                wetM[point] = (float) (WET_OFFSET_M + MaskEntry.value(b, 8, TROPOSPHERE_UNIT_M));
            }
            for (float[] ofSatellite : slantM) {
                ofSatellite[point] = (float) MaskEntry.value(b, wide ? 16 : 7, 0.04 * RegionalDelays.M_PER_TECU);
            }
        }
        Map<MaskEntry, Polynomial> polynomials = waiting.get(network);
        List<RegionalDelays.SlantField> slants = new ArrayList<>();
        for (int i = 0; i < entries.size(); i++) {
            Polynomial polynomial =
                    polynomials != null ? polynomials.get(entries.get(i)) : wide ? new Polynomial(0, NONE) : null;
            if (polynomial != null) {
                addSlant(slants, entries.get(i), polynomial, slantM[i]);
            }
        }
        RegionalDelays.ZenithField zenith =
                hasTroposphere ? zenith(new GridField(NONE, hydrostaticM), new GridField(NONE, wetM), quality) : null;
        return new RegionalDelays(network, AtmosphereGrid.FROM_FILE, gpsNs, zenith, slants);
    }

    /** Subtype 12. */
    static RegionalDelays combined(Bits b, List<MaskEntry> mask, long gpsNs) {
        int troposphere = b.count(2);
        int ionosphere = b.count(2);
        int network = b.count(5);
        int points = b.count(6);
        RegionalDelays.ZenithField zenith = troposphere == 0 ? null : zenith(b, troposphere, points);
        List<RegionalDelays.SlantField> slants = new ArrayList<>();
        for (MaskEntry entry : MaskEntry.chosen(b, mask)) {
            if (ionosphere == 0) {
                break;
            }
            Polynomial polynomial =
                    new Polynomial(b.count(6), (ionosphere & HAS_POLYNOMIAL) == 0 ? NONE : slantTermsM(b, b.count(2)));
            float[] residualsM = NONE;
            if ((ionosphere & HAS_RESIDUALS) != 0) {
                int size = b.count(2);
                residualsM =
                        residualsM(b, points, RESIDUAL_BITS[size], RESIDUAL_TECU[size] * RegionalDelays.M_PER_TECU);
            }
            addSlant(slants, entry, polynomial, residualsM);
        }
        return new RegionalDelays(network, AtmosphereGrid.FROM_FILE, gpsNs, zenith, slants);
    }

    /** The polynomial is the hydrostatic delay, and the residuals are the wet one. Null unless both are there. */
    private static RegionalDelays.@Nullable ZenithField zenith(Bits b, int parts, int points) {
        int quality = b.count(6);
        float[] termsM = NONE;
        if ((parts & HAS_POLYNOMIAL) != 0) {
            termsM = GridField.values(
                    min(TERMS[b.count(2)], ZENITH_TERM_BITS.length),
                    i -> MaskEntry.value(b, ZENITH_TERM_BITS[i], ZENITH_TERM_M[i]));
            termsM[0] += (float) HYDROSTATIC_OFFSET_M;
        }
        if ((parts & HAS_RESIDUALS) == 0) {
            return null;
        }
        int width = b.flag() ? 8 : 6;
        float[] offsetM = {0.02f * b.count(4)};
        GridField wet = new GridField(offsetM, residualsM(b, points, width, TROPOSPHERE_UNIT_M));
        return termsM.length > 0 && GridField.isComplete(termsM)
                ? zenith(new GridField(termsM, NONE), wet, quality)
                : null;
    }

    private static RegionalDelays.ZenithField zenith(GridField hydrostatic, GridField wet, int quality) {
        return new RegionalDelays.ZenithField(
                hydrostatic,
                wet,
                quality == 0 ? RegionalDelays.ZenithField.UNSTATED_SIGMA_M : SsrAccuracy.sigmaM(quality));
    }

    private static void addSlant(
            List<RegionalDelays.SlantField> slants, MaskEntry entry, Polynomial polynomial, float[] residualsM) {
        if (entry.satellite() != null && GridField.isComplete(polynomial.termsM())) {
            int quality = polynomial.quality();
            slants.add(new RegionalDelays.SlantField(
                    entry.satellite(),
                    new GridField(polynomial.termsM(), residualsM),
                    quality == 0 ? RegionalDelays.SlantField.UNSTATED_SIGMA_M : SsrAccuracy.sigmaM(quality)));
        }
    }

    private static float[] slantTermsM(Bits b, int type) {
        return GridField.values(
                TERMS[type],
                i -> MaskEntry.value(b, SLANT_TERM_BITS[i], SLANT_TERM_TECU[i] * RegionalDelays.M_PER_TECU));
    }

    private static float[] residualsM(Bits b, int points, int width, double unitM) {
        return GridField.values(points, i -> MaskEntry.value(b, width, unitM));
    }
}
