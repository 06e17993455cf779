package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Signals;
import java.util.List;
import java.util.Locale;

/**
 * What the header of a file of final orbits or biases says about how it was made.
 *
 * @param antennaModel such as {@code IGS20}; empty if none is named. Biases that name one were made with each band's
 *     own antenna offset, and others with the ionosphere-free offset for all bands
 * @param clockReferences for biases, the signals that each constellation's clocks refer to; empty for orbits
 */
public record ProductConventions(
        long gpsNs, long validUntilGpsNs, String antennaModel, List<ClockReference> clockReferences)
        implements Correction {
    /** The slots of the two kinds of file, which one source may both send. */
    public static final int OF_ORBITS = 0;

    public static final int OF_BIASES = 1;

    /** The two codes whose ionosphere-free combination has no bias against a constellation's clocks. */
    public record ClockReference(Constellation constellation, String first, String second) {
        public ClockReference {
            Require.that(
                    Signals.isValid(first) && Signals.isValid(second) && Signals.band(first) != Signals.band(second),
                    "a clock's reference must be two signals on different bands");
        }

        /** What final products use unless they say otherwise. */
        public static ClockReference usual(Constellation system) {
            return switch (system) {
                case GLONASS -> new ClockReference(system, "1P", "2P");
                case GALILEO -> new ClockReference(system, "1C", "5Q");
                case BEIDOU -> new ClockReference(system, "2I", "6I");
                case QZSS -> new ClockReference(system, "1C", "2L");
                default -> new ClockReference(system, "1W", "2W");
            };
        }

        /** Whether it has the usual bands, whose difference the broadcast group delays give. */
        public boolean isUsual() {
            ClockReference usual = usual(constellation);
            return firstHz() == usual.firstHz() && secondHz() == usual.secondHz();
        }

        public double firstHz() {
            return Signals.frequencyHz(constellation, Signals.band(first), 0);
        }

        public double secondHz() {
            return Signals.frequencyHz(constellation, Signals.band(second), 0);
        }

        /** The ionosphere-free combination of a quantity's values on the two signals. */
        public double ionosphereFree(double onFirst, double onSecond) {
            double ratio = firstHz() / secondHz();
            return onFirst + (onFirst - onSecond) / (ratio * ratio - 1);
        }
    }

    public ProductConventions {
        Require.time(gpsNs);
        Require.time(validUntilGpsNs);
        requireModel(antennaModel);
        Require.that(clockReferences.size() <= Constellation.values().length, "too many clock references");
        clockReferences = List.copyOf(clockReferences);
    }

    /** The model without the week of its release, which changes only single satellites: IGS20 for IGS20_2401. */
    public static String modelOf(String release) {
        return release.strip().replaceFirst("[_.\\s].*", "").toUpperCase(Locale.ROOT);
    }

    static void requireModel(String model) {
        Require.that(model.length() <= 40, "an antenna model's name is too long");
    }

    @Override
    public int slot() {
        return clockReferences.isEmpty() ? OF_ORBITS : OF_BIASES;
    }

    public ClockReference clockReference(Constellation system) {
        for (ClockReference reference : clockReferences) {
            if (reference.constellation() == system) {
                return reference;
            }
        }
        return ClockReference.usual(system);
    }
}
