package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import java.util.Arrays;
import java.util.function.ToIntFunction;

/**
 * Each GLONASS satellite's frequency channel, as a stream has given it. MSM4 and MSM6 lack the channel, and without it
 * a phase cannot be given in cycles.
 */
final class GlonassChannels {
    /** Channels are stored with this added, so that 0 means none. */
    private static final int OFFSET = 8;

    private final ToIntFunction<Satellite> elsewhere;
    private byte[] bySlot;

    /** @param elsewhere asked for a channel that the stream has not given */
    GlonassChannels(byte[] bySlot, ToIntFunction<Satellite> elsewhere) {
        this.bySlot = bySlot;
        this.elsewhere = elsewhere;
    }

    byte[] state() {
        return bySlot;
    }

    void learn(Satellite satellite, int channel) {
        if (stored(satellite) != channel + OFFSET) {
            // The old array may be part of a state that was handed out.
            bySlot = Arrays.copyOf(bySlot, max(bySlot.length, satellite.number() + 1));
            bySlot[satellite.number()] = (byte) (channel + OFFSET);
        }
    }

    /** The inverse of a signal's wavelength; NaN for GLONASS while the channel is not known. */
    double cyclesPerM(Satellite satellite, int band) {
        int channel = 0;
        if (satellite.constellation() == Constellation.GLONASS) {
            channel = stored(satellite) != 0 ? stored(satellite) - OFFSET : elsewhere.applyAsInt(satellite);
        }
        return channel == StreamDecoder.UNKNOWN_CHANNEL
                ? Double.NaN
                : Signals.frequencyHz(satellite.constellation(), band, channel) / SPEED_OF_LIGHT_M_PER_S;
    }

    private int stored(Satellite satellite) {
        return satellite.number() < bySlot.length ? bySlot[satellite.number()] : 0;
    }
}
