package io.fleetfix.service.ntrip;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.archive.write.Nmea;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.net.Gga;
import io.fleetfix.service.net.Wire;
import io.fleetfix.service.relay.Relay;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A client that listens: to its vehicle's positions, or to a virtual or a relayed base for the place that its GGA gives. */
final class Download extends SimpleChannelInboundHandler<ByteBuf> implements Relay.Rover {
    /** Within this, the atmosphere and the orbit errors at the base are still the client's. */
    private static final double MOVE_AFTER_M = 20_000;

    private static final int MAX_LINE = 256;

    /** Enough for a receiver that sends all of its NMEA. */
    private static final int MAX_INBOUND_BYTES_PER_S = 16 << 10;

    /** After a crash the job repeats its last seconds. A longer way back in newer data is a vehicle's new start. */
    private static final long REPEAT_NS = 120 * NS_PER_S;

    private final Channel channel;
    private final boolean chunked;
    private final StringBuilder line = new StringBuilder();
    private volatile @Nullable Station station;
    private volatile @Nullable Vector3 placeEcefM;
    private Runnable onFirstPlace = () -> {};
    private long inboundSecond;
    private int inboundBytes;
    private long sentGpsNs;
    private long sentReceivedAtMs;

    /** A new id tells the receiver that this is another station. */
    private record Station(int id, Vector3 ecefM) {}

    Download(Channel channel, Request request) {
        this.channel = channel;
        chunked = request.isVersion2();
        take(request.head().header("Ntrip-GGA"));
    }

    void listenTo(Relay relay) {
        onFirstPlace = () -> relay.serve(this);
        relay.serve(this);
        channel.closeFuture().addListener(closed -> relay.remove(this));
    }

    @Override
    public @Nullable Vector3 placeEcefM() {
        return placeEcefM;
    }

    void expectPositionWithin(Duration patience) {
        Wire.later(channel, patience, () -> {
            if (station == null) {
                close();
            }
        });
    }

    void sendPosition(Solution solution, long receivedAtMs) {
        boolean newStart = sentGpsNs - solution.gpsNs() > REPEAT_NS && receivedAtMs > sentReceivedAtMs;
        if (solution.gpsNs() > sentGpsNs || newStart) {
            sentReceivedAtMs = receivedAtMs;
            sentGpsNs = solution.gpsNs();
            send(Nmea.sentences(solution).getBytes(ISO_8859_1));
        }
    }

    /** Without corrections nothing is sent, and the receiver's own age limit takes over. */
    void sendBase(Function<Vector3, Epoch> observe) {
        Station now = station;
        Epoch epoch = now == null ? null : observe.apply(now.ecefM());
        if (now != null && epoch != null && !epoch.observations().isEmpty()) {
            send(RtcmWriter.frames(now.id(), now.ecefM(), epoch));
        }
    }

    void close() {
        Wire.close(channel);
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
        long second = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime());
        inboundBytes = (second == inboundSecond ? inboundBytes : 0) + bytes.readableBytes();
        inboundSecond = second;
        if (inboundBytes > MAX_INBOUND_BYTES_PER_S) {
            close();
            return;
        }
        while (bytes.isReadable()) {
            line.append((char) bytes.readUnsignedByte());
            // A sentence is whole with its checksum: not every client ends the line.
            boolean whole = line.length() > 3 && line.charAt(line.length() - 3) == '*';
            if (whole) {
                take(line.toString());
            }
            if (whole || line.length() > MAX_LINE || line.charAt(line.length() - 1) == '\n') {
                line.setLength(0);
            }
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        close();
    }

    private void take(String sentence) {
        Geodetic place = Gga.parse(sentence);
        Station old = station;
        if (place != null && (old == null || place.ecefM().minus(old.ecefM()).norm() > MOVE_AFTER_M)) {
            station = new Station(old == null ? 1 : old.id() % 4095 + 1, place.ecefM());
        }
        if (place != null) {
            placeEcefM = place.ecefM();
        }
        if (place != null && old == null && channel.isActive()) {
            onFirstPlace.run();
        }
    }

    /** A client that has left 64 kB unread has no use for them any more. */
    @Override
    public void send(byte[] bytes) {
        if (!channel.isWritable()) {
            close();
        } else if (chunked) {
            Wire.send(
                    channel,
                    Unpooled.wrappedBuffer(
                            (Integer.toHexString(bytes.length) + "\r\n").getBytes(ISO_8859_1),
                            bytes,
                            new byte[] {'\r', '\n'}));
        } else {
            Wire.send(channel, Unpooled.wrappedBuffer(bytes));
        }
    }
}
