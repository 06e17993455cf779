package io.fleetfix.positioning.estimation.inertial;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The samples from one epoch to the next, along the vehicle's axes. The first and the last lie exactly at the epochs. */
public record Motion(List<ImuSample> samples) {
    /** The newest sample stands for this much more. */
    public static final long HOLD_NS = 25 * NS_PER_MS;

    /** Null if the samples do not cover this time. */
    public static @Nullable Motion of(ImuInput input, long fromGpsNs, long untilGpsNs) {
        Matrix3 mounting = input.options().mounting();
        List<ImuSample> within = new ArrayList<>();
        ImuSample last = null;
        for (ImuSample raw : input.samples()) {
            ImuSample sample =
                    new ImuSample(raw.gpsNs(), mounting.times(raw.forceMPerS2()), mounting.times(raw.rateRadPerS()));
            if (sample.gpsNs() > fromGpsNs) {
                if (last == null || sample.gpsNs() - last.gpsNs() > ImuSample.MAX_GAP_NS) {
                    return null;
                }
                if (within.isEmpty()) {
                    within.add(last.towards(sample, fromGpsNs));
                }
                if (sample.gpsNs() >= untilGpsNs) {
                    within.add(last.towards(sample, untilGpsNs));
                    return new Motion(within);
                }
                within.add(sample);
            }
            last = sample;
        }
        if (last == null || within.isEmpty() || untilGpsNs - last.gpsNs() > HOLD_NS) {
            return null;
        }
        within.add(last.towards(last, untilGpsNs));
        return new Motion(within);
    }

    public ImuSample last() {
        return samples.get(samples.size() - 1);
    }

    public ImuIncrement sums() {
        ImuIncrement sums = ImuIncrement.NONE;
        for (int i = 1; i < samples.size(); i++) {
            ImuSample sample = samples.get(i);
            double dt = GpsTime.seconds(sample.gpsNs() - samples.get(i - 1).gpsNs());
            Vector3 force = sample.forceMPerS2();
            Vector3 rate = sample.rateRadPerS();
            sums = sums.plus(
                    new ImuIncrement(dt, force.times(dt), rate.times(dt), force.dot(force) * dt, rate.dot(rate) * dt));
        }
        return sums;
    }
}
