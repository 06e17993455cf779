package io.fleetfix.positioning.gnss.codec;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What RTCM messages 1005 to 1008, 1033 and 1230 have said of a station. A mountpoint may switch to another station at
 * any time, and then what was said of the old one must not meet the new one's observations.
 *
 * @param observedId the station id in the latest observations
 * @param statedId the id in the messages that gave the other components
 * @param paired whether those messages speak of the observed station
 * @param glonassBiasesM what aligns the GLONASS phases with the codes, for 1C, 1P, 2C and 2P; empty if nothing does
 */
public record StationMessages(
        int observedId,
        int statedId,
        boolean paired,
        @Nullable Vector3 ecefM,
        String antennaType,
        double[] glonassBiasesM,
        boolean virtual) {
    private static final int NO_ID = -1;
    private static final List<String> BIASED_SIGNALS = List.of("1C", "1P", "2C", "2P");

    static final StationMessages NEW = new StationMessages(NO_ID, NO_ID, true, null, "", new double[0], false);

    static boolean handles(int type) {
        return (type >= 1005 && type <= 1008) || type == 1033 || type == 1230;
    }

    Station station() {
        return new Station(max(0, observedId), paired ? ecefM : null, paired ? antennaType : "", paired && virtual);
    }

    /** With a position that the state of release 0.1.0 held. */
    StationMessages at(@Nullable Vector3 positionEcefM) {
        return new StationMessages(observedId, statedId, paired, positionEcefM, antennaType, glonassBiasesM, virtual);
    }

    /** After the first observations of an epoch. */
    StationMessages observing(int id) {
        if (id == observedId) {
            return this;
        }
        return new StationMessages(
                id, statedId, id == statedId || observedId == NO_ID, ecefM, antennaType, glonassBiasesM, virtual);
    }

    /** After one of the messages that this {@link #handles}, read up to its number. */
    StationMessages after(int type, Bits b) {
        int id = b.count(12); // DF003
        if (type == 1005 || type == 1006) {
            // 1006 adds the antenna's height above the marker. The position is the antenna's in both.
            boolean computed = b.skip(9).flag(); // DF141
            Vector3 statedM = new Vector3(
                    b.signed(38) / 1e4, b.skip(2).signed(38) / 1e4, b.skip(2).signed(38) / 1e4); // DF025 to DF027
            return positioned(id, Geodetic.of(statedM).isNearSurface() ? statedM : null, computed);
        }
        // These may come before the position. They are repeated, so one of another station can be passed over.
        if (statedId != NO_ID && id != statedId && !(paired && id == observedId)) {
            return this;
        }
        return type == 1230
                ? new StationMessages(observedId, statedId, paired, ecefM, antennaType, glonassBiasesM(b), virtual)
                : new StationMessages(observedId, statedId, paired, ecefM, antennaType(b), glonassBiasesM, virtual);
    }

    /** Adds the GLONASS code-phase biases to the phases. */
    Observation aligned(Observation signal, double cyclesPerM) {
        int place = paired && glonassBiasesM.length > 0 ? BIASED_SIGNALS.indexOf(signal.signal()) : -1;
        return place < 0
                ? signal
                : new Observation(
                        signal.satellite(),
                        signal.signal(),
                        signal.codeM(),
                        signal.phaseCycles() + glonassBiasesM[place] * cyclesPerM,
                        signal.dopplerHz(),
                        signal.cn0DbHz(),
                        signal.lockTimeS(),
                        signal.halfCycle());
    }

    private StationMessages positioned(int id, @Nullable Vector3 statedM, boolean computed) {
        // Some casters give the position another id than the observations, for good. They are believed when they repeat
        // it.
        boolean same = id == statedId || statedId == NO_ID;
        return same
                ? new StationMessages(observedId, id, true, statedM, antennaType, glonassBiasesM, computed)
                : new StationMessages(observedId, id, id == observedId, statedM, "", new double[0], computed);
    }

    /** Messages 1007, 1008 and 1033 begin alike. */
    private static String antennaType(Bits b) {
        int length = b.count(8); // DF029
        Require.that(length <= BaseEpoch.MAX_TYPE_LENGTH, "its antenna descriptor is too long");
        StringBuilder type = new StringBuilder();
        for (int i = 0; i < length; i++) {
            type.append((char) b.count(8)); // DF030
        }
        return type.toString().trim();
    }

    private static double[] glonassBiasesM(Bits b) {
        boolean alreadyAligned = b.flag(); // DF421
        int mask = b.skip(3).count(4); // DF422
        double[] biasesM = new double[BIASED_SIGNALS.size()];
        for (int i = 0; i < biasesM.length; i++) {
            long units = (mask & 8 >> i) == 0 ? 0 : b.signed(16); // DF423 to DF426
            biasesM[i] = units == Short.MIN_VALUE ? 0 : 0.02 * units;
        }
        return alreadyAligned ? new double[0] : biasesM;
    }
}
