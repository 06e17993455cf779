package io.fleetfix.positioning.gnss;

import org.jspecify.annotations.Nullable;

/** A satellite system, with its RINEX letter. */
public enum Constellation {
    GPS('G', 0, "GPS"),
    GLONASS('R', 1, "GLONASS"),
    GALILEO('E', 2, "Galileo"),
    BEIDOU('C', 3, "BeiDou"),
    QZSS('J', 4, "QZSS"),
    SBAS('S', 5, "SBAS"),
    NAVIC('I', 6, "NavIC");

    private static final Constellation[] ALL = values();

    private final char letter;
    private final int id;
    private final String title;

    Constellation(char letter, int id, String title) {
        this.letter = letter;
        this.id = id;
        this.title = title;
    }

    public static @Nullable Constellation ofLetter(char letter) {
        for (Constellation constellation : ALL) {
            if (constellation.letter == letter) {
                return constellation;
            }
        }
        return null;
    }

    public char letter() {
        return letter;
    }

    /** A number from 0 to 7 that stored state relies on. */
    public int id() {
        return id;
    }

    /** How far this system's own time of week runs behind GPS's. GLONASS has none: it counts the day in Moscow. */
    public long weekLagNs() {
        return this == BEIDOU ? GpsTime.BEIDOU_LAG_NS : 0;
    }

    public String title() {
        return title;
    }
}
