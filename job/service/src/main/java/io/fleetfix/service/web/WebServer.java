package io.fleetfix.service.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.net.Listener;
import io.fleetfix.service.net.Wire;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** The HTTP port: who may ask, within which limits, and the event stream. */
public final class WebServer implements Closeable {
    private static final int MAX_CONNECTIONS = 256;
    private static final int MAX_HEAD_BYTES = 8192;

    /** A stream that has left this much unread is closed. Its browser then comes back for a new snapshot. */
    private static final WriteBufferWaterMark UNREAD = new WriteBufferWaterMark(1 << 20, 4 << 20);

    private static final int MAX_STREAMS = 32;

    /** Left to itself, the system would take megabytes for a reader that has stopped, and so hide that it has. */
    private static final int STREAM_SEND_BUFFER_BYTES = 128 << 10;

    /** A comment of the event stream, which readers pass over. All of them together overfill both ends' buffers. */
    private static final byte[] PROBE = (":" + " ".repeat(4094) + "\n").getBytes(UTF_8);

    private static final int PROBES = 200;

    private static final Pattern LOCAL_HOST = Pattern.compile("(?i)(localhost|127(\\.\\d+){3}|\\[[0:]+1])(:\\d+)?");

    private final Api api;
    private final HistoryRoutes history;
    private final Metrics metrics;
    private final Tokens tokens;
    private final boolean loopback;
    private final String policy;
    private final Set<Channel> streams = ConcurrentHashMap.newKeySet();
    private final Listener listener;
    private long probedAtNs = System.nanoTime() - TimeUnit.MINUTES.toNanos(1);

    public WebServer(
            InetSocketAddress address,
            ServiceSettings settings,
            Tokens tokens,
            Api api,
            HistoryRoutes history,
            Metrics metrics)
            throws IOException {
        this.api = api;
        this.history = history;
        this.metrics = metrics;
        this.tokens = tokens;
        loopback = address.getAddress().isLoopbackAddress();
        String tileOrigin = settings.get(ServiceSettings.MAP_TILES).replaceFirst("(//[^/]+).*", "$1");
        policy = "default-src 'self'; img-src 'self' data: " + tileOrigin + "; frame-ancestors 'none'; base-uri 'none'";
        listener = new Listener(address, Listener.tls(settings), MAX_CONNECTIONS, pipeline -> {
            pipeline.channel().config().setWriteBufferWaterMark(UNREAD);
            pipeline.addLast(
                    new HttpServerCodec(MAX_HEAD_BYTES, MAX_HEAD_BYTES, MAX_HEAD_BYTES), new HttpObjectAggregator(0));
            // Behind the decoder, only a whole request counts as a sign of life.
            pipeline.addLast(
                    new IdleStateHandler(0, 0, settings.idle().toMillis(), TimeUnit.MILLISECONDS), new Requests());
        });
    }

    public Listener listener() {
        return listener;
    }

    /** Sends the streams what has changed since the last call. */
    public void publish() {
        Supplier<String> changes = api.changes();
        if (!streams.isEmpty()) {
            byte[] event = changes.get().getBytes(UTF_8);
            for (Channel stream : streams) {
                if (stream.isWritable()) {
                    Wire.send(stream, new DefaultHttpContent(Unpooled.wrappedBuffer(event)));
                } else {
                    Wire.close(stream);
                }
            }
        }
    }

    @Override
    public void close() {
        listener.close();
    }

    /**
     * A small fleet's events would take hours to fill the buffers of a reader that is stuck. This fills them at once, so
     * that it falls idle and is closed.
     */
    private void probeStreams() {
        if (System.nanoTime() - probedAtNs >= TimeUnit.MINUTES.toNanos(1)) {
            probedAtNs = System.nanoTime();
            for (Channel stream : streams) {
                for (int i = 0; i < PROBES; i++) {
                    Wire.send(stream, new DefaultHttpContent(Unpooled.wrappedBuffer(PROBE)));
                }
            }
        }
    }

    /** The name is checked too, or any web page could reach an open dashboard by pointing its own name at loopback. */
    private boolean allows(String token, String host) {
        Tokens.Holder holder = tokens.holder(token);
        return (holder != null && holder.role() == Tokens.Role.OPERATOR)
                || (loopback && !tokens.isLocked() && LOCAL_HOST.matcher(host).matches());
    }

