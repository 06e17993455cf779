package io.fleetfix.analysis.bench;

import static java.lang.Math.max;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.Scratch;
import io.fleetfix.simulation.Simulation;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A fleet's records, made beforehand and kept in a file, for a start at a known moment of the wall clock. */
final class Load implements Closeable {
    /** For the rows that are about the code filter. */
    static final Settings CODE = Settings.DEFAULT.with(Settings.CARRIER.key(), "off");

    /** They are numbered from −1 downwards. */
    private static final List<String> SOURCES = List.of(Simulation.SOURCE, Simulation.BASE);

    final Workload workload;
    final int vehicles;
    final int seconds;

    /** Of each vehicle. */
    final int epochs;

    /** The time tag of each vehicle's first epoch, but for its clock's offset. */
    final long firstGpsNs;

    /** When the first vehicle's first epoch is due. */
    final long startMs;

    private final Scratch scratch = new Scratch("fleetfix-load-");
    private final Path file = scratch.folder.resolve("load");

    /** Takes a record that is due. The vehicle is its number from 0, or one of the two sources. */
    interface Sender {
        void send(int epoch, int vehicle, byte[] value) throws IOException;
    }

    Load(int vehicles, int seconds) throws IOException {
        this(Workload.CODE, vehicles, seconds);
    }

    Load(Workload workload, int vehicles, int seconds) throws IOException {
        this.workload = workload;
        this.vehicles = vehicles;
        this.seconds = seconds;
        epochs = seconds * workload.hertz;
        // The epochs must be dated for when they will be sent, so the time that making them takes is tried out first.
        long tryMs = System.currentTimeMillis();
        write(workload.simulation(vehicles, Simulation.START_GPS_NS), 5);
        long makingMs = (System.currentTimeMillis() - tryMs) * seconds / 5;
        long firstMs = (System.currentTimeMillis() + makingMs + 999) / 1000 * 1000;
        firstGpsNs = GpsTime.ofUnixMs(firstMs);
        write(workload.simulation(vehicles, firstGpsNs), seconds);
        startMs = max(firstMs, System.currentTimeMillis() + 4000);
    }

    /** The fleet that the rows measure. */
    static Simulation simulation(int vehicles) {
        return Workload.CODE.simulation(vehicles, Simulation.START_GPS_NS);
    }

    /** The vehicles' epochs are spread evenly over each interval. */
    long dueMs(int epoch, int vehicle) {
        return startMs + (1000L * epoch + 1000L * max(0, vehicle) / vehicles) / workload.hertz;
    }

    static String name(int vehicle) {
        return vehicle < 0 ? SOURCES.get(-1 - vehicle) : "car-" + (vehicle + 1);
    }

    static int number(String name) {
        return SOURCES.contains(name)
                ? -1 - SOURCES.indexOf(name)
                : Integer.parseInt(name, "car-".length(), name.length(), 10) - 1;
    }

    /** Returns when all is sent. The corrections of the time before the start go out at once. */
    void play(Sender sender) throws IOException, InterruptedException {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(Files.newInputStream(file), 1 << 20))) {
            for (int epoch = in.readInt(); epoch < epochs; epoch = in.readInt()) {
                int vehicle = in.readInt();
                byte[] value = new byte[in.readInt()];
                in.readFully(value);
                long earlyMs = epoch < 0 ? 0 : dueMs(epoch, vehicle) - System.currentTimeMillis();
                if (earlyMs > 0) {
                    Thread.sleep(max(earlyMs, 5));
                }
                sender.send(epoch, vehicle, value);
            }
        }
    }

    private void write(Simulation simulation, int lengthS) throws IOException {
        try (DataOutputStream out =
                new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file), 1 << 20))) {
            for (int epoch = -Simulation.LEAD_S * workload.hertz; epoch < lengthS * workload.hertz; epoch++) {
                for (Input input : simulation.at(epoch / (double) workload.hertz)) {
                    byte[] value = Payloads.encode(input.payload());
                    out.writeInt(epoch);
                    out.writeInt(number(input.key()));
                    out.writeInt(value.length);
                    out.write(value);
                }
            }
            out.writeInt(Integer.MAX_VALUE);
        }
    }

    @Override
    public void close() {
        scratch.close();
    }
}
