package io.fleetfix.positioning.estimation.code.model;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.log;

import io.fleetfix.positioning.estimation.inertial.Motion;
import io.fleetfix.positioning.estimation.inertial.Strapdown;
import io.fleetfix.positioning.estimation.inertial.WheelNoise;
import io.fleetfix.positioning.estimation.inertial.WheelState;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * Wheel speed: w = exp(k)·|v − C·(ω × lever)|. The state k is the logarithm of the wheels' unit per m/s, so ticks of any
 * length are learned alike. Only the size of the speed is used, because many sensors do not tell the direction, and the
 * IMU does. An epoch's samples give one row, which is refused if a wheel slips.
 */
public final class WheelSpeedModel implements MeasurementModel, StateBlock {
    public static final int SCALE = StateLayout.family(5);

    private static final double START_SCALE = 0.3;

    /** A tyre's radius changes with its speed, load and warmth, and it creeps on a slope. Per √s. */
    private static final double SCALE_WALK = 5e-4;

    /** A slip that builds up slowly passes the gate, but always on one side. The scale is then let go, by this for each sigma. */
    private static final double DRIFT_WALK = 0.03;

    private static final double DRIFT_S = 4;
    private static final double CHANCE_DRIFT_SIGMAS = 0.4;

    /** The scale is first taken at this speed. */
    private static final double START_M_PER_S = 3;

    /** Below this speed many sensors read zero. */
    private static final double LEAST_M_PER_S = 1;

    private static final double NOISE_M_PER_S = 0.05;
    private static final double NOISE_SHARE = 0.003;

    /** How late a vehicle's bus may give the speed. */
    private static final double LATENCY_S = 0.1;

    /** The wheel may be this far to the side of the sensor, and so go faster or slower in a turn. */
    private static final double HALF_TRACK_M = 0.8;

    /** A sample from longer than this before the last epoch cannot be related to this one. */
    private static final long MAX_AGE_NS = GpsTime.nanos(0.6);

    private static final double GATE_SIGMAS = 3;

    /** If the satellites contradict the wheels for this long, it is the scale that is wrong. */
    private static final double RELEARN_S = 10;

    private final InertialBlock inertial;
    private final boolean checked;
    private final long endGpsNs;
    private final double spanS;
    private final int count;
    private final double meanSpeed;
    private final double predictedMPerS;
    private final boolean starts;
    private final boolean scaled;
    private final WheelNoise noiseBefore;
    private WheelState state;

    /** @param checked whether the last epoch had a position from the satellites */
    public WheelSpeedModel(InertialBlock inertial, WheelState before, StoredGaussian last, boolean checked) {
        this.inertial = inertial;
        this.checked = checked;
        Motion motion = inertial.aiding().motion();
        endGpsNs = motion.last().gpsNs();
        long oldestGpsNs = motion.samples().get(0).gpsNs() - MAX_AGE_NS;
        noiseBefore = before.noise();
        WheelNoise noise = noiseBefore;
        int taken = 0;
        double speeds = 0;
        double speedsMPerS = 0;
        for (WheelSample sample : inertial.aiding().wheelSamples()) {
            if (sample.gpsNs() > max(oldestGpsNs, noise.gpsNs())) {
                noise = noise.with(sample);
                taken++;
                speeds += abs(sample.speed());
                speedsMPerS += inertial.path().speedMPerS(sample.gpsNs());
            }
        }
        count = taken;
        spanS = GpsTime.seconds(noise.gpsNs() - before.noise().gpsNs());
        meanSpeed = speeds / max(1, count);
        predictedMPerS = speedsMPerS / max(1, count);
        boolean known = last.indexOf(SCALE) >= 0;
        starts = (!known || before.refutedS() > RELEARN_S) && predictedMPerS >= START_M_PER_S && meanSpeed > 0;
        scaled = known || starts;
        boolean drives = inertial.path().speedMPerS(endGpsNs) >= START_M_PER_S;
        state = new WheelState(
                starts && known ? noise.knowing(WheelNoise.UNKNOWN) : noise,
                starts ? 0 : before.slipMPerS(),
                starts ? 0 : before.refutedS(),
                before.unusedS() + (drives ? inertial.sums().seconds() : 0),
                before.driftSigmas());
    }

