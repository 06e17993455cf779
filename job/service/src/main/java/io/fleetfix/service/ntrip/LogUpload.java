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
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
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
    private long storedBytes;
    private boolean failed;

    /** @param vehiclesLogs those that are being posted, among which this one is until it has ended */
    LogUpload(
            Set<LogUpload> vehiclesLogs, Function<Payload, CompletableFuture<Void>> writer, Consumer<String> problems) {
        this.vehiclesLogs = vehiclesLogs;
        this.writer = writer;
        this.problems = problems;
        vehiclesLogs.add(this);
    }

    /** The answer that refuses this request, or null if it can be taken. */
    static @Nullable String objection(Head head, int openLogs) {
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
        return writer.apply(new Payload.LogPiece(id, piece, last));
    }

    @Override
    public void end(Channel channel, @Nullable Throwable failure) {
        if (failure == null && !failed) {
            Wire.sendAndClose(channel, Request.answer("200 OK", "stored " + storedBytes + " bytes"));
        } else if (failure != null && !failed) {
            problems.accept("its log was not taken: " + failure.getMessage());
            String status = failure instanceof ProtocolException ? "400 Bad Request" : "503 Service Unavailable";
            Wire.sendAndClose(channel, Request.answer(status, String.valueOf(failure.getMessage())));
        }
        failed |= failure != null;
        vehiclesLogs.remove(this);
    }
}
