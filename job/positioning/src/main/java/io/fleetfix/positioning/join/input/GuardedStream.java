package io.fleetfix.positioning.join.input;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one sender's bytes so that its garbage costs the others little. Finding frames in crafted noise takes a
 * thousand times as long as in a sound stream, so damage has a budget, and so have the rejects of one record.
 */
public abstract class GuardedStream implements StreamDecoder.Listener {
    private static final double DAMAGE_BYTES_PER_S = 8 << 10;
    private static final double DAMAGE_BURST_BYTES = 2 << 20;
    private static final int MAX_REJECTS = 20;

    private StreamState stream;
    private TokenBucket damage;
    private int rejects;

    protected GuardedStream(StreamState stream, TokenBucket damage) {
        this.stream = stream;
        this.damage = damage;
    }

    public final StreamState stream() {
        return stream;
    }

    public final TokenBucket damage() {
        return damage;
    }

    protected abstract void reject(Rejects.Cause cause, String reason, byte @Nullable [] bytes);

    /** What is read beside UBX and RTCM; null for nothing. */
    protected @Nullable ExtraFormats extraFormats() {
        return null;
    }

    public final void feed(byte[] bytes, long nowMs, LongSupplier sharedGpsNs) {
        damage = damage.refilled(DAMAGE_BYTES_PER_S, nowMs);
        if (damage.spentBytes() > DAMAGE_BURST_BYTES) {
            reject(Rejects.Cause.OVER_LIMIT, "not read, because too much of the stream before it was damaged", null);
            return;
        }
        StreamDecoder decoder = new StreamDecoder(stream, extraFormats(), this);
        decoder.feedLive(bytes, GpsTime.ofUnixMs(nowMs), sharedGpsNs);
        stream = decoder.state();
        if (rejects > MAX_REJECTS) {
            reject(Rejects.Cause.DAMAGED, (rejects - MAX_REJECTS) + " more parts of this record are damaged", null);
        }
    }

    /** Ends the stream: an epoch that still waits for more messages is as complete as it will get. */
    public final void finish() {
        new StreamDecoder(stream, this).finish();
        stream = StreamState.NEW;
    }

    @Override
    public final void damaged(byte[] bytes, String reason) {
        damage = damage.less(bytes.length);
        if (++rejects <= MAX_REJECTS) {
            reject(Rejects.Cause.DAMAGED, reason, bytes);
        }
    }
}
