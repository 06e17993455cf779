package io.fleetfix.positioning.gnss.regional;

import io.fleetfix.positioning.gnss.Require;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A delay over one area: a polynomial, and what is left at each of the area's points.
 *
 * @param polynomialM the factors of 1, φ, λ, φλ, φ² and λ², in degrees north and east of the area's origin. Those that
 *     are left out are zero
 * @param residualsM NaN where the service has none; empty if it sends the polynomial alone
 */
public record GridField(float[] polynomialM, float[] residualsM) {
    public static final int MAX_TERMS = 6;

    public GridField {
        Require.that(
                polynomialM.length <= MAX_TERMS && residualsM.length <= GridArea.MAX_POINTS,
                "a delay has too many terms");
        for (float termM : polynomialM) {
            Require.within(1000, "a delay's term", termM);
        }
        for (float residualM : residualsM) {
            Require.within(1000, "a delay's residual", Float.isNaN(residualM) ? 0 : residualM);
        }
    }

    /** Reads so many terms or residuals, in order. */
    public static float[] values(int count, IntToDoubleFunction valueM) {
        float[] valuesM = new float[count];
        for (int i = 0; i < count; i++) {
            valuesM[i] = (float) valueM.applyAsDouble(i);
        }
        return valuesM;
    }

    /** Whether every term is available. */
    public static boolean isComplete(float[] termsM) {
        return IntStream.range(0, termsM.length).noneMatch(i -> Float.isNaN(termsM[i]));
    }

    int size() {
        return 2 + (polynomialM.length + residualsM.length) / 2;
    }
}
