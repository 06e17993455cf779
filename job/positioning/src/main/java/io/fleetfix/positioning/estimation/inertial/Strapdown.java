package io.fleetfix.positioning.estimation.inertial;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * Integrates the samples between two epochs, in the north, east and down of the first, which turn with the Earth (Rahman
 * and others, section V). It gives the antenna's motion, and how that depends on the errors at the start. The error ψ
 * of an attitude C is such that the true one is (I + [ψ×])·C.
 */
public final class Strapdown {
    private final Vector3 earthRadPerS;
    private final Vector3 gravityMPerS2;
    private final Vector3 forceBiasMPerS2;
    private final Vector3 rateBiasRadPerS;
    private Matrix3 attitude;
    private List<ImuSample> samples = List.of();
    private double[] speedsMPerS = {};
    private Matrix3 attitudeByRateBias = Matrix3.ZERO;
    private Sensitive stepM = new Sensitive(Vector3.ZERO, Matrix3.ZERO, Matrix3.ZERO, Matrix3.ZERO);
    private Sensitive velocityMPerS;

    /** A vector, with its derivatives by the attitude's error at the start and by the two biases. */
    public record Sensitive(Vector3 value, Matrix3 byAttitude, Matrix3 byForceBias, Matrix3 byRateBias) {
        Sensitive plus(Sensitive other, double factor) {
            return new Sensitive(
                    value.plus(other.value.times(factor)),
                    byAttitude.plus(other.byAttitude, factor),
                    byForceBias.plus(other.byForceBias, factor),
                    byRateBias.plus(other.byRateBias, factor));
        }
    }

    /** The attitude leads from the vehicle's axes into the frame, and the velocity is the antenna's. */
    public Strapdown(
            Geodetic place, Matrix3 attitude, Vector3 velocityMPerS, Vector3 forceBiasMPerS2, Vector3 rateBiasRadPerS) {
        earthRadPerS = place.earthRateNedRadPerS();
        gravityMPerS2 = place.gravityNedMPerS2();
        this.attitude = attitude;
        this.velocityMPerS = new Sensitive(velocityMPerS, Matrix3.ZERO, Matrix3.ZERO, Matrix3.ZERO);
        this.forceBiasMPerS2 = forceBiasMPerS2;
        this.rateBiasRadPerS = rateBiasRadPerS;
    }

    /** Goes from the antenna to the sensor, along with that, and back to the antenna. */
    public Strapdown through(Motion motion, Vector3 leverArmM) {
        samples = motion.samples();
        speedsMPerS = new double[samples.size()];
        cross(leverArmM, samples.get(0), -1);
        speedsMPerS[0] = velocityMPerS.value().norm();
        for (int i = 1; i < samples.size(); i++) {
            advance(samples.get(i - 1), samples.get(i));
            speedsMPerS[i] = velocityMPerS.value().norm();
        }
        cross(leverArmM, motion.last(), 1);
        return this;
    }

    public Matrix3 attitude() {
        return attitude;
    }

    public Matrix3 attitudeByRateBias() {
        return attitudeByRateBias;
    }

    public Sensitive stepM() {
        return stepM;
    }

    public Sensitive velocityMPerS() {
        return velocityMPerS;
    }

    /** The sensor's speed at this time. Before the first sample, it is taken to have changed as it did after it. */
    public double speedMPerS(long gpsNs) {
        int low = 0;
        int high = samples.size() - 1;
        while (high - low > 1 && gpsNs >= samples.get(0).gpsNs()) {
            int middle = (low + high) / 2;
            if (samples.get(middle).gpsNs() <= gpsNs) {
                low = middle;
            } else {
                high = middle;
            }
        }
        long fromGpsNs = samples.get(low).gpsNs();
        double share = (double) (gpsNs - fromGpsNs) / (samples.get(high).gpsNs() - fromGpsNs);
        return speedsMPerS[low] + share * (speedsMPerS[high] - speedsMPerS[low]);
    }

    /** The vehicle's own rate of turn, for what the gyro measured. */
    public Vector3 turnRadPerS(Vector3 measuredRadPerS) {
        return measuredRadPerS.minus(rateBiasRadPerS).minus(attitude.transposedTimes(earthRadPerS));
    }

    private void cross(Vector3 leverArmM, ImuSample sample, double sign) {
        stepM = stepM.plus(turned(leverArmM, Matrix3.ZERO, Matrix3.ZERO), sign);
        velocityMPerS = velocityMPerS.plus(
                turned(
                        turnRadPerS(sample.rateRadPerS()).cross(leverArmM),
                        Matrix3.ZERO,
                        attitude.times(Matrix3.cross(leverArmM))),
                sign);
    }

    /** The midpoint rule: v' = C·f + g − 2Ω × v. */
    private void advance(ImuSample from, ImuSample to) {
        double dt = GpsTime.seconds(to.gpsNs() - from.gpsNs());
        Matrix3 half = Matrix3.rotation(
                turnRadPerS(from.rateRadPerS().plus(to.rateRadPerS()).times(0.5))
                        .times(dt / 2));
        attitude = attitude.times(half);
        Matrix3 middle = attitude;
        attitudeByRateBias = attitudeByRateBias.plus(middle, -dt / 2);

        Vector3 forceMPerS2 =
                from.forceMPerS2().plus(to.forceMPerS2()).times(0.5).minus(forceBiasMPerS2);
        Sensitive force = turned(forceMPerS2, Matrix3.ZERO.plus(middle, -1), Matrix3.ZERO);
        Vector3 fieldMPerS2 =
                gravityMPerS2.minus(earthRadPerS.cross(velocityMPerS.value()).times(2));
        Sensitive acceleration = new Sensitive(
                force.value().plus(fieldMPerS2), force.byAttitude(), force.byForceBias(), force.byRateBias());
        stepM = stepM.plus(velocityMPerS, dt).plus(acceleration, dt * dt / 2);
        velocityMPerS = velocityMPerS.plus(acceleration, dt);

        attitude = middle.times(half);
        attitudeByRateBias = attitudeByRateBias.plus(middle, -dt / 2);
    }

    /** A vector of the vehicle in the frame, given how it depends on the biases apart from the attitude. */
    private Sensitive turned(Vector3 own, Matrix3 byForceBias, Matrix3 byRateBias) {
        Vector3 value = attitude.times(own);
        Matrix3 byAttitude = Matrix3.cross(value.times(-1));
        return new Sensitive(value, byAttitude, byForceBias, byRateBias.plus(byAttitude.times(attitudeByRateBias), 1));
    }
}
