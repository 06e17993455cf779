package io.fleetfix.positioning.estimation.code.model;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;

import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;

/**
 * The last epoch's carrier phases, less their model at the position estimated then.
 *
 * @param arcs for each phase, a number that changes when it must not be differenced: ascending
 * @param ionosphereMPerS for each, how fast the ionosphere has been advancing it, beyond the model. It may be empty
 */
public record PhaseMemory(int[] arcs, double[] residualsM, float[] ionosphereMPerS) {
    public static final PhaseMemory EMPTY = new PhaseMemory(new int[0], new double[0], new float[0]);

    /** The ionosphere's rate is averaged over this time, so that the noise of two phases' difference stays out. */
    private static final double RATE_MEMORY_S = 20;

    private static final double MULTIPATH_M_PER_S = 0.005;

    /** A delay that strays further from its rate is a slip. */
    private static final double SLIP_M = 0.03;

    private static final double SLIP_M_PER_S = 0.02;

    /**
     * What has become of each phase since the last epoch.
     *
     * @param changesM the change of its residual, less the ionosphere's; NaN where the receiver did not keep its count
     */
    public record Changes(double[] changesM, float[] ionosphereMPerS) {}

    /** Lock times are rounded down by receivers and formats. */
    private static final double LOCK_MARGIN = 0.5;

    public static PhaseMemory of(List<SignalResiduals> ranges, Changes changes, Vector3 offsetNedM) {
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
        float[] ratesMPerS = new float[count];
        for (int i = 0; i < count; i++) {
            SignalResiduals range = ranges.get((int) order[i]);
            arcs[i] = (int) (order[i] >> Integer.SIZE);
            residualsM[i] = range.phaseM() + range.sightNed().dot(offsetNedM);
            ratesMPerS[i] = changes.ionosphereMPerS()[(int) order[i]];
        }
        return new PhaseMemory(arcs, residualsM, ratesMPerS);
    }

    Changes changes(List<SignalResiduals> ranges, double elapsedS) {
        double[] changesM = new double[ranges.size()];
        float[] ratesMPerS = new float[changesM.length];
        int next = 0;
        for (int i = 0; i < changesM.length; i++) {
            SignalResiduals range = ranges.get(i);
            int arc = arc(range);
            int at = next < arcs.length && arcs[next] == arc ? next : Arrays.binarySearch(arcs, arc);
            boolean slipped = range.observation().lockTimeS() < LOCK_MARGIN * elapsedS;
            changesM[i] = at < 0 || slipped ? Double.NaN : range.phaseM() - residualsM[at];
            ratesMPerS[i] = at < 0 || at >= ionosphereMPerS.length ? 0 : ionosphereMPerS[at];
            next = at < 0 ? next : at + 1;
        }
        for (int i = 1; i < changesM.length; i++) {
            if (ranges.get(i).satellite().index()
                    == ranges.get(i - 1).satellite().index()) {
                learnIonosphere(ranges, i, changesM, ratesMPerS, elapsedS);
            }
        }
        for (int i = 0; i < changesM.length; i++) {
            // A slow rate is mostly multipath, which the filter's model of the phases has room for.
            double rate2 = square(ratesMPerS[i]);
            changesM[i] += ratesMPerS[i] * elapsedS * rate2 / (rate2 + square(MULTIPATH_M_PER_S));
        }
        return new Changes(changesM, ratesMPerS);
    }

    /**
     * The difference of a satellite's two phases shows how its ionosphere changes. Left in, that is millimetres a second
     * on an active afternoon, and the track would follow it for tens of metres.
     */
    private static void learnIonosphere(
            List<SignalResiduals> ranges, int second, double[] changesM, float[] ratesMPerS, double elapsedS) {
        double ratio =
                ranges.get(second).ionosphereFactor() / ranges.get(second - 1).ionosphereFactor();
        double surpriseM = (changesM[second - 1] - changesM[second]) / (ratio - 1) - ratesMPerS[second - 1] * elapsedS;
        if (abs(surpriseM) < SLIP_M + SLIP_M_PER_S * elapsedS && abs(ratio - 1) > 0.3) {
            ratesMPerS[second - 1] += (float) (surpriseM / (elapsedS + RATE_MEMORY_S));
            ratesMPerS[second] = (float) (ratio * ratesMPerS[second - 1]);
        }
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
