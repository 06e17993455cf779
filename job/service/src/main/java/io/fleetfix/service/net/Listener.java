package io.fleetfix.service.net;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.service.config.ServiceSettings;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.util.AttributeKey;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One listening port, with a limit on its connections, and TLS if that is set. */
public final class Listener implements Closeable {
    /** Set on a connection that a token let in. The connection is closed once this is false. */
    public static final AttributeKey<BooleanSupplier> STILL_ALLOWED = AttributeKey.valueOf("allowed");

    /** The most that one read takes, and so the most that waits in memory for one upload. */
    private static final int READ_BYTES = 16 << 10;

    private final EventLoopGroup loop =
            new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory("fleetfix-net"), NioIoHandler.newFactory());
    private final ChannelGroup connections = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE);
    private final LongAdder turnedAway = new LongAdder();
    private final Channel server;

    /** All connections are served by one thread, so their handlers may share what is not thread-safe. */
    public Listener(
            InetSocketAddress address, @Nullable SslContext tls, int maxConnections, Consumer<ChannelPipeline> handlers)
            throws IOException {
        ChannelFuture bound = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_BACKLOG, 1024)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childOption(ChannelOption.RECVBUF_ALLOCATOR, new AdaptiveRecvByteBufAllocator(64, 2048, READ_BYTES))
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        if (connections.size() >= maxConnections) {
                            turnedAway.increment();
                            Wire.close(channel);
                            return;
                        }
                        connections.add(channel);
                        if (tls != null) {
                            channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                        }
                        handlers.accept(channel.pipeline());
                    }
                })
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            stopLoop();
            throw new IOException("cannot listen on " + address.getHostString() + ":" + address.getPort() + ": "
                    + bound.cause().getMessage());
        }
        server = bound.channel();
    }

    /** Null if the settings name no certificate. */
    public static @Nullable SslContext tls(ServiceSettings settings) {
        String chain = settings.get(ServiceSettings.TLS_CERTIFICATE);
        try {
            return chain.isEmpty()
                    ? null
                    : SslContextBuilder.forServer(new File(chain), new File(settings.get(ServiceSettings.TLS_KEY)))
                            .build();
        } catch (SSLException | IllegalArgumentException unusable) {
            throw new BadInputException(ServiceSettings.TLS_CERTIFICATE.key(), String.valueOf(unusable.getMessage()));
        }
    }

    public int port() {
        return ((InetSocketAddress) server.localAddress()).getPort();
    }

    public int connections() {
        return connections.size();
    }

    public long turnedAway() {
        return turnedAway.sum();
    }

    public void dropRevoked() {
        for (Channel channel : connections) {
            BooleanSupplier allowed = channel.attr(STILL_ALLOWED).get();
            if (allowed != null && !allowed.getAsBoolean()) {
                Wire.close(channel);
            }
        }
    }

    @Override
    public void close() {
        server.close().awaitUninterruptibly();
        connections.close().awaitUninterruptibly();
        stopLoop();
    }

    private void stopLoop() {
        loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
