package io.fleetfix.simulation;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.PI;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.atan2;
import static java.lang.StrictMath.log;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** A consumer IMU's errors: white noise, a Gauss-Markov bias and a random walk (Rahman and others, appendix B). */
final class SimulatedImu {
    static final long INTERVAL_NS = 20 * NS_PER_MS;

    private static final double DT = GpsTime.seconds(INTERVAL_NS);
    private static final double BIAS_S = 100;

    private final RandomGenerator random;

    // The paper names its part, an ADIS16360, but not the coefficients. These are typical of that class.
    private final Sensor accelerometer;
    private final Sensor gyro;

    private final class Sensor {
        private final double noise;
        private final double driving;
        private final double walk;
        private Vector3 markov = Vector3.ZERO;
        private Vector3 walked;

        /** The paper's N, B and K, and the bias when it is switched on. Its Q_B is 2·B²·ln 2 / (π·0.4365²·T_B). */
        Sensor(double noise, double instability, double walk, double startBias) {
            this.noise = noise / sqrt(DT);
            driving = instability / 0.4365 * sqrt(2 * log(2) / (PI * BIAS_S) * DT);
            this.walk = walk * sqrt(DT);
            walked = draw(startBias);
        }

        Vector3 measure(Vector3 truth) {
            markov = markov.times(1 - DT / BIAS_S).plus(draw(driving));
            walked = walked.plus(draw(walk));
            return truth.plus(markov).plus(walked).plus(draw(noise));
        }
    }

    SimulatedImu(long seed) {
        random = new SplittableRandom(seed);
        accelerometer = new Sensor(0.0033, 0.002, 5e-5, 0.1);
        gyro = new Sensor(5.8e-4, 1.2e-4, 3e-6, 0.005);
    }

    /** For a vehicle that stays level and points along its velocity. Call in order, at {@link #INTERVAL_NS}. */
    ImuSample sample(long gpsNs, Geodetic place, Vector3 velocityNed, Vector3 accelerationNed) {
        double headingRad = atan2(velocityNed.y(), velocityNed.x());
        Vector3 earthRadPerS = place.earthRateNedRadPerS();
        Vector3 force =
                accelerationNed.plus(earthRadPerS.cross(velocityNed).times(2)).minus(place.gravityNedMPerS2());
        Vector3 rate = velocityNed
                .cross(accelerationNed)
                .times(1 / velocityNed.dot(velocityNed))
                .plus(earthRadPerS);
        return new ImuSample(
                gpsNs,
                accelerometer.measure(force.turnedAboutZ(-headingRad)),
                gyro.measure(rate.turnedAboutZ(-headingRad)));
    }

    private Vector3 draw(double sigma) {
        return new Vector3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).times(sigma);
    }
}