    /** After {@link #measure}. */
    public WheelState state() {
        return state;
    }

    @Override
    public void declare(StateLayout layout) {
        if (scaled) {
            layout.need(SCALE, 1);
        }
    }

    @Override
    public void predict(Gaussian x) {
        int scale = x.indexOf(SCALE);
        if (starts) {
            x.restart(scale, square(START_SCALE));
            x.set(scale, log(meanSpeed) - log(predictedMPerS));
        } else if (scaled) {
            double walk = SCALE_WALK + DRIFT_WALK * max(0, abs(state.driftSigmas()) - CHANCE_DRIFT_SIGMAS);
            x.addVariance(scale, square(walk) * inertial.sums().seconds());
        }
    }

    @Override
    public void measure(Gaussian x, Measurements out) {
        Strapdown path = inertial.path();
        double endMPerS = path.speedMPerS(endGpsNs);
        if (!scaled || min(predictedMPerS, endMPerS) < LEAST_M_PER_S) {
            return;
        }
        Vector3 swingNedMPerS = path.attitude().times(inertial.swingMPerS());
        Vector3 ownNedMPerS = x.vector(MotionBlock.VELOCITY).minus(swingNedMPerS);
        Vector3 along = ownNedMPerS.unit();
        // The samples are older than the epoch, and the IMU knows how the speed has changed since.
        double speedMPerS = ownNedMPerS.norm() + predictedMPerS - endMPerS;
        int v = MotionBlock.VELOCITY;
        int scale = x.indexOf(SCALE);
        int[] columns = {v, v + 1, v + 2, scale};
        double[] values = {along.x(), along.y(), along.z(), speedMPerS};
        double mPerUnit = exp(-x.mean(scale));
        double slipMPerS = meanSpeed * mPerUnit - speedMPerS;
        double measured = slipMPerS;
        double spread = 0;
        for (int i = 0; i < columns.length; i++) {
            measured += values[i] * x.mean(columns[i]);
            for (int j = 0; j < columns.length; j++) {
                spread += values[i] * values[j] * x.covariance(columns[i], columns[j]);
            }
        }
        double white = noiseBefore.variance() * square(mPerUnit) / count;
        double lasting = lastingVariance(x, along, speedMPerS);
        double sigmas = slipMPerS / sqrt(spread + white + lasting);
        // A slip's start and end are not noise.
        boolean steady = state.slipMPerS() == 0 && abs(sigmas) < 2 * GATE_SIGMAS;
        WheelNoise noise = steady ? state.noise() : state.noise().knowing(noiseBefore);
        // The prediction grows less sure while a wheel slips, so the gate alone would let the same slip back in.
        if (abs(sigmas) < GATE_SIGMAS && (state.slipMPerS() == 0 || abs(slipMPerS) < state.slipMPerS() / 2)) {
            // These errors last for about a second, so faster samples bring no more knowledge.
            out.add(columns, values, measured, white + lasting / min(1, spanS));
            state = new WheelState(
                    noise, 0, 0, 0, state.driftSigmas() + (sigmas - state.driftSigmas()) * min(1, spanS) / DRIFT_S);
        } else {
            state = new WheelState(
                    noise,
                    max(state.slipMPerS(), abs(slipMPerS)),
                    state.refutedS() + (checked ? min(1, spanS) : 0),
                    state.unusedS(),
                    0);
        }
    }

    private double lastingVariance(Gaussian x, Vector3 along, double speedMPerS) {
        return square(NOISE_M_PER_S)
                + square(NOISE_SHARE * speedMPerS)
                + square(LATENCY_S * x.vector(MotionBlock.ACCELERATION).dot(along))
                + square(HALF_TRACK_M * inertial.sums().meanRateRadPerS().z());
    }

    private static double square(double value) {
        return value * value;
    }
}
