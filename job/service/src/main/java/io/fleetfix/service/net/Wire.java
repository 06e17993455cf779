package io.fleetfix.service.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import java.time.Duration;
import java.util.Base64;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Writes to a connection without waiting. A write that fails closes it, so nobody has to look at the outcome. */
@SuppressWarnings("FutureReturnValueIgnored")
public final class Wire {
    private Wire() {}

    public static void send(Channel channel, Object message) {
        channel.writeAndFlush(message instanceof String text ? Unpooled.copiedBuffer(text, ISO_8859_1) : message)
                .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }

    public static void sendAndClose(Channel channel, Object message) {
        channel.writeAndFlush(message instanceof String text ? Unpooled.copiedBuffer(text, ISO_8859_1) : message)
                .addListener(ChannelFutureListener.CLOSE);
    }

    public static void close(Channel channel) {
        channel.close();
    }

    /** Runs a task on the connection's thread, unless the service has stopped. */
    public static void later(Channel channel, Duration delay, Runnable task) {
        try {
            channel.eventLoop().schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException stopped) {
            close(channel);
        }
    }

    /** The secret in an {@code Authorization} header: Basic's password, or a bearer token. Empty if there is none. */
    public static String token(@Nullable String authorization) {
        String[] parts = Objects.requireNonNullElse(authorization, "").strip().split(" +", 2);
        if (parts.length < 2 || !parts[0].equalsIgnoreCase("Basic")) {
            return parts.length == 2 && parts[0].equalsIgnoreCase("Bearer") ? parts[1] : "";
        }
        try {
            String login = new String(Base64.getDecoder().decode(parts[1]), UTF_8);
            return login.substring(login.indexOf(':') + 1);
        } catch (IllegalArgumentException notBase64) {
            return "";
        }
    }
}
