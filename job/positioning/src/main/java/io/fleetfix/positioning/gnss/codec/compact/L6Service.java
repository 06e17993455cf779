package io.fleetfix.positioning.gnss.codec.compact;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import org.jspecify.annotations.Nullable;

/** What an L6 frame carries, by its type byte. CLAS's two transmit patterns are separate solutions. */
public enum L6Service {
    CLAS("clas"),
    CLAS_PATTERN_2("clas-2"),
    MADOCA("madoca");

    private static final int CLAS_VENDOR = 0b101;
    private static final int MADOCA_VENDOR = 0b010;
    private static final int IONOSPHERE_SERVICE = 0b100;
    private static final int LONG_SUBFRAME = 5;

    private final String provider;

    L6Service(String provider) {
        this.provider = provider;
    }

    /** Null for other vendors, and for MADOCA's ionosphere, which is not Compact SSR. */
    static @Nullable L6Service of(int typeByte) {
        int pattern = typeByte >> 1 & 3;
        return switch (typeByte >> 5) {
            case CLAS_VENDOR -> pattern == 0 ? CLAS : pattern == 1 ? CLAS_PATTERN_2 : null;
            case MADOCA_VENDOR -> pattern == 0 ? MADOCA : null;
            default -> null;
        };
    }

    static boolean isMadocaIonosphere(int typeByte) {
        return typeByte >> 5 == MADOCA_VENDOR && (typeByte & IONOSPHERE_SERVICE) != 0;
    }

    String provider() {
        return provider;
    }

    /** MADOCA's subframes that begin with clocks or accuracies are short. */
    int frames(int firstSubtype) {
        boolean brief = firstSubtype == CompactSsr.CLOCK || firstSubtype == CompactSsr.ACCURACY;
        return this == MADOCA && brief ? 3 : LONG_SUBFRAME;
    }

    /** A frame takes a second. CLAS starts a subframe at its epoch; MADOCA predicts, and ends one 6 s ahead of it. */
    long sentAfterEpochNs(int frames) {
        return (this == MADOCA ? -6 : frames) * NS_PER_S;
    }
}
