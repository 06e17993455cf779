package io.fleetfix.positioning.estimation.code;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;

import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Signals;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Finds Dopplers that have the wrong sign, as some converters write them. Less the satellites' own motion, true range
 * rates differ by no more than the vehicle's speed. Reversed ones differ by hundreds of metres a second.
 */
final class DopplerSign {
    private static final int LEAST_DOPPLERS = 4;

    /** The other sign must leave a spread that is this many times smaller. */
    private static final double CLEAR_RATIO = 4;

    private DopplerSign() {}

    static boolean isReversed(List<SignalResiduals> ranges) {
        List<SignalResiduals> measured = ranges.stream()
                .filter(range -> !Double.isNaN(range.rateMPerS()))
                .toList();
        return measured.size() >= LEAST_DOPPLERS
                && spread(measured, SignalResiduals::rateMPerS)
                        > CLEAR_RATIO * spread(measured, DopplerSign::reversedMPerS);
    }

    static Epoch reversed(Epoch epoch) {
        return new Epoch(
                epoch.gpsNs(),
                epoch.observations().stream()
                        .map(o -> new Observation(
                                o.satellite(),
                                o.signal(),
                                o.codeM(),
                                o.phaseCycles(),
                                -o.dopplerHz(),
                                o.cn0DbHz(),
                                o.lockTimeS(),
                                o.halfCycle()))
                        .toList());
    }

    /** GLONASS's middle channel is near enough to the others for this test. */
    private static double reversedMPerS(SignalResiduals range) {
        double frequencyHz = Signals.frequencyHz(
                range.satellite().constellation(), range.observation().band(), 0);
        return range.rateMPerS() + 2 * range.observation().dopplerHz() * SPEED_OF_LIGHT_M_PER_S / frequencyHz;
    }

    /** The median distance from the median. */
    private static double spread(List<SignalResiduals> ranges, ToDoubleFunction<SignalResiduals> rate) {
        double[] rates = ranges.stream().mapToDouble(rate).toArray();
        double middle = Median.ofKnown(rates.clone());
        Arrays.setAll(rates, i -> abs(rates[i] - middle));
        return Median.ofKnown(rates);
    }
}
