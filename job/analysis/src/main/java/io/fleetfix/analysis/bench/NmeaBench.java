package io.fleetfix.analysis.bench;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.service.Scratch;
import io.fleetfix.service.live.Parts;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.concurrent.atomic.AtomicLongArray;
import org.HdrHistogram.Histogram;

/** The time from an epoch's last byte on a vehicle's connection to its NMEA on another, through the whole service. */
public record NmeaBench(Sheet sheet, int vehicles, int seconds) {
    private static final Workload WORKLOAD = Workload.FAST_RTK;
    private static final int LISTENERS = 10;

    /** What a position that never came counts as. */
    private static final long LOST_MS = 2000;

    public void run() throws IOException, InterruptedException {
        sheet.heading("From an epoch's last byte to its NMEA: " + vehicles + " RTK vehicles at " + WORKLOAD.hertz
                + " Hz for " + seconds + " s");
        try (Scratch scratch = new Scratch("fleetfix-bench-");
                Parts parts = new Parts()) {
            scratch.usedBy(parts);
            int listeners = min(vehicles, LISTENERS);
            Served served = new Served(scratch.folder, WORKLOAD, vehicles, listeners, sheet, parts);
            Load load = parts.add(new Load(WORKLOAD, vehicles, seconds));
            Listener[] byVehicle = new Listener[vehicles];
            for (int i = 0; i < listeners; i++) {
                int vehicle = i * vehicles / listeners;
                byVehicle[vehicle] = new Listener(load, served.readPositions(vehicle));
                new Thread(byVehicle[vehicle], "bench-listener").start();
            }
            load.play((epoch, vehicle, value) -> {
                if (vehicle >= 0 && byVehicle[vehicle] != null) {
                    byVehicle[vehicle].sentNs[epoch] = System.nanoTime();
                }
                served.send(vehicle, value);
            });
            Thread.sleep(LOST_MS);
            print(byVehicle);
        }
    }

    private void print(Listener[] listeners) {
        Histogram ms = new Histogram(3);
        for (Listener listener : listeners) {
            if (listener != null) {
                listener.addSecondHalfTo(ms);
            }
        }
        sheet.line(
                "  in the second half: median %d ms, 99th percentile %d ms; %d of %d positions came within %d ms",
                ms.getValueAtPercentile(50),
                ms.getValueAtPercentile(99),
                ms.getCountBetweenValues(0, LOST_MS - 1),
                ms.getTotalCount(),
                LOST_MS);
        sheet.verdict(
                "30 ms, and 100 ms at the 99th percentile",
                ms.getValueAtPercentile(50) <= 30 && ms.getValueAtPercentile(99) <= 100);
    }

    /** Notes when each epoch's GGA comes, until its connection is closed. */
    private static final class Listener implements Runnable {
        private final long firstUtcNs;
        private final SocketChannel channel;
        private final long[] sentNs;
        private final AtomicLongArray cameNs;

        Listener(Load load, SocketChannel channel) {
            this.channel = channel;
            firstUtcNs = GpsTime.toUtc(load.firstGpsNs);
            sentNs = new long[load.epochs];
            cameNs = new AtomicLongArray(load.epochs);
        }

        @Override
        public void run() {
            BufferedReader lines = new BufferedReader(Channels.newReader(channel, ISO_8859_1));
            try {
                for (String line; (line = lines.readLine()) != null; ) {
                    if (line.startsWith("$GNGGA,")) {
                        cameNs.set(epochAt(line.split(",", 3)[1]), System.nanoTime());
                    }
                }
            } catch (IOException closed) {
                // What has not come by now counts as lost.
            }
        }

        /** The first half holds the compiler's warm-up. */
        void addSecondHalfTo(Histogram ms) {
            for (int epoch = sentNs.length / 2; epoch < sentNs.length; epoch++) {
                long tookMs = (cameNs.get(epoch) - sentNs[epoch]) / GpsTime.NS_PER_MS;
                ms.recordValue(cameNs.get(epoch) == 0 ? LOST_MS : min(LOST_MS, max(0, tookMs)));
            }
        }

        private int epochAt(String hhmmss) {
            double ofDayS = 3600 * Integer.parseInt(hhmmss, 0, 2, 10)
                    + 60 * Integer.parseInt(hhmmss, 2, 4, 10)
                    + Double.parseDouble(hhmmss.substring(4));
            long utcNs = GpsTime.nearest(GpsTime.nanos(ofDayS), GpsTime.DAY_NS, firstUtcNs);
            return (int) Math.round(GpsTime.seconds(utcNs - firstUtcNs) * WORKLOAD.hertz);
        }
    }
}
