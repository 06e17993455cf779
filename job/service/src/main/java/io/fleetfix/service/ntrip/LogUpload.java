package io.fleetfix.service.ntrip;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.service.net.Body;
import io.fleetfix.service.net.Head;
import io.fleetfix.service.net.Wire;
import io.netty.channel.Channel;
import java.net.ProtocolException;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** A log that a vehicle posts. The answer is 200 only when the broker has all of it, so that the vehicle may delete it. */
final class LogUpload implements Upload.Destination {
    /** For all of one vehicle's logs together. It is half of what the job allows, so nothing that is taken is dropped. */
    private static final double BYTES_PER_S = 2 << 20;

    private static final int PIECE_BYTES = 128 << 10;
    /** How gzip, zip, Zstandard, xz and bzip2 files begin, and RINEX. The job would find no frame in any of them. */
    private static final Pattern NOT_A_STREAM = Pattern.compile(
            "\\x1f\\x8b\\x08|PK\\x03\\x04|\\x28\\xb5\\x2f\\xfd|\\xfd7zXZ|BZh\\d1AY|[ -~]{60}C?RINEX VERS");

    private final String id = UUID.randomUUID().toString();
    private final Set<LogUpload> vehiclesLogs;
    private final Function<Payload, CompletableFuture<Void>> writer;
    private final Consumer<String> problems;
    private final LogDate date;

    /** The pieces that wait until the log's week is known; null from then on. */
    private @Nullable List<byte[]> held = new ArrayList<>();

    private long storedBytes;
    private boolean failed;

    /** @param vehiclesLogs those that are being posted, among which this one is until it has ended */
    LogUpload(
            Request request,
            Set<LogUpload> vehiclesLogs,
            Function<Payload, CompletableFuture<Void>> writer,
            Consumer<String> problems) {
        this.vehiclesLogs = vehiclesLogs;
        this.writer = writer;
        this.problems = problems;
        date = new LogDate(day(request));
        vehiclesLogs.add(this);
    }

    /** The answer that refuses this request, or null if it can be taken. */
    static @Nullable String objection(Request request, int openLogs) {
        Head head = request.head();
        if (request.date() != null && day(request) == null) {
            return Request.answer("400 Bad Request", "date must be the day on which the log begins, as YYYY-MM-DD");
        }
        if (!Body.statesItsEnd(head)) {
            return Request.answer(
                    "411 Length Required", "a log needs Content-Length or chunks, so that its end is known");
        }
        if (!head.header("Content-Encoding").matches("(?i)|identity")
                || head.header("Content-Type").startsWith("multipart/")) {
            return Request.answer(
                    "415 Unsupported Media Type", "send the log itself, neither compressed nor in a form");
        }
        return openLogs < Payload.LogPiece.MAX_OPEN
                ? null
                : Request.answer(
                        "429 Too Many Requests", "a vehicle may post " + Payload.LogPiece.MAX_OPEN + " logs at once");
    }

    @Override
    public int leastPieceBytes() {
        return PIECE_BYTES;
    }

    @Override
    public double bytesPerS() {
        return BYTES_PER_S / max(1, vehiclesLogs.size());
    }

    @Override
    public CompletableFuture<Void> store(byte[] piece, boolean last) {
        if (storedBytes == 0 && (failed || piece.length == 0)) {
            return CompletableFuture.completedFuture(null);
        }
        if (storedBytes == 0
                && NOT_A_STREAM
                        .matcher(new String(piece, 0, min(piece.length, 80), ISO_8859_1))
                        .lookingAt()) {
            return CompletableFuture.failedFuture(
                    new ProtocolException("a log must be UBX or RTCM 3, and not compressed"));
        }
        storedBytes += piece.length;
        if (held == null) {
            return writer.apply(new Payload.LogPiece(id, piece, last));
        }
        held.add(piece);
        if (date.wantsMoreAfter(piece) && !last) {
            return CompletableFuture.completedFuture(null);
        }
        if (date.isUnknown()) {
            return CompletableFuture.failedFuture(
                    new ProtocolException(
                            "no ephemeris at the start of this RTCM log tells its week; add date=YYYY-MM-DD, the day on which it begins"));
        }
        held.set(0, ArrayUtils.addAll(date.heading(), held.get(0)));
        CompletableFuture<?>[] stored = new CompletableFuture<?>[held.size()];
        for (int i = 0; i < stored.length; i++) {
            stored[i] = writer.apply(new Payload.LogPiece(id, held.get(i), last && i == stored.length - 1));
        }
        held = null;
        return CompletableFuture.allOf(stored);
    }

    @Override
    public void end(Channel channel, @Nullable Throwable failure) {
        if (failure == null && !failed) {

            Wire.sendAndClose(channel, Request.answer("200 OK", "stored " + storedBytes + " bytes"));
        } else if (failure != null && !failed) {
            String cause = String.valueOf((failure instanceof CompletionException && failure.getCause() != null
                            ? failure.getCause()
                            : failure)
                    .getMessage());
            problems.accept("its log was not taken: " + cause);
            String status = failure instanceof ProtocolException ? "400 Bad Request" : "503 Service Unavailable";
            Wire.sendAndClose(channel, Request.answer(status, cause));
        }
        failed |= failure != null;
        vehiclesLogs.remove(this);
    }

    /** Null if the request names no day, or one that is not of this century. */
    private static @Nullable LocalDate day(Request request) {
        String text = request.date();
        try {
            return text != null && text.startsWith("20") ? LocalDate.parse(text) : null;
        } catch (DateTimeParseException noDate) {
            return null;
        }
    }
}
