package io.fleetfix.analysis.bench;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.service.Scratch;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.live.Parts;
import io.fleetfix.service.net.Gga;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The whole service in this process, with vehicles that upload and receivers that take the virtual base. */
public record GatewayBench(Sheet sheet, int uploaders, int listeners, int seconds) {

    public void run() throws IOException, InterruptedException {
        sheet.heading("The service: " + uploaders + " uploading connections and " + listeners
                + " clients of the virtual base for " + seconds + " s");
        try (Scratch scratch = new Scratch("fleetfix-bench-");
                Parts parts = new Parts()) {
            scratch.usedBy(parts);
            Served served = new Served(scratch.folder, Workload.CODE, uploaders, listeners, sheet, parts);
            List<SocketChannel> receivers = new ArrayList<>();
            for (int i = 0; i < listeners; i++) {
                Geodetic place = Geodetic.ofDegrees(47 + 2.0 * i / listeners, 10 + 0.1 * (i % 30), 500);
                receivers.add(served.connect("GET /" + Tokens.VIRTUAL_BASE
                        + " HTTP/1.0\r\nUser-Agent: NTRIP bench\r\n\r\n" + Gga.of(place, Instant.now())));
            }
            measure(parts.add(new Load(uploaders, seconds)), served, receivers);
        }
    }

    private void measure(Load load, Served served, List<SocketChannel> receivers)
            throws IOException, InterruptedException {
        List<BaseCounter> counters = Stream.generate(
                        () -> new BaseCounter(GpsTime.ofUnixMs(load.startMs) + 3 * NS_PER_S))
                .limit(listeners)
                .toList();
        Duration cpuBefore = cpu();
        long startMs = System.currentTimeMillis();
        load.play((second, vehicle, value) -> {
            served.send(vehicle, value);
            if (vehicle >= 0 && vehicle < listeners) {
                counters.get(vehicle).drain(receivers.get(vehicle));
            }
        });
        double cores = cpu().minus(cpuBefore).toMillis() / (double) (System.currentTimeMillis() - startMs);
        Thread.sleep(2000);
        long solved = served.service.fleet().epochs().values().stream()
                .mapToLong(count -> count)
                .sum();
        int least = counters.stream().mapToInt(counter -> counter.epochs).min().orElseThrow();
        int due = seconds - 4;
        sheet.line(
                "  %d of %d epochs had reached the dashboard 2 s after the last was sent",
                solved, (long) uploaders * seconds);
        sheet.line(
                "  the worst-served client got %d of %d base epochs; %.2f cores were busy, clients included",
                min(least, due), due, cores);
        sheet.verdict(
                "every epoch solved, and 95 % of the base epochs for every client",
                solved == (long) uploaders * seconds && least >= 0.95 * due);
    }

    private static Duration cpu() {
        return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    }

    /** Decodes what one client gets, and counts the epochs from a given time on. */
    private static final class BaseCounter implements StreamDecoder.Listener {
        private final StreamDecoder decoder = new StreamDecoder(StreamState.NEW, this);
        private final long fromGpsNs;
        private int epochs;

        BaseCounter(long fromGpsNs) {
            this.fromGpsNs = fromGpsNs;
        }

        void drain(SocketChannel channel) throws IOException {
            InputStream in = channel.socket().getInputStream();
            decoder.feed(in.readNBytes(in.available()), fromGpsNs);
        }

        @Override
        public void epoch(Station station, Epoch epoch) {
            epochs += epoch.gpsNs() >= fromGpsNs && epoch.observations().size() >= 30 ? 1 : 0;
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            throw new IllegalStateException("a base sends no corrections");
        }

        @Override
        public void damaged(byte[] bytes, String reason) {
            throw new IllegalStateException(reason);
        }
    }
}
