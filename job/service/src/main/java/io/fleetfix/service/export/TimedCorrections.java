package io.fleetfix.service.export;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.CorrectionsSnapshot;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.join.store.Timing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Decodes an export's corrections, and gives each the time at which it could first have been had. */
final class TimedCorrections extends StageReplay {
    /** The ephemerides so far, which date a vehicle's RTCM and give GLONASS's channels. */
    final CorrectionStore navigation;

    private final Consumer<Input> out;
    private final Map<String, Long> streamGpsNs = new HashMap<>();
    private final Map<List<Object>, Correction> lastOfSeries = new HashMap<>();
    private long arrivalMs;

    TimedCorrections(Consumer<Input> out) {
        super(Settings.DEFAULT);
        this.out = out;
        navigation = new CorrectionStore(Settings.DEFAULT);
    }

    @Override
    void accept(String source, long receivedAtMs, Payload payload) {
        arrivalMs = receivedAtMs;
        navigation.prune(receivedAtMs);
        if (payload instanceof CorrectionsSnapshot snapshot) {
            snapshot.lasting().forEach(block -> select(block.source(), block.items()));
        }
        super.accept(source, receivedAtMs, payload);
    }

    /** No base is fitted here. The stage gets only what its decoders need. */
    @Override
    public List<Correction> select(String source, List<Correction> decoded) {
        Map<Long, List<Correction>> byTime = new TreeMap<>();
        for (Correction item : decoded) {
            if (Timing.isStreamed(item)) {
                streamGpsNs.put(source, item.gpsNs());
            } else if (item.equals(lastOfSeries.put(List.of(source, item.getClass(), item.slot()), item))) {
                continue;
            }
            // Biases may be dated half a day before they were sent, so they take their stream's time.
            long nowGpsNs = streamGpsNs.getOrDefault(source, 0L);
            long gpsNs = max(item.validFromGpsNs(), nowGpsNs <= item.validUntilGpsNs() ? nowGpsNs : 0);
            byTime.computeIfAbsent(min(arrivalMs, GpsTime.toUnixMs(gpsNs)), any -> new ArrayList<>())
                    .add(item);
        }
        byTime.forEach((atMs, items) ->
                out.accept(new Input(Input.Topic.CORRECTIONS, source, atMs, new Payload.Corrections(items))));
        return decoded.stream().filter(Correction::isPooled).toList();
    }

    @Override
    public void block(Block block) {
        navigation.add(block);
    }
}