    private <R extends HttpResponse> R headed(R response, String type) {
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, type)
                .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
                .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, policy)
                .set("X-Content-Type-Options", "nosniff");
        return response;
    }

    /** A client that asks again before it has taken its last answer is dropped, so answers cannot pile up. */
    private final class Requests extends SimpleChannelInboundHandler<FullHttpRequest> {
        private boolean answering;

        /** Whether the dashboard asks. It has a form for the token, which the browser must not hide behind its own. */
        private boolean forPage;

        @Override
        protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
            if (answering) {
                Wire.close(context.channel());
                return;
            }
            answering = true;
            forPage = request.headers().contains("X-Requested-With")
                    || (request.uri().matches("/(\\?.*)?")
                            && request.headers().get(HttpHeaderNames.ACCEPT, "").contains("text/html"));
            boolean keepAlive = request.decoderResult().isSuccess() && HttpUtil.isKeepAlive(request);
            try {
                route(context.channel(), request, answer -> send(context, answer, keepAlive));
            } catch (IllegalArgumentException | BadInputException bad) {
                send(
                        context,
                        Api.Answer.error(HttpResponseStatus.BAD_REQUEST, String.valueOf(bad.getMessage())),
                        keepAlive);
            }
        }

        private void send(ChannelHandlerContext context, Api.Answer answer, boolean keepAlive) {
            FullHttpResponse response = headed(
                    new DefaultFullHttpResponse(
                            HttpVersion.HTTP_1_1, answer.status(), Unpooled.wrappedBuffer(answer.body())),
                    answer.type());
            if (answer.status().equals(HttpResponseStatus.UNAUTHORIZED)) {
                response.headers()
                        .set(HttpHeaderNames.WWW_AUTHENTICATE, (forPage ? "Bearer" : "Basic") + " realm=\"fleetfix\"");
            }
            HttpUtil.setContentLength(response, answer.body().length);
            if (keepAlive) {
                context.writeAndFlush(response).addListener(written -> answering = false);
            } else {
                Wire.sendAndClose(context.channel(), response);
            }
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (event instanceof IdleStateEvent) {
                Wire.close(context.channel());
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            Wire.close(context.channel());
        }

        /** Replies now or later, unless the connection becomes an event stream. */
        @SuppressWarnings("FutureReturnValueIgnored") // A query that fails completes with an answer that says so.
        private void route(Channel channel, FullHttpRequest request, Consumer<Api.Answer> reply) {
            Require.that(
                    request.decoderResult().isSuccess(),
                    "the request is malformed, or its head is over " + MAX_HEAD_BYTES + " bytes");
            QueryStringDecoder uri = new QueryStringDecoder(request.uri());
            String token = Wire.token(request.headers().get(HttpHeaderNames.AUTHORIZATION));
            String host = request.headers().get(HttpHeaderNames.HOST, "localhost");
            if (!uri.path().equals("/healthz") && !Assets.isPartOfPage(uri.path()) && !allows(token, host)) {
                reply.accept(refusal(uri.path()));
            } else if (!request.method().equals(HttpMethod.GET)
                    && !request.method().equals(HttpMethod.HEAD)) {
                reply.accept(Api.Answer.error(HttpResponseStatus.METHOD_NOT_ALLOWED, "every route is read with GET"));
            } else if (uri.path().equals("/metrics")) {
                reply.accept(metrics.answer());
            } else if (!uri.path().equals("/api/events")) {
                CompletableFuture<Api.Answer> past = history.answer(uri);
                (past != null ? past : CompletableFuture.completedFuture(api.answer(uri.path(), uri.parameters())))
                        .thenAccept(reply);
            } else if (streams.size() >= MAX_STREAMS) {
                probeStreams();
                reply.accept(Api.Answer.error(
                        HttpResponseStatus.SERVICE_UNAVAILABLE, "more than " + MAX_STREAMS + " event streams"));
            } else {
                Require.that(uri.parameters().isEmpty(), "this route takes no parameter");
                channel.attr(Listener.STILL_ALLOWED).set(() -> allows(token, host));
                stream(channel);
            }
        }

        /** The page holds nothing of the fleet. It asks for a token when the API refuses it. */
        private Api.Answer refusal(String path) {
            if (forPage && path.equals("/")) {
                Api.Answer page = Assets.answer(path);
                return new Api.Answer(HttpResponseStatus.UNAUTHORIZED, page.type(), page.body());
            }
            return Api.Answer.error(
                    HttpResponseStatus.UNAUTHORIZED,
                    "an operator's token is needed, as the password or as a bearer token");
        }

        private void stream(Channel channel) {
            channel.config().setOption(ChannelOption.SO_SNDBUF, STREAM_SEND_BUFFER_BYTES);
            HttpResponse response =
                    headed(new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK), "text/event-stream");
            HttpUtil.setTransferEncodingChunked(response, true);
            Wire.send(channel, response);
            // Changes from now on queue behind the snapshot, so none is missed.
            streams.add(channel);
            channel.closeFuture().addListener(closed -> streams.remove(channel));
            Wire.send(channel, new DefaultHttpContent(Unpooled.copiedBuffer("retry: 2000\n" + api.snapshot(), UTF_8)));
        }
    }
}
