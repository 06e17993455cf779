package io.fleetfix.service.export;

import static java.lang.Math.max;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.input.GuardedStream;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.run.CorrectionsSnapshot;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.join.store.SourceState;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.jspecify.annotations.Nullable;

/**
 * Takes the observations of distant base stations out of an export's corrections. In a national network they are nearly
 * all of it. Ephemerides and all else that such a station relays stay, because every vehicle shares those.
 */
final class DistantBases {
    /** A vehicle also weighs the next nearest bases when it chooses one. */
    static final int RIVALS = 3;

    private static final double RIVAL_MARGIN_M = 10_000;

    /** The job takes an ephemeris that comes again within hours for a repeat, so these need not be kept. */
    private static final long REPEAT_MS = 600_000;

    private final Path file;
    private final Map<String, Set<Vector3>> sitesEcefM = new TreeMap<>();

    /** Finds the bases in a file of corrections. */
    DistantBases(Path file) {
        this.file = file;
        Decoders decoders = new Decoders();
        try (ExportFile in = new ExportFile(file)) {
            for (Received record; (record = in.get()) != null; ) {
                for (Correction item : decoders.decode(record)) {
                    Vector3 siteEcefM = siteEcefM(item);
                    if (siteEcefM != null) {
                        sitesEcefM
                                .computeIfAbsent(record.key(), any -> new HashSet<>())
                                .add(siteEcefM);
                    }
                }
            }
        }
    }

    boolean hasSeveral() {
        return sitesEcefM.size() > 1;
    }

    /** The bases that none of these vehicles used or came near. */
    Set<String> farFrom(Whereabouts vehicles) {
        if (!vehicles.areKnown()) {
            return Set.of();
        }
        Set<String> far = new TreeSet<>(sitesEcefM.keySet());
        far.removeAll(vehicles.sources());
        for (Vector3 placeEcefM : vehicles.placesEcefM()) {
            List<Map.Entry<String, Double>> nearest = sitesEcefM.entrySet().stream()
                    .flatMap(base -> base.getValue().stream()
                            .map(site -> Map.entry(
                                    base.getKey(), site.minus(placeEcefM).norm())))
                    .sorted(Map.Entry.comparingByValue())
                    .limit(RIVALS)
                    .toList();
            nearest.stream()
                    .filter(base -> base.getValue() <= 2 * nearest.get(0).getValue() + RIVAL_MARGIN_M)
                    .forEach(base -> far.remove(base.getKey()));
        }
        return far;
    }

    /** Rewrites the file without these bases' observations. */
    Export.Saved remove(Set<String> far, Export.Saved before) throws IOException {
        Path thinned = file.resolveSibling("thinned-" + file.getFileName());
        Codec<Received> codec = Codec.of(Received.class);
        Decoders decoders = new Decoders();
        Map<Correction, Long> keptAtMs = new HashMap<>();
        Set<String> keys = new TreeSet<>();
        long records = 0;
        try (ExportFile in = new ExportFile(file);
                DataFileWriter<Object> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
            out.setCodec(CodecFactory.deflateCodec(1)).create(codec.schema(), thinned.toFile());
            long lastMs = 0;
            for (Received record = in.get(), next; record != null; record = next) {
                next = in.get();
                lastMs = record.receivedAtMs();
                byte[] value = record.value();
                List<Correction> items = decoders.decode(record);
                if (Payloads.isSnapshot(value)) {
                    value = Payloads.encode(without(far, (CorrectionsSnapshot) Payloads.decode(value)));
                } else if (far.contains(record.key())) {
                    List<Correction> shared = shared(items, lastMs, keptAtMs);
                    // The last record stays even if it is empty, because a replay's time ends with it.
                    if (shared.isEmpty() && next != null) {
                        continue;
                    }
                    value = Payloads.encode(new Payload.Corrections(shared));
                }
                out.appendEncoded(ByteBuffer.wrap(codec.toBare(new Received(
                        record.topic(), record.key(), lastMs, record.partition(), record.offset(), value))));
                if (before.keys().contains(record.key())) {
                    keys.add(record.key());
                    records++;
                }
            }
            out.appendEncoded(
                    ByteBuffer.wrap(codec.toBare(new Received("corrections", "", lastMs, 0, 0, new byte[0]))));
        }
        Files.move(thinned, file, StandardCopyOption.REPLACE_EXISTING);
        return new Export.Saved(before.name(), records, keys, before.firstMs());
    }

    private static List<Correction> shared(List<Correction> items, long nowMs, Map<Correction, Long> keptAtMs) {
        List<Correction> shared = new ArrayList<>();
        for (Correction item : items) {
            if (item instanceof Ephemeris) {
                if (nowMs >= keptAtMs.getOrDefault(item, 0L) + REPEAT_MS) {
                    keptAtMs.put(item, nowMs);
                    shared.add(item);
                }
            } else if (siteEcefM(item) == null) {
                shared.add(item);
            }
        }
        return shared;
    }

    /** A source that stayed in the state would be reported as stale. */
    private static CorrectionsSnapshot without(Set<String> far, CorrectionsSnapshot snapshot) {
        CorrectionStage.StageState stage = snapshot.stage();
        List<SourceState> near = stage.sources().stream()
                .filter(source -> !far.contains(source.name()))
                .toList();
        return new CorrectionsSnapshot(
                new CorrectionStage.StageState(stage.sequence(), near, stage.known()), snapshot.lasting());
    }

    static @Nullable Vector3 siteEcefM(Correction item) {
        if (item instanceof BaseEpoch epoch) {
            return epoch.antennaEcefM();
        }
        return item instanceof BaseCorrections fitted ? fitted.antennaEcefM() : null;
    }

    /** Decodes each source's records as the job's corrections stage does, but fits nothing. */
    private static final class Decoders {
        private final Map<String, Decoder> bySource = new HashMap<>();
        private long newestEphemerisGpsNs;

        List<Correction> decode(Received record) {
            Payload payload = Payloads.decode(record.value());
            List<Correction> items = payload instanceof Payload.Corrections sent ? sent.items() : List.of();
            if (payload instanceof CorrectionsSnapshot snapshot) {
                snapshot.stage()
                        .sources()
                        .forEach(source -> bySource.put(source.name(), new Decoder(source.stream(), source.damage())));
                snapshot.lasting().forEach(block -> note(block.items()));
            } else if (payload instanceof Payload.Bytes piece) {
                Decoder decoder =
                        bySource.computeIfAbsent(record.key(), any -> new Decoder(StreamState.NEW, TokenBucket.UNUSED));
                decoder.items = new ArrayList<>();
                decoder.feed(piece.bytes(), record.receivedAtMs(), () -> newestEphemerisGpsNs);
                items = decoder.items;
            }
            note(items);
            return items;
        }

        private void note(List<Correction> items) {
            for (Correction item : items) {
                if (item instanceof Ephemeris ephemeris && ephemeris.satellite().constellation() == Constellation.GPS) {
                    newestEphemerisGpsNs = max(newestEphemerisGpsNs, item.gpsNs());
                }
            }
        }
    }

    private static final class Decoder extends GuardedStream {
        private List<Correction> items = new ArrayList<>();

        Decoder(StreamState stream, TokenBucket damage) {
            super(stream, damage);
        }

        @Override
        public void epoch(Station station, Epoch epoch) {
            if (station.ecefM() != null) {
                items.add(station.observed(epoch));
            }
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            items.addAll(corrections);
        }

        @Override
        protected void reject(Rejects.Cause cause, String reason, byte @Nullable [] bytes) {
            // The job has reported it.
        }
    }
}
