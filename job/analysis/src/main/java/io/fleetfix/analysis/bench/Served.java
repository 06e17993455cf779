package io.fleetfix.analysis.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.LiveServices;
import io.fleetfix.service.live.OwnJob;
import io.fleetfix.service.live.Parts;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;

/** The whole service in this process, with a connection open for each vehicle. What it opens is added to the parts. */
final class Served {
    final LiveServices service;

    private final Parts parts;
    private final List<String> tokens;
    private final List<SocketChannel> uploads = new ArrayList<>();

    Served(Path folder, Workload workload, int vehicles, int listeners, Sheet sheet, Parts parts) throws IOException {
        this.parts = parts;
        DataFolder data = new DataFolder(folder);
        tokens = data.tokens()
                .issue(IntStream.range(0, vehicles)
                        .mapToObj(i -> new Tokens.Holder(Tokens.Role.VEHICLE, Load.name(i)))
                        .toList());
        Topics topics = OwnJob.start(
                        data, workload.settings(), Runtime.getRuntime().availableProcessors(), parts)
                .topics();
        service = new LiveServices(
                topics,
                workload.settings(),
                ServiceSettings.parse("service.idle_s = 600\nservice.max_connections = " + (vehicles + listeners)),
                data,
                new LiveServices.Ports(InetAddress.getLoopbackAddress(), 0, 0),
                message -> sheet.line("  %s", message),
                parts);
        for (int i = 0; i < vehicles; i++) {
            uploads.add(connect("SOURCE " + tokens.get(i) + " /" + Load.name(i) + "\r\n\r\n"));
        }
    }

    /** Takes a record as a {@link Load} gives it. */
    void send(int vehicle, byte[] value) throws IOException {
        if (vehicle < 0) {
            service.writer()
                    .write(Input.Topic.CORRECTIONS, Load.name(vehicle), value)
                    .join();
        } else {
            uploads.get(vehicle).write(ByteBuffer.wrap(value));
        }
    }

    SocketChannel readPositions(int vehicle) throws IOException {
        String login = Base64.getEncoder().encodeToString(("any:" + tokens.get(vehicle)).getBytes(ISO_8859_1));
        return connect("GET /" + Load.name(vehicle) + " HTTP/1.0\r\nUser-Agent: NTRIP bench\r\nAuthorization: Basic "
                + login + "\r\n\r\n");
    }

    SocketChannel connect(String request) throws IOException {
        SocketChannel channel = parts.add(
                SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), service.ntripPort())));
        channel.write(ISO_8859_1.encode(request));
        if (!new String(channel.socket().getInputStream().readNBytes("ICY 200 OK\r\n".length()), ISO_8859_1)
                .startsWith("ICY 200")) {
            throw new IOException("the gateway refused a connection");
        }
        return channel;
    }
}
