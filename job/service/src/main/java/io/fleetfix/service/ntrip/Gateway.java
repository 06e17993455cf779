package io.fleetfix.service.ntrip;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.ingest.Inlet;
import io.fleetfix.service.net.Body;
import io.fleetfix.service.net.Listener;
import io.fleetfix.service.net.Wire;
import io.fleetfix.service.relay.Relay;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The NTRIP port, for versions 1 and 2. */
public final class Gateway implements Closeable {
    /** A vehicle's own readers: its computer, a display, and reconnections whose old end has not been noticed yet. */
    private static final int MAX_READERS = 4;

    private static final long MAX_POSITION_AGE_MS = 2000;

    private static final String TABLE = "STR;" + Tokens.VIRTUAL_BASE
            + ";Virtual base station;RTCM 3.2;1005(1),1074(1),1094(1),1124(1);0;GPS+GAL+BDS;fleetfix;;0.00;0.00;1;1;fleetfix;none;%1$s;N;4800;\r\n"
            + "STR;" + Tokens.NEAREST
            + ";The best base at your place;RTCM 3.2;;2;GNSS;fleetfix;;0.00;0.00;1;0;fleetfix;none;%1$s;N;9600;\r\n"
            + "ENDSOURCETABLE\r\n";

    private final ServiceSettings settings;
    private final Tokens tokens;
    private final Inlet writer;
    private final Relay relay;
    private final Consumer<String> log;
    private final boolean openCaster;
    private final Map<String, Channel> uploads = new ConcurrentHashMap<>();
    /** Only the listener's thread uses it. It has an entry for each vehicle that has posted, so no more than there are tokens. */
    private final Map<String, Set<LogUpload>> logs = new HashMap<>();

    private final Map<String, Deque<Download>> readers = new ConcurrentHashMap<>();
    private final Set<Download> baseClients = ConcurrentHashMap.newKeySet();
    private final LongAdder uploadedBytes = new LongAdder();
    private final LongAdder stalePositions = new LongAdder();
    private final LongAdder refused = new LongAdder();
    private final Listener listener;
    private long complainedAtNs = System.nanoTime() - TimeUnit.MINUTES.toNanos(1);

    public Gateway(
            InetSocketAddress address,
            ServiceSettings settings,
            Tokens tokens,
            Inlet writer,
            Relay relay,
            Consumer<String> log)
            throws IOException {
        this.settings = settings;
        this.tokens = tokens;
        this.writer = writer;
        this.relay = relay;
        this.log = log;
        openCaster = address.getAddress().isLoopbackAddress() || settings.get(ServiceSettings.OPEN_CASTER);
        listener = new Listener(
                address,
                Listener.tls(settings),
                settings.get(ServiceSettings.MAX_CONNECTIONS).intValue(),
                pipeline -> pipeline.addLast(new Greeting(this::route)));
    }

    public Listener listener() {
        return listener;
    }

    /** Passes a live solution on to its vehicle's readers, unless its data arrived too long ago to steer by. */
    public void solution(Solution solution, long receivedAtMs) {
        Deque<Download> own = readers.get(solution.vehicle());
        if (own == null || solution.late()) {
            return;
        }
        if (System.currentTimeMillis() - receivedAtMs > MAX_POSITION_AGE_MS) {
            stalePositions.increment();
        } else {
            own.forEach(reader -> reader.sendPosition(solution, receivedAtMs));
        }
    }

    public long stalePositions() {
        return stalePositions.sum();
    }

    /** Sends each client of the virtual base its next second. */
    public void serveBases(Function<Vector3, Epoch> observe) {
        baseClients.forEach(client -> client.sendBase(observe));
    }

    public int uploads() {
        return uploads.size();
    }

    public int baseClients() {
        return baseClients.size();
    }

    public long uploadedBytes() {
        return uploadedBytes.sum();
    }

    /** Connections that had a wrong token, or were over the limit. */
    public long refused() {
        return refused.sum() + listener.turnedAway();
    }

    @Override
    public void close() {
        listener.close();
    }

