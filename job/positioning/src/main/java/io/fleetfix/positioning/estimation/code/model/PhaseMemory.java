package io.fleetfix.positioning.estimation.code.model;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;

/**
 * The last epoch's carrier phases, less their model at the position estimated then.
 *
 * @param arcs for each phase, a number that changes when it must not be differenced: ascending
 */
public record PhaseMemory(int[] arcs, double[] residualsM) {
    public static final PhaseMemory EMPTY = new PhaseMemory(new int[0], new double[0]);

    /** Lock times are rounded down by receivers and formats. */
    private static final double LOCK_MARGIN = 0.5;

    public static PhaseMemory of(List<SignalResiduals> ranges, Vector3 offsetNedM) {
        // Each arc carries its place in the list along through the sort.
        long[] order = new long[ranges.size()];
        int count = 0;
        for (int i = 0; i < ranges.size(); i++) {
            if (!Double.isNaN(ranges.get(i).phaseM())) {
                order[count++] = (long) arc(ranges.get(i)) << Integer.SIZE | i;
            }
        }
        Arrays.sort(order, 0, count);
        int[] arcs = new int[count];
        double[] residualsM = new double[count];
        for (int i = 0; i < count; i++) {
            SignalResiduals range = ranges.get((int) order[i]);
            arcs[i] = (int) (order[i] >> Integer.SIZE);
            residualsM[i] = range.phaseM() + range.sightNed().dot(offsetNedM);
        }
        return new PhaseMemory(arcs, residualsM);
    }

    /** The change of each phase's residual since then, or NaN where the receiver did not keep its count. */
    double[] changesM(List<SignalResiduals> ranges, double elapsedS) {
        double[] changesM = new double[ranges.size()];
        int next = 0;
        for (int i = 0; i < changesM.length; i++) {
            SignalResiduals range = ranges.get(i);
            int arc = arc(range);
            int at = next < arcs.length && arcs[next] == arc ? next : Arrays.binarySearch(arcs, arc);
            boolean slipped = range.observation().lockTimeS() < LOCK_MARGIN * elapsedS;
            changesM[i] = at < 0 || slipped ? Double.NaN : range.phaseM() - residualsM[at];
            next = at < 0 ? next : at + 1;
        }
        return changesM;
    }

    /** A new ephemeris, another tracking mode and a resolved half cycle each make a jump in the phase's residual. */
    private static int arc(SignalResiduals range) {
        int ephemeris = (int) (range.ephemerisGpsNs() / NS_PER_S % 4093);
        int tracking = range.observation().signal().charAt(1) - 'A';
        return range.satellite().index() << 22
                | range.observation().band() << 18
                | ephemeris << 6
                | tracking << 1
                | (range.observation().halfCycle() ? 1 : 0);
    }
}
