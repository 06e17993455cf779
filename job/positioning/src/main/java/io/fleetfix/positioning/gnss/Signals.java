package io.fleetfix.positioning.gnss;

/** Facts about signals, which are named as in RINEX 3.04: a band digit and a tracking letter, such as {@code 1C}. */
public final class Signals {
    public static final double L1_HZ = 1575.42e6;

    private Signals() {}

    public static boolean isValid(String signal) {
        return signal.length() == 2
                && band(signal) >= 1
                && band(signal) <= 9
                && Character.isUpperCase(signal.charAt(1));
    }

    public static void requireValid(String signal) {
        if (!isValid(signal)) {
            throw new IllegalArgumentException("'" + signal + "' is not a signal");
        }
    }

    public static int band(String signal) {
        return signal.charAt(0) - '0';
    }

    /** The carrier frequency, or NaN for a band that the constellation lacks. The channel matters to GLONASS only. */
    public static double frequencyHz(Constellation constellation, int band, int glonassChannel) {
        if (constellation == Constellation.GLONASS) {
            return switch (band) {
                case 1 -> 1602e6 + 562_500.0 * glonassChannel;
                case 2 -> 1246e6 + 437_500.0 * glonassChannel;
                case 3 -> 1202.025e6;
                default -> Double.NaN;
            };
        }
        boolean beidou = constellation == Constellation.BEIDOU;
        return switch (band) {
            case 1 -> L1_HZ;
            case 2 -> beidou ? 1561.098e6 : 1227.60e6;
            case 5 -> 1176.45e6;
            case 6 -> beidou ? 1268.52e6 : 1278.75e6;
            case 7 -> 1207.14e6;
            case 8 -> 1191.795e6;
            default -> Double.NaN;
        };
    }

    /** The band that single-frequency receivers track: L1, E1 or B1I. */
    public static int firstBand(Constellation constellation) {
        return constellation == Constellation.BEIDOU ? 2 : 1;
    }

    /** Signals with the same number here share a receiver clock offset. QZSS keeps GPS's time and frequencies. */
    public static int clockGroup(Satellite satellite, int band) {
        Constellation system = satellite.constellation();
        return 16 * (system == Constellation.QZSS ? Constellation.GPS : system).id() + band;
    }

    /** How much larger the ionospheric delay is at this frequency than at L1. */
    public static double ionosphereScale(double frequencyHz) {
        return L1_HZ * L1_HZ / (frequencyHz * frequencyHz);
    }
}
