package io.fleetfix.simulation.testing;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Cuts a vehicle's epochs as a bridge would. */
public final class Outages {
    public static final int LENGTH_S = 10;

    private Outages() {}

    /** After each cut every phase has slipped by whole cycles, and the receiver flags half of those slips. */
    public static List<Input> cut(List<Input> inputs, int firstS, int everyS, long seed) {
        Random random = new Random(seed);
        Map<String, Double> slips = new HashMap<>();
        List<Input> kept = new ArrayList<>();
        long startGpsNs = 0;
        boolean afterCut = false;
        for (Input input : inputs) {
            if (!(input.payload() instanceof Payload.Upload upload) || upload.epoch() == null) {
                kept.add(input);
                continue;
            }
            startGpsNs = startGpsNs == 0 ? upload.epoch().gpsNs() : startGpsNs;
            long second = Math.round(GpsTime.seconds(upload.epoch().gpsNs() - startGpsNs)) - firstS;
            boolean slipping = afterCut;
            afterCut = second >= 0 && second % everyS < LENGTH_S;
            if (!afterCut) {
                Epoch epoch = Outcome.changingSignals(upload.epoch(), one -> {
                    double slip = slipping ? random.nextInt(1, 20) * (random.nextBoolean() ? 1 : -1) : 0;
                    return new Observation(
                            one.satellite(),
                            one.signal(),
                            one.codeM(),
                            one.phaseCycles() + slips.merge(one.satellite() + one.signal(), slip, Double::sum),
                            one.dopplerHz(),
                            one.cn0DbHz(),
                            slipping && random.nextBoolean() ? 0 : one.lockTimeS(),
                            one.halfCycle());
                });
                kept.add(new Input(
                        input.topic(),
                        input.key(),
                        input.receivedAtMs(),
                        new Payload.Upload(epoch, upload.navigation())));
            }
        }
        return kept;
    }
}
