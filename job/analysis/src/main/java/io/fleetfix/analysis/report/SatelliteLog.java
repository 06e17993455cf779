package io.fleetfix.analysis.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The weight of each of one vehicle's satellites at each epoch. */
record SatelliteLog(Map<String, List<Use>> bySatellite) implements SignalEpochs.Reader {

    /** @param weight the greatest of its signals' */
    record Use(long gpsNs, float weight) {}

    SatelliteLog() {
        this(new TreeMap<>());
    }

    @Override
    public boolean wants(long gpsNs) {
        return true;
    }

    @Override
    public void accept(long gpsNs, List<SignalEpochs.Signal> signals) {
        signals.stream()
                .filter(SignalEpochs.Signal::isMeasured)
                .collect(Collectors.toMap(SignalEpochs.Signal::satellite, SignalEpochs.Signal::weight, Math::max))
                .forEach((satellite, weight) -> bySatellite
                        .computeIfAbsent(satellite, any -> new ArrayList<>())
                        .add(new Use(gpsNs, weight.floatValue())));
    }
}
