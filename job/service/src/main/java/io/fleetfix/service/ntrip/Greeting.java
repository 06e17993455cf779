package io.fleetfix.service.ntrip;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.service.net.Head;
import io.fleetfix.service.net.Wire;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a connection's request, within limits of size and time, and then makes way for what serves it. */
final class Greeting extends ByteToMessageDecoder {
    private static final Duration DEADLINE = Duration.ofSeconds(10);

    private final Router router;
    private boolean answered;

    interface Router {
        @Nullable
        ChannelHandler route(Channel channel, Request request);
    }

    Greeting(Router router) {
        this.router = router;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        Wire.later(context.channel(), DEADLINE, () -> {
            if (!context.isRemoved()) {
                Wire.close(context.channel());
            }
        });
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        String start = in.toString(in.readerIndex(), min(in.readableBytes(), Head.MAX_BYTES), ISO_8859_1);
        int length = Head.length(start);
        if (answered || (length == 0 && start.length() < Head.MAX_BYTES)) {
            in.skipBytes(answered ? in.readableBytes() : 0);
            return;
        }
        answered = true;
        in.skipBytes(length);
        Request request = Request.of(Head.parse(start.substring(0, length)));
        if (request == null) {
            Wire.sendAndClose(
                    context.channel(),
                    "HTTP/1.1 " + (length == 0 ? "431 Request Header Fields Too Large" : "400 Bad Request")
                            + "\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
            return;
        }
        ChannelHandler next = router.route(context.channel(), request);
        if (next != null) {
            context.pipeline().addLast(next).remove(this);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Wire.close(context.channel());
    }
}
