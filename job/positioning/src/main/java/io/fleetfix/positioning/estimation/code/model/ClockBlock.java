package io.fleetfix.positioning.estimation.code.model;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The receiver's clock: one drift, and an offset for each constellation, band and provider. Offsets start from the codes. */
public final class ClockBlock implements StateBlock {
    public static final int DRIFT = 9;

    private static final int FAMILY = StateLayout.family(1);
    private static final int QZSS_APART = 1 << 12;
    private static final double MAX_IDLE_S = 30;

    /** Crystals are off by a few parts in a million. */
    private static final double START_DRIFT_M_PER_S = 1000;

    private static final double START_M2 = 100 * 100;

    /** How far QZSS's offset starts from GPS's. */
    private static final double QZSS_M2 = 1;

    /** A residual beyond this that all codes share, and beyond the clock's own uncertainty, is a clock jump. */
    private static final double JUMP_M = 50;

    private static final double JUMP_SIGMAS = 5;

    /** Likewise for the drift. */
    private static final double DRIFT_JUMP_M_PER_S = 20;

    private final List<SignalResiduals> ranges;
    private final int[] keys;
    private final Tuning.Dynamics dynamics;
    private final double elapsedS;

    public ClockBlock(EpochResiduals epoch, Tuning.Dynamics dynamics, double elapsedS) {
        this.dynamics = dynamics;
        this.elapsedS = elapsedS;
        ranges = epoch.ranges();
        keys = new int[ranges.size()];
        Arrays.setAll(keys, i -> key(ranges.get(i), epoch));
    }

    /** The key of the offset that the epoch's i-th signal measures. */
    public int key(int signal) {
        return keys[signal];
    }

    /** How far the time tag is ahead, good to a microsecond. Without codes it is the prediction, or NaN once that is dropped. */
    public double offsetS(Gaussian x) {
        double[] offsetsM = new double[keys.length];
        Arrays.setAll(offsetsM, i -> ranges.get(i).codeM());
        return Median.ofKnown(
                        keys.length > 0
                                ? offsetsM
                                : IntStream.of(running(x)).mapToDouble(x::mean).toArray())
                / SPEED_OF_LIGHT_M_PER_S;
    }

    /**
     * Each provider has its own time datum, so corrected signals get other offsets than uncorrected ones. QZSS shares
     * GPS's, except against a base: two makes of receiver can delay its signals differently by metres.
     */
    private static int key(SignalResiduals range, EpochResiduals epoch) {
        boolean apart = epoch.mode() == Mode.DGNSS
                && range.corrected()
                && range.satellite().constellation() == Constellation.QZSS;
        int provider = range.corrected() ? (1 + Math.floorMod(epoch.source().hashCode(), 32_749)) << 13 : 0;
        return FAMILY | provider | range.clockGroup() | (apart ? QZSS_APART : 0);
    }

    @Override
    public void declare(StateLayout layout) {
        layout.need(DRIFT, 1);
        layout.keepIdle(FAMILY, MAX_IDLE_S);
        for (int key : keys) {
            layout.need(key, 1);
        }
    }

    /** All running offsets follow one drift, which is a random walk (dissertation, appendix B.2). */
    @Override
    public void predict(Gaussian x) {
        if (x.isNew(DRIFT)) {
            x.addVariance(DRIFT, START_DRIFT_M_PER_S * START_DRIFT_M_PER_S);
            return;
        }
        double dt = elapsedS;
        double q = dynamics.driftM2PerS3() * dt;
        int[] clocks = running(x);
        for (int clock : clocks) {
            x.accumulate(clock, DRIFT, dt);
        }
        for (int clock : clocks) {
            x.addCovariance(clock, DRIFT, q * dt / 2);
            x.addVariance(clock, dynamics.offsetM2PerS() * dt);
        }
        x.addCommonVariance(clocks, q * dt * dt / 3 + dynamics.clockM2PerS() * dt);
        x.addVariance(DRIFT, q);
    }

    @Override
    public void align(Gaussian x) {
        followJump(x);
        startNew(x);
        followDriftJump(x);
    }

    private static int[] running(Gaussian x) {
        int[] clocks = new int[x.size()];
        int count = 0;
        for (int i = 0; i < x.size(); i++) {
            if (StateLayout.sameFamily(x.key(i), FAMILY) && !x.isNew(i)) {
                clocks[count++] = i;
            }
        }
        return Arrays.copyOf(clocks, count);
    }

    private void followJump(Gaussian x) {
        Vector3 offsetM = x.vector(MotionBlock.POSITION);
        int[] running = running(x);
        if (running.length == 0) {
            return;
        }
        double[] residualsM = new double[keys.length];
        for (int i = 0; i < residualsM.length; i++) {
            int clock = x.indexOf(keys[i]);
            residualsM[i] = x.isNew(clock) ? Double.NaN : codeM(i, offsetM) - x.mean(clock);
        }
        double jumpM = Median.beyond(residualsM, JUMP_M + JUMP_SIGMAS * sqrt(x.variance(running[0])));
        if (jumpM != 0) {
            for (int clock : running) {
                x.set(clock, x.mean(clock) + jumpM);
            }
            x.addCommonVariance(running, START_M2);
        }
    }

    private void startNew(Gaussian x) {
        Vector3 offsetM = x.vector(MotionBlock.POSITION);
        for (int key : keys) {
            int clock = x.indexOf(key);
            if (!x.isNew(clock)) {
                continue;
            }
            int gps = x.indexOf(key & ~QZSS_APART);
            if (gps >= 0 && !x.isNew(gps)) {
                x.accumulate(clock, gps, 1);
                x.addVariance(clock, QZSS_M2);
            } else {
                x.set(
                        clock,
                        Median.ofKnown(IntStream.range(0, keys.length)
                                .filter(i -> keys[i] == key)
                                .mapToDouble(i -> codeM(i, offsetM))
                                .toArray()));
                x.addVariance(clock, START_M2);
            }
        }
    }

    private void followDriftJump(Gaussian x) {
        Vector3 velocity = x.vector(MotionBlock.VELOCITY);
        double[] residualsMPerS = new double[keys.length];
        for (int i = 0; i < residualsMPerS.length; i++) {
            residualsMPerS[i] =
                    ranges.get(i).rateMPerS() + ranges.get(i).sightNed().dot(velocity) - x.mean(DRIFT);
        }
        double jumpMPerS = Median.beyond(residualsMPerS, DRIFT_JUMP_M_PER_S + JUMP_SIGMAS * sqrt(x.variance(DRIFT)));
        if (jumpMPerS != 0) {
            x.set(DRIFT, x.mean(DRIFT) + jumpMPerS);
            x.addVariance(DRIFT, DRIFT_JUMP_M_PER_S * DRIFT_JUMP_M_PER_S);
        }
    }

    private double codeM(int signal, Vector3 offsetNedM) {
        return ranges.get(signal).codeM() + ranges.get(signal).sightNed().dot(offsetNedM);
    }
}
