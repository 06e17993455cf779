package io.fleetfix.service.ingest;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.service.config.Caster;
import io.fleetfix.service.coverage.Coverage;
import io.fleetfix.service.coverage.SourceTable;
import java.io.ByteArrayOutputStream;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Keeps a caster's source table. It is read once an hour, and after a failure with growing pauses. */
final class SourceTableReader {
    private static final long EVERY_MS = 3_600_000;
    private static final long FIRST_WAIT_MS = 2000;
    private static final long LONGEST_WAIT_MS = 600_000;

    /** A caster that trickles its table must not hold the reading up for ever. */
    private static final long DEADLINE_MS = 120_000;

    /** The largest public tables have under a megabyte. */
    private static final int MAX_BYTES = 8 << 20;

    private static final String END = "ENDSOURCETABLE";

    private final Caster caster;
    private final Duration idle;
    private final Dialer dialer;
    private ByteArrayOutputStream received = new ByteArrayOutputStream();
    private @Nullable CasterLink link;
    private SourceTable table = SourceTable.EMPTY;
    private String trouble = Coverage.CONNECTING;
    private long waitMs = FIRST_WAIT_MS;
    private long readAtMs = Long.MIN_VALUE;

    SourceTableReader(Caster caster, Duration idle, Dialer dialer) {
        this.caster = caster;
        this.idle = idle;
        this.dialer = dialer;
    }

    /** The last good one. */
    SourceTable table() {
        return table;
    }

    /** Why there is no table; null if there is one. */
    @Nullable
    String trouble() {
        return table.bases().isEmpty() ? trouble : null;
    }

    void step(long nowMs) {
        if (link == null && nowMs >= readAtMs) {
            ByteArrayOutputStream fresh = new ByteArrayOutputStream();
            received = fresh;
            readAtMs = nowMs;
            link = new CasterLink(caster, idle, bytes -> {
                fresh.writeBytes(bytes);
                return fresh.size() > MAX_BYTES
                        ? CompletableFuture.failedFuture(
                                new ProtocolException("it is over " + (MAX_BYTES >> 20) + " MB"))
                        : CompletableFuture.completedFuture(null);
            });
            dialer.dial(caster, link);
        } else if (link != null
                && (link.ended().isDone()
                        || received.toString(ISO_8859_1).contains(END)
                        || nowMs - readAtMs > DEADLINE_MS)) {
            String ending = link.ended().getNow("it does not end");
            close();
            finish(ending, nowMs);
        }
    }

    void close() {
        if (link != null) {
            link.close();
        }
        link = null;
    }

    private void finish(String ending, long nowMs) {
        String text = received.toString(ISO_8859_1);
        received = new ByteArrayOutputStream();
        SourceTable read = SourceTable.parse(text);
        boolean whole = text.contains(END);
        // A part of a table is better than none, but not than the last whole one.
        if (!read.bases().isEmpty()
                && (whole || read.bases().size() > table.bases().size())) {
            table = read;
        }
        trouble = whole
                ? "its source table lists no single base with RTCM 3; for a network, name its mountpoint and set caster."
                        + caster.name() + ".position = fleet"
                : "its source table cannot be read: " + ending;
        boolean good = whole && !read.bases().isEmpty();
        readAtMs = nowMs + (good ? EVERY_MS : waitMs);
        waitMs = good ? FIRST_WAIT_MS : min(LONGEST_WAIT_MS, 2 * waitMs);
    }
}
