package io.fleetfix.positioning.gnss.correction;

import static java.lang.StrictMath.pow;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;

/** The provider's own estimate of the range error that its corrections leave. */
public record SsrAccuracy(Satellite satellite, SsrHeader header, double sigmaM) implements SsrCorrection {

    public SsrAccuracy {
        Require.within(1000, "an accuracy", sigmaM);
    }

    /** From DF389: a class of three bits and a value of three. Zero, for unknown, gives zero. */
    public static SsrAccuracy ofCode(Satellite satellite, SsrHeader header, int code) {
        return new SsrAccuracy(satellite, header, sigmaM(code));
    }

    /** The same code gives the quality of CLAS's atmosphere. */
    public static double sigmaM(int code) {
        return (pow(3, code >> 3) * (1 + (code & 7) / 4.0) - 1) / 1000;
    }

    @Override
    public long validUntilGpsNs() {
        return header.validUntilGpsNs(120);
    }
}
