package io.fleetfix.positioning.gnss;

/** Constants of IS-GPS-200, which all constellations here share. */
public final class Physics {
    public static final double SPEED_OF_LIGHT_M_PER_S = 299_792_458.0;
    public static final double EARTH_RATE_RAD_PER_S = 7.2921151467e-5;

    private Physics() {}

    public static double square(double value) {
        return value * value;
    }
}
