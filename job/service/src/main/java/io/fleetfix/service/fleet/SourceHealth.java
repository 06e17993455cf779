package io.fleetfix.service.fleet;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.input.GuardedStream;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.input.TokenBucket;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Reads one source's records a second time, to tell a person why they give no corrections. */
final class SourceHealth extends GuardedStream {
    /** A sound stream can begin with the end of a frame, which is shorter than this. */
    private static final int LEAST_DAMAGE_BYTES = 1100;

    private static final long UNREADABLE_AFTER_MS = 3000;

    /** A stream may mix another protocol's bytes in between its epochs. */
    private static final long DAMAGED_AFTER_MS = 35_000;

    /** Two of the longest intervals at which a base sends its epochs or its position. */
    private static final long SLOW_MS = 65_000;

    /** A stream with ephemerides has sent them by then. */
    private static final long SETTLED_MS = 5000;

    private static final int LEAST_SATELLITES = 4;
    private static final int MAX_NAMED_TYPES = 5;

    /** Of its last record. */
    long heardAtMs;

    long ephemerisAtMs;

    @Nullable
    Vector3 stationEcefM;

    private final ServiceDecoder services = new ServiceDecoder(ServiceDecoder.ServiceState.NEW, () -> SpartnKeys.NONE);
    private boolean hasServices;
    private @Nullable Epoch lastEpoch;
    private long firstEpochAtMs;
    private long lastEpochAtMs;
    private boolean everUseful;

    // What has come since the last epoch or correction.
    private long uselessSinceMs;
    private long damagedBytes;
    private long intactBytes;
    private String damage = "";
    private final Set<String> types = new TreeSet<>();

    private String objection = "";
    private long objectedAtMs;

    SourceHealth() {
        super(StreamState.NEW, TokenBucket.UNUSED);
    }

    void accept(Payload payload, long nowMs, LongSupplier sharedGpsNs) {
        heardAtMs = nowMs;
        uselessSinceMs = uselessSinceMs == 0 ? nowMs : uselessSinceMs;
        if (payload instanceof Payload.Bytes piece) {
            feed(piece.bytes(), nowMs, sharedGpsNs);
        } else if (payload instanceof Payload.Corrections sent) {
            corrections("", sent.items());
        }
    }

    /** Takes a reject of the corrections stage. */
    void objected(Rejects.Cause cause, String reason) {
        if (cause != Rejects.Cause.DAMAGED) {
            objection = reason;
            objectedAtMs = heardAtMs;
        }
    }

    /** Why its bytes cannot be read; null if they can. */
    @Nullable
    String unreadable(long nowMs) {
        boolean lasting = everUseful
                ? heardAtMs - uselessSinceMs >= DAMAGED_AFTER_MS
                : damagedBytes >= LEAST_DAMAGE_BYTES || nowMs - uselessSinceMs >= UNREADABLE_AFTER_MS;
        return uselessSinceMs != 0 && lasting && damagedBytes > 0 && 2 * damagedBytes > intactBytes
                ? "its bytes cannot be read: " + damage
                : null;
    }

    /**
     * Why it gives no corrections, as far as that shows; null if nothing is wrong.
     *
     * @param correctedAtMs when the stage last passed on something of it
     */
    @Nullable
    String problem(long nowMs, long correctedAtMs, NavigationData navigation) {
        String unreadable = unreadable(nowMs);
        if (unreadable != null) {
            return unreadable;
        }
        if (uselessSinceMs != 0 && heardAtMs - uselessSinceMs >= SLOW_MS && !types.isEmpty()) {
            return "it sends only messages that give no corrections: " + String.join(", ", types);
        }
        Epoch epoch = lastEpoch;
        // A receiver that passes on a service sends its epochs to date that, and need not be a base.
        if (epoch != null && !hasServices && nowMs - lastEpochAtMs < SLOW_MS && nowMs - firstEpochAtMs >= SETTLED_MS) {
            if (stationEcefM == null) {
                return "it sends observations, but has not stated its position (RTCM 1005 or 1006)";
            }
            List<Satellite> seen = epoch.observations().stream()
                    .map(Observation::satellite)
                    .distinct()
                    .toList();
            long known = seen.stream()
                    .filter(satellite -> navigation.current(satellite, epoch.gpsNs()) != null)
                    .count();
            if (known < Math.min(LEAST_SATELLITES, seen.size())) {
                return "it sends observations, but no source has sent ephemerides for its satellites";
            }
        }
        return objectedAtMs > correctedAtMs + SETTLED_MS && nowMs - objectedAtMs < SLOW_MS ? objection : null;
    }

    @Override
    public void epoch(Station station, Epoch epoch) {
        stationEcefM = station.ecefM();
        lastEpoch = epoch;
        lastEpochAtMs = heardAtMs;
        firstEpochAtMs = firstEpochAtMs == 0 ? heardAtMs : firstEpochAtMs;
        useful();
    }

    @Override
    public void corrections(String provider, List<Correction> corrections) {
        for (Correction item : corrections) {
            if (item instanceof BaseEpoch base) {
                epoch(
                        new Station(base.stationId(), base.antennaEcefM(), base.antennaType(), base.virtual()),
                        base.epoch());
            } else if (item instanceof Ephemeris) {
                ephemerisAtMs = heardAtMs;
            }
        }
        useful();
    }

    @Override
    protected ExtraFormats extraFormats() {
        return services;
    }

    @Override
    public void warning(String text) {
        objected(Rejects.Cause.INVALID, text);
    }

    @Override
    public void frame(String type, int length) {
        hasServices |= ServiceDecoder.isService(type);
        // Any printable line from a dollar sign on passes for a sentence, so it proves nothing.
        intactBytes += type.equals("NMEA") ? 0 : length;
        if (types.size() < MAX_NAMED_TYPES) {
            types.add(type);
        }
    }

    @Override
    protected void reject(Rejects.Cause cause, String reason, byte @Nullable [] bytes) {
        if (bytes != null && bytes.length > 0) {
            damagedBytes += bytes.length;
            damage = reason;
        }
    }

    private void useful() {
        everUseful = true;
        uselessSinceMs = 0;
        damagedBytes = 0;
        intactBytes = 0;
        types.clear();
    }
}
