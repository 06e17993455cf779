package io.fleetfix.service.ingest;

import io.fleetfix.service.config.Caster;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;

/** Opens the connections to casters. One thread serves them all, and a few more wait for names and files. */
final class Dialer implements Closeable {
    private static final int CONNECT_MS = 10_000;

    private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("fleetfix-casters", true), NioIoHandler.newFactory());
    private final ExecutorService lookUps =
            Executors.newFixedThreadPool(4, new DefaultThreadFactory("fleetfix-look-up", true));

    /** What becomes of it is told to the link. */
    void dial(Caster caster, CasterLink link) {
        lookUps.execute(() -> {
            try {
                link.logIn(caster.login().get());
                SslContext tls = caster.tls() ? tls(caster) : null;
                ChannelFuture connected = new Bootstrap()
                        .group(loop)
                        .channel(NioSocketChannel.class)
                        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MS)
                        .handler(new ChannelInitializer<Channel>() {
                            @Override
                            protected void initChannel(Channel channel) {
                                if (tls != null) {
                                    channel.pipeline()
                                            .addLast(tls.newHandler(channel.alloc(), caster.host(), caster.port()));
                                }
                                channel.pipeline().addLast(link);
                            }
                        })
                        .connect(InetAddress.getByName(caster.host()), caster.port());
                connected.addListener(done -> {
                    if (!done.isSuccess()) {
                        link.fail(done.cause());
                    }
                });
            } catch (IOException | RuntimeException failure) {
                link.fail(failure);
            }
        });
    }

    @Override
    public void close() {
        lookUps.shutdownNow();
        loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    private static SslContext tls(Caster caster) throws SSLException {
        SslContextBuilder builder = SslContextBuilder.forClient().endpointIdentificationAlgorithm("HTTPS");
        return (caster.trust().isEmpty() ? builder : builder.trustManager(new File(caster.trust()))).build();
    }
}
