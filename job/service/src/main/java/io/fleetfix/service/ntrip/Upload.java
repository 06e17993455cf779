package io.fleetfix.service.ntrip;

import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.net.Body;
import io.fleetfix.service.net.Wire;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.io.ByteArrayOutputStream;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Takes one vehicle's bytes. It reads on only when the broker has the last piece and the rate allows it, so a fast
 * sender or a slow broker fills the sender's socket, and never the heap.
 */
final class Upload extends SimpleChannelInboundHandler<ByteBuf> {
    private final Body body;
    private final double nsPerByte;
    private final Duration idle;
    private final Function<byte[], CompletableFuture<Void>> store;
    private final Consumer<String> problems;
    private ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private long readBytes;
    private boolean busy;
    private long waitingSinceNs = System.nanoTime();

    Upload(
            Body body,
            ServiceSettings settings,
            Function<byte[], CompletableFuture<Void>> store,
            Consumer<String> problems) {
        this.body = body;
        this.store = store;
        this.problems = problems;
        nsPerByte = 1e9 / (1024 * settings.get(ServiceSettings.UPLOAD_RATE));
        idle = settings.idle();
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        context.channel().config().setAutoRead(false);
        Wire.later(context.channel(), Duration.ZERO, () -> proceed(context.channel()));
        watchIdleness(context.channel());
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) throws ProtocolException {
        readBytes += bytes.readableBytes();
        body.feed(ByteBufUtil.getBytes(bytes), bytes.readableBytes(), pending);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        proceed(context.channel());
    }

    /** What has been read is stored even if the connection has gone. */
    @Override
    public void channelInactive(ChannelHandlerContext context) {
        busy = false;
        proceed(context.channel());
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof ProtocolException) {
            problems.accept(String.valueOf(cause.getMessage()));
        }
        Wire.close(context.channel());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The last stage handles both outcomes.
    private void proceed(Channel channel) {
        if (busy) {
            return;
        }
        if (readBytes == 0) {
            if (body.ended()) {
                Wire.close(channel);
            } else {
                channel.read();
            }
            return;
        }
        busy = true;
        long dueNs = System.nanoTime() + (long) (readBytes * nsPerByte);
        CompletableFuture<Void> stored =
                pending.size() == 0 ? CompletableFuture.completedFuture(null) : store.apply(pending.toByteArray());
        pending = new ByteArrayOutputStream();
        readBytes = 0;
        stored.whenComplete((done, failure) -> Wire.later(channel, Duration.ofNanos(dueNs - System.nanoTime()), () -> {
            busy = false;
            waitingSinceNs = System.nanoTime();
            if (failure == null) {
                proceed(channel);
            } else {
                problems.accept("the broker refused its upload: " + failure.getMessage());
                Wire.close(channel);
            }
        }));
    }

    /** Time spent waiting for the broker is not the vehicle's idleness. */
    private void watchIdleness(Channel channel) {
        Duration left = busy ? idle : idle.minusNanos(System.nanoTime() - waitingSinceNs);
        if (left.isNegative()) {
            Wire.close(channel);
        } else if (channel.isOpen()) {
            Wire.later(channel, left, () -> watchIdleness(channel));
        }
    }
}
