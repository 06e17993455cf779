package io.fleetfix.service.ntrip;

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
import org.jspecify.annotations.Nullable;

/**
 * Takes one vehicle's bytes. It reads on only when the broker has the last piece and the rate allows it, so a fast
 * sender or a slow broker fills the sender's socket, and never the heap.
 */
final class Upload extends SimpleChannelInboundHandler<ByteBuf> {
    private final Body body;
    private final Duration idle;
    private final Destination destination;
    private ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private long readBytes;
    private boolean busy;
    private boolean finishing;
    private long waitingSinceNs = System.nanoTime();

    /** What is done with the bytes: all in which a live upload and a posted log differ. */
    interface Destination {
        /** How much to gather before a piece is stored. */
        int leastPieceBytes();

        double bytesPerS();

        /** Completes when the broker has the piece, which may be empty. Exactly one call is the last. */
        CompletableFuture<Void> store(byte[] piece, boolean last);

        /** The last piece has been stored, or the upload has failed for this reason. It closes the connection. */
        void end(Channel channel, @Nullable Throwable failure);
    }

    Upload(Body body, Duration idle, Destination destination) {
        this.body = body;
        this.idle = idle;
        this.destination = destination;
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
        waitingSinceNs = System.nanoTime();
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
        destination.end(context.channel(), cause);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The last stage handles both outcomes.
    private void proceed(Channel channel) {
        if (busy || finishing) {
            return;
        }
        boolean last = body.ended() || !channel.isActive();
        if (!last && readBytes < destination.leastPieceBytes()) {
            channel.read();
            return;
        }
        busy = true;
        finishing = last;
        long dueNs = System.nanoTime() + (long) (readBytes * 1e9 / destination.bytesPerS());
        CompletableFuture<Void> stored = destination.store(pending.toByteArray(), last);
        pending = new ByteArrayOutputStream();
        readBytes = 0;
        stored.whenComplete((done, failure) -> Wire.later(channel, Duration.ofNanos(dueNs - System.nanoTime()), () -> {
            busy = false;
            waitingSinceNs = System.nanoTime();
            if (failure == null && !last) {
                proceed(channel);
            } else {
                destination.end(channel, failure);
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
