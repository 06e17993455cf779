package io.fleetfix.positioning.gnss;

/** A satellite, numbered as in RINEX: QZSS from 1, SBAS as its PRN less 100. */
public record Satellite(Constellation constellation, int number) implements Comparable<Satellite> {
    private static final int PER_CONSTELLATION = 64;

    /** Every {@link #index()} is below this. */
    public static final int COUNT = 8 * PER_CONSTELLATION;

    public Satellite {
        if (!isValidNumber(number)) {
            throw new IllegalArgumentException("satellite number " + number + " is outside 1 to 63");
        }
    }

    public static boolean isValidNumber(int number) {
        return number >= 1 && number < PER_CONSTELLATION;
    }

    /** Reads {@code G02}, or {@code G 2} as some converters write it. */
    public static Satellite parse(String name) {
        if (name.length() == 3) {
            Constellation constellation = Constellation.ofLetter(name.charAt(0));
            int tens = name.charAt(1) == ' ' ? 0 : Character.digit(name.charAt(1), 10);
            int units = Character.digit(name.charAt(2), 10);
            if (constellation != null && tens >= 0 && units >= 0) {
                return new Satellite(constellation, 10 * tens + units);
            }
        }
        throw new IllegalArgumentException("'" + name + "' is not a satellite");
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
