package io.fleetfix.analysis.study;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/** A drive's base corrections, or its SSR clocks, as lines in time, to see how far an old line is from the new one. */
final class CorrectionHistory {
    /** By clock group and source, then by signal, then by time. */
    private final Map<String, Map<String, NavigableMap<Long, Line>>> lines = new TreeMap<>();

    private final Map<String, Long> issues = new HashMap<>();

    /** @param issue the ephemeris that it goes with; lines for different ones cannot be compared */
    private record Line(long gpsNs, long issue, double offsetM, double rateMPerS) {}

    CorrectionHistory(List<Input> inputs, Settings settings) {
        CorrectionStage stage = new CorrectionStage(settings, CorrectionStage.StageState.NEW);
        inputs.stream()
                .filter(input -> input.topic() == Input.Topic.CORRECTIONS)
                .forEach(input -> stage.accept(
                        input.key(),
                        input.receivedAtMs(),
                        input.payload(),
                        CorrectionStage.Output.blocksAlone(this::take)));
    }

    /** Rahman and others, equation 40, less what all satellites share, which a receiver's clock takes up. */
    double[] errorsM(double latencyS) {
        DoubleStream.Builder errorsM = DoubleStream.builder();
        for (Map<String, NavigableMap<Long, Line>> group : lines.values()) {
            Map<Long, List<Double>> byTime = new TreeMap<>();
            for (NavigableMap<Long, Line> series : group.values()) {
                series.forEach((gpsNs, now) -> {
                    long thenGpsNs = gpsNs - GpsTime.nanos(latencyS);
                    Map.Entry<Long, Line> old = series.floorEntry(thenGpsNs);
                    if (old != null
                            && old.getValue().issue() == now.issue()
                            && thenGpsNs - old.getKey() < 60 * NS_PER_S) {
                        Line then = old.getValue();
                        byTime.computeIfAbsent(gpsNs, any -> new ArrayList<>())
                                .add(now.offsetM()
                                        - then.offsetM()
                                        - then.rateMPerS() * GpsTime.seconds(gpsNs - then.gpsNs()));
                    }
                });
            }
            byTime.values().stream().filter(together -> together.size() > 2).forEach(together -> {
                double sharedM =
                        Median.of(together.stream().mapToDouble(value -> value).toArray(), together.size());
                together.forEach(errorM -> errorsM.add(abs(errorM - sharedM)));
            });
        }
        return errorsM.build().toArray();
    }

    private void take(Block block) {
        for (Correction item : block.items()) {
            if (item instanceof SsrOrbit orbit) {
                issues.put(block.source() + orbit.satellite(), (long) orbit.issueOfData());
            } else if (item instanceof SsrClock clock) {
                add(
                        block.source(),
                        clock.satellite(),
                        "1C",
                        new Line(
                                clock.gpsNs(),
                                issues.getOrDefault(block.source() + clock.satellite(), -1L),
                                clock.offsetM(clock.gpsNs()),
                                clock.c1MPerS()));
            } else if (BaseLines.packed(item) instanceof BaseLines base) {
                base.lines()
                        .forEach(line -> add(
                                block.source(),
                                line.satellite(),
                                line.signal(),
                                new Line(base.gpsNs(), line.ephemerisGpsNs(), line.offsetM(), line.rateMPerS())));
            }
        }
    }

    private void add(String source, Satellite satellite, String signal, Line line) {
        lines.computeIfAbsent(
                        Signals.clockGroup(satellite, Signals.band(signal)) + " " + source, any -> new TreeMap<>())
                .computeIfAbsent(satellite + signal, any -> new TreeMap<>())
                .put(line.gpsNs(), line);
    }
}
