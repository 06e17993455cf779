package io.fleetfix.positioning.gnss;

/** A satellite, numbered as in RINEX: QZSS from 1, SBAS as its PRN less 100. */
public record Satellite(Constellation constellation, int number) implements Comparable<Satellite> {
    private static final int PER_CONSTELLATION = 64;

    /** Every {@link #index()} is below this. */
    public static final int COUNT = 8 * PER_CONSTELLATION;

    private static final Satellite[] BY_INDEX = new Satellite[COUNT];

    static {
        for (Constellation constellation : Constellation.values()) {
            for (int number = 1; isValidNumber(number); number++) {
                Satellite satellite = new Satellite(constellation, number);
                BY_INDEX[satellite.index()] = satellite;
            }
        }
    }

    public Satellite {
        if (!isValidNumber(number)) {
            throw new IllegalArgumentException("satellite number " + number + " is outside 1 to 63");
        }
    }

    public static boolean isValidNumber(int number) {
        return number >= 1 && number < PER_CONSTELLATION;
    }

    /** The satellite with this {@link #index()}. One object serves all its signals, and so stays in the processor's cache. */
    public static Satellite ofIndex(int index) {
        return BY_INDEX[index];
    }

    /** Reads {@code G02}, or {@code G 2} as some converters write it. */
    public static Satellite parse(String name) {
        return parse(name, 0, name.length());
    }

    /** The same for a part of a line. */
    public static Satellite parse(String line, int from, int to) {
        if (to - from == 3) {
            Constellation constellation = Constellation.ofLetter(line.charAt(from));
            int tens = line.charAt(from + 1) == ' ' ? 0 : Character.digit(line.charAt(from + 1), 10);
            int units = Character.digit(line.charAt(from + 2), 10);
            if (constellation != null && tens >= 0 && units >= 0) {
                return ofIndex(new Satellite(constellation, 10 * tens + units).index());
            }
        }
        throw new IllegalArgumentException("'" + line.substring(from, to) + "' is not a satellite");
    }

    public int index() {
        return constellation.id() * PER_CONSTELLATION + number;
    }

    /** BeiDou's geostationary satellites have their own message format and orbit frame. */
    public boolean isBeidouGeo() {
        return constellation == Constellation.BEIDOU && (number <= 5 || number >= 59);
    }

    /** Written out, because each epoch looks up hundreds of satellites, and a record's own goes through method handles. */
    @Override
    public boolean equals(Object other) {
        return other instanceof Satellite that && number == that.number && constellation == that.constellation;
    }

    @Override
    public int hashCode() {
        return index();
    }

    @Override
    public int compareTo(Satellite other) {
        return Integer.compare(index(), other.index());
    }

    @Override
    public String toString() {
        return constellation.letter() + (number < 10 ? "0" : "") + number;
    }
}
