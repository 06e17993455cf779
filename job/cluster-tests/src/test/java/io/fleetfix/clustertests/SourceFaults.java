package io.fleetfix.clustertests;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Passes on the simulation's corrections, and adds what goes wrong with sources. Nobody vouches for the base, so it is
 * surveyed. It signs off now and then, and its stated position jumps. A stranger sends wrong ephemerides.
 */
final class SourceFaults {
    static final String STRANGER = LiveFleet.ROGUE + "-ephemerides";

    private static final int CYCLE_S = 40;
    private static final int JUMPS_AT_S = 20;
    private static final int SIGNS_OFF_AT_S = 34;
    private static final int RECALLED_BLOCKS = 4;

    private final BiConsumer<String, Payload> topic;
    private final List<Payload.Recalled> recent = new ArrayList<>();

    SourceFaults(BiConsumer<String, Payload> topic) {
        this.topic = topic;
    }

    /** @param second counted from the first that is sent */
    void pass(Input input, int second) {
        List<Correction> items = ((Payload.Corrections) input.payload()).items();
        int inCycle = second % CYCLE_S;
        if (!(items.get(0) instanceof BaseEpoch base)) {
            topic.accept(input.key(), input.payload());
            recent.add(new Payload.Recalled(second, input.key(), input.receivedAtMs(), items));
            recent.subList(0, Math.max(0, recent.size() - RECALLED_BLOCKS)).clear();
            List<Correction> ephemerides =
                    items.stream().filter(KeplerEphemeris.class::isInstance).toList();
            topic.accept("second-witness", new Payload.Corrections(ephemerides));
            if (inCycle == 5) {
                topic.accept(
                        STRANGER,
                        new Payload.Corrections(ephemerides.stream()
                                .map(one -> late((KeplerEphemeris) one))
                                .toList()));
            }
        } else if (inCycle < SIGNS_OFF_AT_S) {
            Vector3 statedEcefM = base.antennaEcefM().plus(new Vector3(inCycle < JUMPS_AT_S ? 0 : 1, 0, 0));
            topic.accept(
                    Simulation.BASE, new Payload.Corrections(List.of(new BaseEpoch(statedEcefM, base.epoch(), 0, ""))));
        } else if (inCycle == SIGNS_OFF_AT_S) {
            topic.accept(Simulation.BASE, new Payload.Bytes(new byte[0]));
        }
    }

    /** What the service would send with a log of the last seconds. */
    List<Payload.Recalled> recalled() {
        return List.copyOf(recent);
    }

    /** With its clock off by some hundred metres. */
    private static Correction late(KeplerEphemeris right) {
        ClockPolynomial clock = right.clock();
        return new KeplerEphemeris(
                right.satellite(),
                right.gpsNs(),
                right.issueOfData(),
                true,
                right.fnav(),
                right.elements(),
                new ClockPolynomial(
                        clock.gpsNs(),
                        clock.biasS() + 1e-6 * (1 + right.satellite().number() % 5),
                        clock.driftSPerS(),
                        0),
                right.groupDelay1S(),
                right.groupDelay2S());
    }
}
