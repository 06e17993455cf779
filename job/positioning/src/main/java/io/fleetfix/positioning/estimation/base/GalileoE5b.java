package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.util.List;

/**
 * Derives Galileo's E5b from E1 and E5a. CLAS has no biases for E5b, but it is the second band of u-blox's F9 and of
 * RTKLIB. A satellite sends E5a and E5b as one signal, so their phases have the same bias in cycles.
 */
final class GalileoE5b {
    private GalileoE5b() {}

    /** Takes one satellite's signals, and adds E5b if they are exactly Galileo's E1 and E5a. */
    static List<Observation> added(List<Observation> signals, Ephemeris ephemeris) {
        if (ephemeris.satellite().constellation() != Constellation.GALILEO
                || !signals.stream().map(Observation::band).toList().equals(List.of(1, 5))) {
            return signals;
        }
        Observation e1 = signals.get(0);
        Observation e5a = signals.get(1);
        double e5aHz = ephemeris.frequencyHz(5);
        double e5bHz = ephemeris.frequencyHz(7);
        // Without their group delays, the codes differ by the ionosphere alone.
        double e1M = e1.codeM() - ephemeris.groupDelayM(1);
        double ionosphereM = (e5a.codeM() - ephemeris.groupDelayM(5) - e1M) / (Signals.ionosphereScale(e5aHz) - 1);
        double codeM = e1M + ionosphereM * (Signals.ionosphereScale(e5bHz) - 1) + ephemeris.groupDelayM(7);
        // The two phases' difference follows this code (Melbourne and Wübbena). Its cycle is 9.8 m, so decimetres do.
        double narrowLaneM = (e5aHz * e5a.codeM() + e5bHz * codeM) / (e5aHz + e5bHz);
        return List.of(
                e1,
                e5a,
                new Observation(
                        e5a.satellite(),
                        "7Q",
                        codeM,
                        e5a.phaseCycles() + narrowLaneM * (e5bHz - e5aHz) / SPEED_OF_LIGHT_M_PER_S,
                        Double.NaN,
                        e5a.cn0DbHz(),
                        e5a.lockTimeS(),
                        e5a.halfCycle()));
    }
}
