package io.fleetfix.analysis.study;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;

/**
 * Errors that are added to the codes of some satellites. Every estimator gets the same ones for the same seed.
 *
 * @param holdS how long the satellites and their errors stay before others are drawn; 0 for one epoch
 */
record Injection(String scenario, int satellites, double sizeM, double holdS) {

    /** As in Aghapour and others: uniform within 4 m of the size, or from 0 to it if it is under 4 m. */
    private double draw(RandomGenerator random) {
        return sizeM < 4 ? random.nextDouble(sizeM) : random.nextDouble(sizeM - 4, sizeM + 4);
    }

    List<Input> addedTo(List<Input> inputs, long seed) {
        RandomGenerator random = new Random(new SplittableRandom(seed).nextLong());
        Map<Satellite, Double> errorsM = new HashMap<>();
        long drawnGpsNs = 0;
        List<Input> faulty = new ArrayList<>();
        for (Input input : inputs) {
            if (!(input.payload() instanceof Payload.Upload upload) || upload.epoch() == null) {
                faulty.add(input);
                continue;
            }
            Epoch epoch = upload.epoch();
            if (drawnGpsNs == 0 || GpsTime.seconds(epoch.gpsNs() - drawnGpsNs) >= holdS) {
                drawnGpsNs = epoch.gpsNs();
                errorsM.clear();
                List<Satellite> left = epoch.observations().stream()
                        .map(Observation::satellite)
                        .distinct()
                        .sorted()
                        .collect(Collectors.toCollection(ArrayList::new));
                while (errorsM.size() < satellites && !left.isEmpty()) {
                    errorsM.put(left.remove(random.nextInt(left.size())), draw(random));
                }
            }
            List<Observation> observations = epoch.observations().stream()
                    .map(o -> new Observation(
                            o.satellite(),
                            o.signal(),
                            o.codeM() + errorsM.getOrDefault(o.satellite(), 0.0),
                            o.phaseCycles(),
                            o.dopplerHz(),
                            o.cn0DbHz(),
                            o.lockTimeS(),
                            o.halfCycle()))
                    .toList();
            faulty.add(new Input(
                    input.topic(),
                    input.key(),
                    input.receivedAtMs(),
                    new Payload.Upload(new Epoch(epoch.gpsNs(), observations), upload.navigation())));
        }
        return faulty;
    }
}
