package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.PI;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One satellite's phase biases, with the sign of SSR: each is added to the phase range. They hold only with the clocks
 * that they were made with.
 *
 * @param yawRad the attitude for which the provider computed the wind-up; NaN if it states none
 */
public record PhaseBiases(
        Satellite satellite,
        long gpsNs,
        long validUntilGpsNs,
        double yawRad,
        double yawRateRadPerS,
        List<PhaseBias> biases)
        implements Correction.OfSatellite {
    private static final int STREAMED_GRACE_S = 120;

    /** A streamed set that says nothing new is kept this often. */
    private static final long REPEAT_NS = 30 * NS_PER_S;

    private static final double SAME_BIAS_M = 0.001;

    /** A hundredth of a cycle of wind-up. */
    private static final double SAME_YAW_RAD = 2 * PI / 100;

    /**
     * The bias of one signal.
     *
     * @param integer whether the ambiguity is a whole number of cycles once this is applied
     * @param discontinuity a counter that changes when the bias starts anew
     */
    public record PhaseBias(String signal, double valueM, boolean integer, int discontinuity) {
        public PhaseBias {
            Signals.requireValid(signal);
            Require.within(1000, "a phase bias", valueM);
        }

        private boolean repeats(PhaseBias last) {
            return signal.equals(last.signal)
                    && integer == last.integer
                    && discontinuity == last.discontinuity
                    && abs(valueM - last.valueM) <= SAME_BIAS_M;
        }
    }

    public PhaseBiases {
        Require.time(gpsNs);
        Require.time(validUntilGpsNs);
        Require.within(10, "a yaw angle or its rate", Double.isNaN(yawRad) ? 0 : yawRad, yawRateRadPerS);
        Require.that(biases.size() <= 32, "more than 32 phase biases for one satellite");
        biases = List.copyOf(biases);
    }

    /** A provider that models no attitude sends zero for both the yaw and its rate. */
    public static PhaseBiases streamed(
            Satellite satellite, SsrHeader header, double yawRad, double yawRateRadPerS, List<PhaseBias> biases) {
        return new PhaseBiases(
                satellite,
                header.gpsNs(),
                header.validUntilGpsNs(STREAMED_GRACE_S),
                yawRad == 0 && yawRateRadPerS == 0 ? Double.NaN : yawRad,
                yawRateRadPerS,
                biases);
    }

    /** For a provider that states a yaw without a rate. Here zero is an attitude, and NaN says that there is none. */
    public static PhaseBiases streamed(Satellite satellite, SsrHeader header, double yawRad, List<PhaseBias> biases) {
        return new PhaseBiases(satellite, header.gpsNs(), header.validUntilGpsNs(STREAMED_GRACE_S), yawRad, 0, biases);
    }

    @Override
    public int size() {
        return 6 + 3 * biases.size();
    }

    /** The bias of this signal, else of another on its band, since they share a carrier; else null. */
    public @Nullable PhaseBias of(String signal) {
        PhaseBias sameBand = null;
        for (PhaseBias bias : biases) {
            if (bias.signal().equals(signal)) {
                return bias;
            }
            if (sameBand == null && Signals.band(bias.signal()) == Signals.band(signal)) {
                sameBand = bias;
            }
        }
        return sameBand;
    }

    /** NaN if the provider states none. */
    public double yawRad(long atGpsNs) {
        return yawRad + yawRateRadPerS * GpsTime.seconds(atGpsNs - gpsNs);
    }

    /** Whether the last set that was kept still says the same, so that this one need not be. */
    public boolean repeats(PhaseBiases last) {
        boolean same = gpsNs - last.gpsNs < REPEAT_NS
                && biases.size() == last.biases.size()
                && (Double.isNaN(yawRad)
                        ? Double.isNaN(last.yawRad)
                        : abs(Math.IEEEremainder(yawRad - last.yawRad(gpsNs), 2 * PI)) <= SAME_YAW_RAD);
        for (int i = 0; same && i < biases.size(); i++) {
            same = biases.get(i).repeats(last.biases.get(i));
        }
        return same;
    }

    public PhaseBiases reversed() {
        List<PhaseBias> negated = biases.stream()
                .map(bias -> new PhaseBias(bias.signal(), -bias.valueM(), bias.integer(), bias.discontinuity()))
                .toList();
        return new PhaseBiases(satellite, gpsNs, validUntilGpsNs, yawRad, yawRateRadPerS, negated);
    }
}
