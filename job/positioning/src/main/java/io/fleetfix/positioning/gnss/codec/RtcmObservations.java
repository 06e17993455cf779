package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** RTCM 3 observations: MSM4 to MSM7, and the older 1004 and 1012. */
final class RtcmObservations {
    private static final double M_PER_MS = SPEED_OF_LIGHT_M_PER_S / 1000;

    /** In the order of their message numbers, from 1070. */
    private static final List<Constellation> SYSTEMS = List.of(
            Constellation.GPS,
            Constellation.GLONASS,
            Constellation.GALILEO,
            Constellation.SBAS,
            Constellation.QZSS,
            Constellation.BEIDOU,
            Constellation.NAVIC);

    /** Likewise, by the signal's place in the mask, DF395. */
    private static final List<String> SIGNALS = List.of(
            "  1C1P1W      2C2P2W        2S2L2X        5I5Q5X          1S1L1X",
            "  1C1P        2C2P",
            "  1C1A1B1X1Z  6C6A6B6X6Z  7I7Q7X  8I8Q8X  5I5Q5X",
            "  1C                                      5I5Q5X",
            "  1C1E          6S6L6X      2S2L2X        5I5Q5X          1S1L1X",
            "  2I2Q2X      6I6Q6X      7I7Q7X          5D5P5X7D        1D1P1X",
            "                                          5A");

    /** One message's share of an epoch, and whether further messages for the same time follow. */
    record Part(Constellation system, int stationId, long gpsNs, boolean more, List<Observation> observations) {}

    private RtcmObservations() {}

    /** MSM's message numbers follow this one. */
    static int firstType(Constellation system) {
        return 1070 + 10 * SYSTEMS.indexOf(system);
    }

    /** A signal's place in the mask, from 0. */
    static int signalPlace(Constellation system, String signal) {
        return SIGNALS.get(SYSTEMS.indexOf(system)).indexOf(signal) / 2;
    }

    static boolean isMsm(int type) {
        return type > 1070 && type < 1140 && type % 10 >= 1 && type % 10 <= 7;
    }

    static Part msm(int type, Bits b, long nowGpsNs, GlonassChannels channels) {
        Constellation system = SYSTEMS.get(type / 10 - 107);
        int level = type % 10;
        int stationId = b.count(12); // DF003
        long sinceStartNs = (system == Constellation.GLONASS ? b.skip(3).count(27) : b.count(30)) * NS_PER_MS;
        Part part = new Part(
                system, stationId, RtcmTime.of(system, sinceStartNs, nowGpsNs), b.flag(), new ArrayList<>()); // DF393
        if (level < 4) {
            // These lack the range's whole milliseconds, but may be what ends an epoch.
            return part;
        }
        int[] satellites = mask(b.skip(18), 64); // DF394
        int[] signals = mask(b, 32); // DF395
        Require.that(satellites.length * signals.length <= 64, "it has more than 64 cells");
        int[] cells = mask(b, satellites.length * signals.length); // DF396
        boolean rates = level % 2 == 1;
        boolean fine = level >= 6;

        long[] wholeMs = unsigned(b, satellites.length, 8); // DF397
        long[] info = unsigned(b, satellites.length, rates ? 4 : 0);
        long[] roughMs = unsigned(b, satellites.length, 10); // DF398
        double[] roughRates = signed(b, satellites.length, rates ? 14 : 0, 1); // DF399
        double[] codesMs = signed(b, cells.length, fine ? 20 : 15, fine ? 0x1p-29 : 0x1p-24); // DF405, DF400
        double[] phasesMs = signed(b, cells.length, fine ? 24 : 22, fine ? 0x1p-31 : 0x1p-29); // DF406, DF401
        long[] locks = unsigned(b, cells.length, fine ? 10 : 4); // DF407, DF402
        long[] halves = unsigned(b, cells.length, 1); // DF420
        long[] strengths = unsigned(b, cells.length, fine ? 10 : 6); // DF408, DF403
        double[] fineRates = signed(b, cells.length, rates ? 15 : 0, 1e-4); // DF404

        for (int c = 0; c < cells.length; c++) {
            int s = cells[c] / signals.length;
            int number = satellites[s] + (system == Constellation.SBAS ? 20 : 1);
            String signal = SignalTable.name(SIGNALS.get(type / 10 - 107), signals[cells[c] % signals.length]);
            if (signal != null && wholeMs[s] != 255 && Satellite.isValidNumber(number)) {
                double rangeMs = wholeMs[s] + roughMs[s] / 1024.0;
                Satellite satellite = new Satellite(system, number);
                if (system == Constellation.GLONASS && rates && info[s] <= 13) {
                    channels.learn(satellite, (int) info[s] - 7); // DF419
                }
                double perM = channels.cyclesPerM(satellite, Signals.band(signal));
                part.observations()
                        .add(new Observation(
                                satellite,
                                signal,
                                (rangeMs + codesMs[c]) * M_PER_MS,
                                (rangeMs + phasesMs[c]) * M_PER_MS * perM,
                                -(roughRates[s] + fineRates[c]) * perM,
                                strengths[c] == 0 ? Double.NaN : strengths[c] / (fine ? 16.0 : 1.0),
                                lockMs(locks[c], fine) / 1000.0,
                                halves[c] == 1));
            }
        }
        return part;
    }

