package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.join.input.GuardedStream;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.input.TokenBucket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Decodes one record of a correction source's byte stream. */
final class SourceDecoder extends GuardedStream {
    private final List<Correction> items = new ArrayList<>();
    private final Map<String, List<Correction>> ofServices = new TreeMap<>();
    private final ServiceDecoder services;
    private final KnownCorrections known;
    private final long nowMs;
    private final Rejects rejects;
    private long lastEpochGpsNs;
    private boolean placed;
    private boolean hasServices;

    SourceDecoder(
            StreamState stream,
            ServiceDecoder.@Nullable ServiceState serviceState,
            TokenBucket damage,
            KnownCorrections known,
            long nowMs,
            Rejects rejects) {
        super(stream, damage);
        hasServices = serviceState != null;
        // No key reaches a topic: a stream is decrypted where it enters.
        services = new ServiceDecoder(
                serviceState == null ? ServiceDecoder.ServiceState.NEW : serviceState, () -> SpartnKeys.NONE);
        this.known = known;
        this.nowMs = nowMs;
        this.rejects = rejects;
    }

    List<Correction> decode(byte[] bytes) {
        feed(bytes, nowMs, () -> known.newestEphemerisGpsNs(nowMs));
        return items;
    }

    /** What SPARTN, L6 and E6 frames gave, by provider. */
    Map<String, List<Correction>> ofServices() {
        return ofServices;
    }

    ServiceDecoder.@Nullable ServiceState serviceState() {
        return hasServices ? services.state() : null;
    }

    @Override
    protected ExtraFormats extraFormats() {
        return services;
    }

    @Override
    public void frame(String type, int length) {
        hasServices |= ServiceDecoder.isService(type);
    }

    @Override
    public void correctionsSent(String provider, long sentGpsNs, List<Correction> corrections) {
        ofServices.computeIfAbsent(provider, any -> new ArrayList<>()).addAll(corrections);
    }

    /** The time of the record's last epoch; 0 if it completed none. */
    long lastEpochGpsNs() {
        return lastEpochGpsNs;
    }

    /** Whether that epoch's station had stated its position. */
    boolean placed() {
        return placed;
    }

    @Override
    public int glonassChannel(Satellite satellite) {
        return known.glonassChannel(satellite, nowMs);
    }

    @Override
    public void epoch(Station station, Epoch epoch) {
        lastEpochGpsNs = epoch.gpsNs();
        placed = station.ecefM() != null;
        // A station states its position every ten seconds or so. Until then its epochs say nothing.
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
        rejects.reject(cause, reason, bytes);
    }

    /** For a source that gives its biases the other sign. */
    static Correction withBiasesReversed(Correction item) {
        if (item instanceof CodeBiases biases) {
            return biases.reversed();
        }
        return item instanceof PhaseBiases biases ? biases.reversed() : item;
    }
}
