package io.fleetfix.positioning.estimation.filter;

import io.fleetfix.positioning.estimation.ranging.EpochResiduals;
import io.fleetfix.positioning.estimation.ranging.SignalResiduals;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.result.Mode;

/**
 * The names of the filter's states. Each has a key, which stored state relies on, and the states lie in the order of
 * their keys. The first ones are always there, so their keys are also their indices.
 */
final class States {
    /** North, east and down from the linearisation point. */
    static final int POSITION = 0;

    static final int VELOCITY = 3;
    static final int ACCELERATION = 6;
    static final int DRIFT = 9;

    /** The change of position since the last epoch, which the carrier phase measures. Not stored. */
    static final int STEP = 10;

    /** The change of the receiver's clock since the last epoch, as the phase sees it. Not stored. */
    static final int STEP_CLOCK = 13;

    static final int FIXED = 14;

    private static final int CLOCK = 1 << 28;
    private static final int APART = 1 << 12;

    /** What the ionosphere model misses: a vertical delay on L1, then its change over 1000 km north and east. */
    static final int IONOSPHERE = 2 << 28;

    static final int IONOSPHERE_COUNT = 3;

    private static final int MULTIPATH = 3 << 28;

    /** With an IMU: the attitude's error in north, east and down, and after it, at these offsets, the rest. */
    static final int INERTIAL = 4 << 28;

    static final int FORCE_BIAS = 3;
    static final int RATE_BIAS = 6;

    /** How far the vehicle's forward axis points to the right of the sensor's, and below it. */
    static final int MOUNTING = 9;

    static final int INERTIAL_COUNT = 11;

    private States() {}

    /**
     * Each provider has its own time datum, so corrected signals get other clocks than uncorrected ones. QZSS shares
     * GPS's clock, except against a base: two makes of receiver can delay its signals differently by metres.
     */
    static int clock(SignalResiduals range, EpochResiduals epoch) {
        boolean apart = epoch.mode() == Mode.DGNSS
                && range.corrected()
                && range.satellite().constellation() == Constellation.QZSS;
        return CLOCK | tag(range, epoch.source()) | range.clockGroup() | (apart ? APART : 0);
    }

    /** The clock that this one starts out within a metre or so of; itself if there is none. */
    static int nearClock(int key) {
        return key & ~APART;
    }

    static boolean isClock(int key) {
        return key >= CLOCK && key < IONOSPHERE;
    }

    static boolean isIonosphere(int key) {
        return key >= IONOSPHERE && key < MULTIPATH;
    }

    static int multipath(SignalResiduals range) {
        return MULTIPATH | range.satellite().index() << 4 | range.observation().band();
    }

    /** Whether a state ends with the first epoch that has no use for it. */
    static boolean isFleeting(int key) {
        return key >= MULTIPATH;
    }

    private static int tag(SignalResiduals range, String source) {
        return range.corrected() ? (1 + Math.floorMod(source.hashCode(), 32_749)) << 13 : 0;
    }
}