    /** Answers a request, and gives the handler for the rest of the connection; null if it ends here. */
    private @Nullable ChannelHandler route(Channel channel, Request request) {
        Tokens.Holder holder = tokens.holder(request.token());
        String mountpoint = request.mountpoint();
        boolean base =
                (mountpoint.equals(Tokens.VIRTUAL_BASE) || mountpoint.equals(Tokens.NEAREST)) && !request.isUpload();
        if (!request.isUpload()
                && !base
                && (mountpoint.isEmpty() || (request.token().isEmpty() && !request.isVersion2()))) {
            Wire.sendAndClose(channel, request.sourceTable(TABLE.formatted(openCaster ? "N" : "B")));
            return null;
        }
        if (!(base && openCaster)) {
            if (holder == null || !(base || holder.equals(new Tokens.Holder(Tokens.Role.VEHICLE, mountpoint)))) {
                refuse(channel, request);
                return null;
            }
            channel.attr(Listener.STILL_ALLOWED).set(() -> holder.equals(tokens.holder(request.token())));
        }
        if (request.backlog()) {
            return log(channel, request);
        }
        Wire.send(channel, request.acceptance());
        return request.isUpload() ? upload(channel, request) : download(channel, request, base);
    }

    private ChannelHandler upload(Channel channel, Request request) {
        String vehicle = request.mountpoint();
        // A modem that has lost its link comes back long before the old connection times out.
        Channel earlier = uploads.put(vehicle, channel);
        if (earlier != null) {
            Wire.close(earlier);
        }
        channel.closeFuture().addListener(closed -> uploads.remove(vehicle, channel));
        double bytesPerS = 1024 * settings.get(ServiceSettings.UPLOAD_RATE);
        return new Upload(
                new Body(request.head()),
                settings.idle(),
                new LiveUpload(bytesPerS, writerFor(vehicle), problem -> complain(vehicle + ": " + problem)));
    }

    private @Nullable ChannelHandler log(Channel channel, Request request) {
        String vehicle = request.mountpoint();
        Set<LogUpload> open = logs.computeIfAbsent(vehicle, any -> new HashSet<>());
        String objection = LogUpload.objection(request, open.size());
        if (objection != null) {
            Wire.sendAndClose(channel, objection);
            return null;
        }
        Wire.send(channel, request.goAhead());
        return new Upload(
                Body.finite(request.head()),
                settings.idle(),
                new LogUpload(request, open, writerFor(vehicle), problem -> complain(vehicle + ": " + problem)));
    }

    private Function<Payload, CompletableFuture<Void>> writerFor(String vehicle) {
        return payload -> {
            uploadedBytes.add(payload.sizeBytes());
            return writer.write(Input.Topic.OBSERVATIONS, vehicle, Payloads.encode(payload));
        };
    }

    private ChannelHandler download(Channel channel, Request request, boolean base) {
        Download download = new Download(channel, request);
        if (base) {
            if (request.mountpoint().equals(Tokens.NEAREST)) {
                download.listenTo(relay);
            } else {
                baseClients.add(download);
                channel.closeFuture().addListener(closed -> baseClients.remove(download));
            }
            download.expectPositionWithin(settings.idle());
            return download;
        }
        Deque<Download> own = readers.computeIfAbsent(request.mountpoint(), any -> new ConcurrentLinkedDeque<>());
        own.add(download);
        if (own.size() > MAX_READERS) {
            own.remove().close();
        }
        channel.closeFuture().addListener(closed -> {
            own.remove(download);
            readers.computeIfPresent(request.mountpoint(), (vehicle, left) -> left.isEmpty() ? null : left);
        });
        return download;
    }

    private void refuse(Channel channel, Request request) {
        refused.increment();
        complain("refused " + channel.remoteAddress() + ": its token is not that of '" + request.mountpoint() + "'");
        Wire.sendAndClose(channel, request.refusal());
    }

    /** At most once a second, so that strangers cannot fill the log. */
    private void complain(String message) {
        if (System.nanoTime() - complainedAtNs > TimeUnit.SECONDS.toNanos(1)) {
            complainedAtNs = System.nanoTime();
            log.accept(message);
        }
    }
}
