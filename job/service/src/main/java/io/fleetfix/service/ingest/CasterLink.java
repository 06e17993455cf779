package io.fleetfix.service.ingest;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.service.config.Caster;
import io.fleetfix.service.net.Body;
import io.fleetfix.service.net.Gga;
import io.fleetfix.service.net.Head;
import io.fleetfix.service.net.Wire;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import java.io.ByteArrayOutputStream;
import java.net.ProtocolException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One request to a caster, by NTRIP 1 or 2, for a stream or for its source table. */
final class CasterLink extends SimpleChannelInboundHandler<ByteBuf> {
    static final String REFUSED = "the caster refused the user name or password";

    private static final Duration GGA_EVERY = Duration.ofSeconds(10);

    /** Reading goes on while this much waits for the broker, so that a slow moment of the broker delays no relay. */
    private static final int MAX_UNSTORED_BYTES = 64 << 10;

    private final Caster caster;
    private final Duration idle;
    private final Function<byte[], CompletableFuture<?>> sink;
    private final CompletableFuture<String> ended = new CompletableFuture<>();
    private final StringBuilder head = new StringBuilder();
    private volatile String login = "";
    private @Nullable Body body;
    private int unstoredBytes;

    /** @param sink takes each piece of the answer's body, and completes when it is done with it */
    CasterLink(Caster caster, Duration idle, Function<byte[], CompletableFuture<?>> sink) {
        this.caster = caster;
        this.idle = idle;
        this.sink = sink;
    }

    /** Completes with the reason, in words that hold no secret. */
    CompletableFuture<String> ended() {
        return ended;
    }

    void close() {
        ended.complete("closed");
    }

    void logIn(String userAndPassword) {
        login = userAndPassword;
    }

    void fail(Throwable failure) {
        Throwable cause =
                failure instanceof DecoderException && failure.getCause() != null ? failure.getCause() : failure;
        ended.complete(
                cause instanceof UnknownHostException
                        ? "the host is not known"
                        : cause instanceof NotSslRecordException
                                ? "the caster does not speak TLS; is it ntrip://?"
                                : Objects.requireNonNullElse(cause.getMessage(), "the caster hung up"));
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail.
    public void handlerAdded(ChannelHandlerContext context) {
        context.pipeline().addFirst(new IdleStateHandler(idle.toMillis(), 0, 0, TimeUnit.MILLISECONDS));
        ended.thenRun(() -> Wire.close(context.channel()));
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        Wire.send(context.channel(), request());
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf in) throws ProtocolException {
        while (body == null && in.isReadable()) {
            head.append((char) in.readUnsignedByte());
            if (headIsWhole()) {
                body = new Body(accepted(Head.parse(head.toString())));
                reportPosition(context.channel());
            }
        }
        if (body != null && !ended.isDone()) {
            ByteArrayOutputStream data = new ByteArrayOutputStream();
            body.feed(ByteBufUtil.getBytes(in), in.readableBytes(), data);
            if (data.size() > 0) {
                pass(context.channel(), data.toByteArray());
            }
            if (body.ended()) {
                channelInactive(context);
            }
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        try {
            if (body == null) {
                accepted(Head.parse(head.toString()));
            }
            ended.complete("the caster ended the stream");
        } catch (ProtocolException refusal) {
            fail(refusal);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof IdleStateEvent && context.channel().config().isAutoRead()) {
            boolean hint = caster.position() == null && !caster.mountpoint().isEmpty();
            ended.complete("no data for " + idle.toSeconds() + " s"
                    + (hint
                            ? "; if the mountpoint needs a GGA position, set caster." + caster.name() + ".position"
                            : ""));
        } else if (event instanceof SslHandshakeCompletionEvent handshake && !handshake.isSuccess()) {
            fail(handshake.cause());
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        fail(cause);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failure ends the link.
    private void pass(Channel channel, byte[] bytes) {
        unstoredBytes += bytes.length;
        channel.config().setAutoRead(unstoredBytes <= MAX_UNSTORED_BYTES);
        sink.apply(bytes)
                .whenComplete((stored, failure) -> Wire.later(channel, Duration.ZERO, () -> {
                    unstoredBytes -= bytes.length;
                    channel.config().setAutoRead(unstoredBytes <= MAX_UNSTORED_BYTES);
                    if (failure != null) {
                        fail(failure);
                    }
                }));
    }

    private void reportPosition(Channel channel) {
        if (caster.position() != null && channel.isActive()) {
            Wire.send(channel, Gga.of(caster.position(), Instant.now()));
            Wire.later(channel, GGA_EVERY, () -> reportPosition(channel));
        }
    }

    private String request() {
        StringBuilder request =
                new StringBuilder("GET /" + caster.mountpoint() + (caster.version() == 1 ? " HTTP/1.0" : " HTTP/1.1"));
        request.append("\r\nHost: " + caster.host() + ":" + caster.port()
                + "\r\nUser-Agent: NTRIP fleetfix\r\nConnection: close\r\n");
        if (caster.version() == 2) {
            request.append("Ntrip-Version: Ntrip/2.0\r\n");
            request.append(caster.position() == null ? "" : "Ntrip-GGA: " + Gga.of(caster.position(), Instant.now()));
        }
        if (!login.isEmpty()) {
            request.append(
                    "Authorization: Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8)) + "\r\n");
        }
        return request + "\r\n";
    }

    /** Version 1 answers with one line. */
    private boolean headIsWhole() {
        return head.length() > Head.MAX_BYTES
                || (head.charAt(head.length() - 1) == '\n'
                        && (head.indexOf("HTTP/") != 0 || Head.length(head.toString()) > 0));
    }

    /** A caster that lacks the mountpoint answers with its source table. */
    private Head accepted(Head answer) throws ProtocolException {
        String line = answer.firstLine();
        if (line.matches("(?i)\\S+ 40[13]\\b.*|.*bad password.*")) {
            throw new ProtocolException(REFUSED);
        }
        if (!caster.mountpoint().isEmpty()
                && (line.matches("SOURCETABLE.*|\\S+ 404\\b.*")
                        || answer.header("Content-Type").matches("gnss/sourcetable.*|text/html.*"))) {
            throw new ProtocolException("the caster has no mountpoint " + caster.mountpoint() + ", or it is down");
        }
        if (!line.matches("(ICY|SOURCETABLE|HTTP/1\\.\\d) 200\\b.*")) {
            throw new ProtocolException(
                    line.isEmpty()
                            ? "the caster hung up; does it need TLS (ntrips://)?"
                            : "the caster answered '" + line.substring(0, min(80, line.length())) + "'");
        }
        return answer;
    }
}