    /** Message 1004 for GPS, 1012 for GLONASS. */
    static Part legacy(boolean glonass, Bits b, long nowGpsNs, GlonassChannels channels) {
        Constellation own = glonass ? Constellation.GLONASS : Constellation.GPS;
        int stationId = b.count(12); // DF003
        long gpsNs = RtcmTime.of(own, b.count(glonass ? 27 : 30) * NS_PER_MS, nowGpsNs); // DF034, DF004
        Part part = new Part(own, stationId, gpsNs, b.flag(), new ArrayList<>()); // DF005
        int count = b.count(5); // DF006
        b.skip(4);
        for (int i = 0; i < count; i++) {
            int id = b.count(6); // DF009, DF038
            Satellite satellite = id >= 40 ? new Satellite(Constellation.SBAS, id - 20) : new Satellite(own, id);
            String first = b.flag() ? "1P" : "1C"; // DF010
            if (glonass) {
                channels.learn(satellite, b.count(5) - 7); // DF040
            }
            double codeM = 0.02 * b.count(glonass ? 25 : 24); // DF011
            double phaseM = signed(b, 1, 20, 5e-4)[0]; // DF012
            int lock = b.count(7); // DF013
            codeM += glonass ? 2 * M_PER_MS * b.count(7) : M_PER_MS * b.count(8); // DF044, DF014
            part.observations().add(legacy(satellite, first, channels, codeM, codeM + phaseM, lock, b.count(8)));

            String second = SignalTable.name(glonass ? "2C2P2P2P" : "2X2P2D2W", b.count(2)); // DF016
            double secondCodeM = codeM + signed(b, 1, 14, 0.02)[0]; // DF017
            double secondPhaseM = codeM + signed(b, 1, 20, 5e-4)[0]; // DF018
            Observation other = legacy(
                    satellite, requireNonNull(second), channels, secondCodeM, secondPhaseM, b.count(7), b.count(8));
            if (!Double.isNaN(secondCodeM) || !Double.isNaN(secondPhaseM)) {
                part.observations().add(other);
            }
        }
        return part;
    }

    /** The lock time's steps double after each 24 codes (DF013). */
    private static Observation legacy(
            Satellite satellite,
            String signal,
            GlonassChannels channels,
            double codeM,
            double phaseM,
            int lock,
            int strength) {
        int doublings = lock / 24;
        double lockTimeS = 24 * ((1 << doublings) - 1) + ((lock % 24) << doublings);
        double cycles = phaseM * channels.cyclesPerM(satellite, Signals.band(signal));
        return new Observation(
                satellite,
                signal,
                codeM,
                cycles,
                Double.NaN,
                strength == 0 ? Double.NaN : strength / 4.0,
                lockTimeS,
                false);
    }

    private static long lockMs(long code, boolean fine) {
        if (!fine) {
            return code == 0 ? 0 : 16L << code;
        }
        long doublings = max(0, code / 32 - 1);
        return (code - 32 * doublings) << doublings;
    }

    /** The places of the set bits. */
    private static int[] mask(Bits b, int width) {
        return IntStream.range(0, width).filter(any -> b.flag()).toArray();
    }

    private static long[] unsigned(Bits b, int count, int width) {
        return LongStream.range(0, count).map(any -> b.unsigned(width)).toArray();
    }

    /** The most negative value means that there is none, and so does a field of no width. */
    private static double[] signed(Bits b, int count, int width, double unit) {
        double[] values = new double[count];
        for (int i = 0; i < count; i++) {
            long value = width == 0 ? 0 : b.signed(width);
            values[i] = width == 0 || value == -(1L << (width - 1)) ? Double.NaN : value * unit;
        }
        return values;
    }
}
