package io.fleetfix.simulation.testing;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** Gives a drive that was logged at 10 Hz another rate. Its whole seconds stay as they are. */
public final class Rates {
    private static final int LOGGED_HZ = 10;

    private Rates() {}

    /** An epoch between two logged ones lies on the parabola through the nearest three. */
    public static List<Input> resampled(List<Input> inputs, int hertz) {
        List<Input> all = new ArrayList<>();
        NavigableMap<Long, Epoch> logged = new TreeMap<>();
        String vehicle = "";
        for (Input input : inputs) {
            if (input.payload() instanceof Payload.Upload upload && upload.epoch() != null) {
                logged.put(
                        Math.round(GpsTime.seconds(upload.epoch().gpsNs() % GpsTime.WEEK_NS) * LOGGED_HZ),
                        upload.epoch());
                vehicle = input.key();
            } else {
                all.add(input);
            }
        }
        for (long step = logged.firstKey() * hertz / LOGGED_HZ; step * LOGGED_HZ <= logged.lastKey() * hertz; step++) {
            long before = step * LOGGED_HZ / hertz;
            double share = (double) (step * LOGGED_HZ % hertz) / hertz;
            // Slips lie at the whole seconds, so the three epochs are taken from within one second.
            long first = Math.min(before, before - before % LOGGED_HZ + LOGGED_HZ - 3);
            List<Epoch> three = List.copyOf(logged.subMap(first, first + 3).values());
            Epoch epoch =
                    share == 0 ? logged.get(before) : three.size() < 3 ? null : between(three, before - first + share);
            if (epoch == null) {
                continue;
            }
            all.add(new Input(
                    Input.Topic.OBSERVATIONS,
                    vehicle,
                    GpsTime.toUnixMs(epoch.gpsNs()),
                    new Payload.Upload(epoch, List.of())));
        }
        all.sort(Comparator.comparingLong(Input::receivedAtMs));
        return all;
    }

    private static Epoch between(List<Epoch> three, double at) {
        long firstGpsNs = three.get(0).gpsNs();
        List<Observation> signals = new ArrayList<>();
        for (Observation signal : three.get(1).observations()) {
            List<Observation> same = three.stream()
                    .flatMap(epoch -> epoch.observations().stream())
                    .filter(one -> one.satellite().equals(signal.satellite())
                            && one.signal().equals(signal.signal()))
                    .toList();
            if (same.size() == 3) {
                signals.add(Outcome.measured(
                        signal,
                        parabola(same, Observation::codeM, at),
                        parabola(same, Observation::phaseCycles, at),
                        parabola(same, Observation::dopplerHz, at),
                        signal.cn0DbHz()));
            }
        }
        return new Epoch(firstGpsNs + Math.round(at * (three.get(1).gpsNs() - firstGpsNs)), signals);
    }

    private static double parabola(List<Observation> three, ToDoubleFunction<Observation> value, double at) {
        double[] y = three.stream().mapToDouble(value).toArray();
        return y[0] + at * (y[1] - y[0]) + at * (at - 1) / 2 * (y[2] - 2 * y[1] + y[0]);
    }
}
