package io.fleetfix.clustertests;

import static io.fleetfix.service.testing.BaseFrames.place;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.OutputReader;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.Parts;
import io.fleetfix.service.testing.TestCaster;
import io.fleetfix.simulation.Simulation;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Measures a fleet that is followed through a caster, in real time and through {@code serve}. The vehicles are in three
 * towns and on the road between them. One more starts late in a new place, and then the busiest base falls silent.
 *
 * <p>Arguments: {@code table} or {@code virtual}, the number of vehicles, and an empty folder. Add {@code
 * -Dserved.launcher=./fleetfix}.
 */
public final class FollowingRun {
    private static final int SETTLED_S = 40;
    private static final int NEWCOMER_S = 100;
    private static final int DEATH_S = 160;
    private static final int SECONDS = 240;
    private static final int RELAY_CLIENTS = 800;
    private static final String NEWCOMER = "newcomer";

    private final Random random = new Random(1);
    private final Map<String, Geodetic> bases = new LinkedHashMap<>();
    private final Map<String, Geodetic> vehicles = new LinkedHashMap<>();
    private final Map<Geodetic, IntFunction<Epoch>> stations = new HashMap<>();
    private final Parts parts = new Parts();
    private Simulation simulation;
    private long startMs;
    private JsonNode dead;

    private FollowingRun() {}

    public static void main(String[] arguments) throws Exception {
        FollowingRun run = new FollowingRun();
        try (run.parts) {
            run.run(
                    arguments[0].equals("virtual"),
                    Integer.parseInt(arguments[1]),
                    Files.createDirectories(Path.of(arguments[2])));
        }
    }

    private void run(boolean virtual, int count, Path folder) throws Exception {
        for (int i = 0; i < 300; i++) {
            bases.put("B" + i, place(i / 20 * 20 - 145 + random.nextInt(10), i % 20 * 20 - 195 + random.nextInt(10)));
        }
        TestCaster caster = parts.add(new TestCaster(bases.entrySet().stream()
                .map(base -> TestCaster.line(base.getKey(), base.getValue(), 2))
                .toList()));
        Served service = parts.add(new Served(
                folder,
                "caster.net.url = " + caster.url()
                        + (virtual ? "/VRS\ncaster.net.position = fleet\ncaster.net.max_connections = 30" : "")));
        Map<String, Socket> uploads = connect(service, count);
        startMs = System.currentTimeMillis() / 1000 * 1000 + 10_000;
        simulation = new Simulation(0, 0, 1, 1, GpsTime.ofUnixMs(startMs)).withoutSsr();
        for (int i = 1; i < count; i++) {
            boolean road = i % 10 == 0;
            add(
                    "car-" + i,
                    road
                            ? place(0, 110 * random.nextDouble() - 55)
                            : place(12 * random.nextDouble() - 6, i % 3 * 55 - 61 + 12 * random.nextDouble()),
                    road ? (i % 20 == 0 ? 25 : -25) : 0);
        }
        RelayClients rovers = parts.add(new RelayClients());
        add(NEWCOMER, place(-75, 10), 0);
        drive(service, uploads, caster, rovers);
        List<Double> delaysMs = rovers.takeDelaysMs();
        say(
                "most connections %d, requests %d, table reads %d",
                caster.mostClients.get(), caster.requests.get(), caster.tableReads.get());
        say(
                "relay: %d epochs, median %.1f ms, 99 %% %.1f ms",
                delaysMs.size(), delaysMs.get(delaysMs.size() / 2), delaysMs.get(delaysMs.size() * 99 / 100));
        score(service, folder, (count - 1) * SECONDS + SECONDS - NEWCOMER_S);
    }

    private void add(String name, Geodetic place, double eastMPerS) {
        vehicles.put(name, place);
        simulation.withVehicle(name, place.ecefM(), new Vector3(0, eastMPerS, 0));
    }

    private Map<String, Socket> connect(Served service, int count) throws IOException {
        List<String> names = IntStream.range(0, count)
                .mapToObj(i -> i == 0 ? NEWCOMER : "car-" + i)
                .toList();
        List<String> tokens = new DataFolder(service.data)
                .tokens()
                .issue(names.stream()
                        .map(name -> new Tokens.Holder(Tokens.Role.VEHICLE, name))
                        .toList());
        Map<String, Socket> uploads = new HashMap<>();
        for (int i = 0; i < names.size(); i++) {
            uploads.put(names.get(i), parts.add(service.upload(names.get(i), tokens.get(i))));
        }
        return uploads;
    }

    private void drive(Served service, Map<String, Socket> uploads, TestCaster caster, RelayClients rovers)
            throws Exception {
        KafkaProducer<byte[], byte[]> ephemerides = parts.add(service.topics().producer());
        for (int second = -5; second < SECONDS; second++) {
            List<Input> inputs = simulation.at(second);
            Map<TestCaster.Client, byte[]> epochs = new HashMap<>();
            addBaseEpochs(caster, second, epochs);
            LockSupport.parkUntil(startMs + 1000L * second + 100);
            // For those that have connected since.
            addBaseEpochs(caster, second, epochs);
            epochs.forEach((client, epoch) -> {
                rovers.sending(epoch);
                client.send(epoch);
            });
            LockSupport.parkUntil(startMs + 1000L * second + 200);
            for (Input input : inputs) {
                if (input.topic() == Input.Topic.CORRECTIONS) {
                    ephemerides.send(new ProducerRecord<>(
                            service.topics().corrections(),
                            input.key().getBytes(UTF_8),
                            Payloads.encode(input.payload())));
                } else if (second >= NEWCOMER_S || !input.key().equals(NEWCOMER)) {
                    uploads.get(input.key()).getOutputStream().write(Payloads.encode(input.payload()));
                }
            }
            if (second == SETTLED_S / 2) {
                // Not before the vehicles, for which they would have the bases connected in advance.
                rovers.connect(
                        service.ntripPort,
                        IntStream.range(0, RELAY_CLIENTS)
                                .mapToObj(i -> vehicles.get("car-" + (1 + i % (vehicles.size() - 1))))
                                .toList());
            } else if (second == SETTLED_S) {
                rovers.takeDelaysMs();
            } else if (second == DEATH_S) {
                dead = service.api("/api/sources")
                        .valueStream()
                        .max(Comparator.comparingInt(
                                source -> source.get("vehicles").asInt()))
                        .orElseThrow();
            }
        }
    }

    private void addBaseEpochs(TestCaster caster, int second, Map<TestCaster.Client, byte[]> epochs) {
        for (TestCaster.Client client : caster.clients) {
            Geodetic place = bases.getOrDefault(client.mountpoint, client.reported);
            if (place != null && !isDead(place) && !epochs.containsKey(client)) {
                Epoch epoch = stations.computeIfAbsent(place, any -> simulation.baseAt(place.ecefM()))
                        .apply(second);
                epochs.put(client, RtcmWriter.frames(1, place.ecefM(), epoch));
            }
        }
    }

    private boolean isDead(Geodetic place) {
        return dead != null
                && Geodetic.ofDegrees(
                                        dead.get("lat_deg").asDouble(),
                                        dead.get("lon_deg").asDouble(),
                                        place.heightM())
                                .ecefM()
                                .minus(place.ecefM())
                                .norm()
                        < 10;
    }

    private void score(Served service, Path folder, int epochs) throws IOException {
        try (OutputReader output = new OutputReader(service.topics());
                ResultFolder live = new ResultFolder(folder.resolve("live"), false, Set.of())) {
            long deadlineMs = System.currentTimeMillis() + 300_000;
            for (int solved = 0; solved < epochs && System.currentTimeMillis() < deadlineMs; ) {
                solved += output.poll(live);
            }
            output.drain(live);
            live.commit();
        }
        List<String> lines = Files.readAllLines(folder.resolve("live/solutions.csv"));
        List<String> columns = List.of(lines.get(0).split(","));
        List<Row> rows = lines.stream()
                .skip(1)
                .map(line -> row(columns, line.split(",", -1)))
                .toList();
        say(
                "%d of %d epochs; fixed %.2f %%, and %.2f %% from %d s on",
                rows.size(),
                epochs,
                fixedPercent(rows, any -> true),
                fixedPercent(rows, row -> row.second() >= SETTLED_S),
                SETTLED_S);
        say(
                "fixed in each of the first seconds: %s",
                IntStream.range(0, 10)
                        .mapToObj(second -> Math.round(fixedPercent(rows, row -> row.second() == second)) + " %")
                        .toList());
        say(
                "the worst fixed position is %.2f m off",
                rows.stream().filter(Row::fixed).mapToDouble(Row::errorM).max().orElse(0));
        say(
                "the newcomer had a base after %d s",
                rows.stream()
                                .filter(row -> row.vehicle().equals(NEWCOMER)
                                        && row.source().startsWith("net/"))
                                .mapToLong(Row::second)
                                .min()
                                .orElse(SECONDS)
                        - NEWCOMER_S);
        Set<String> orphans = rows.stream()
                .filter(row -> row.second() == DEATH_S
                        && row.source().equals(dead.get("name").asText()))
                .map(Row::vehicle)
                .collect(Collectors.toSet());
        say(
                "the dead base's %d vehicles lost at most %d s of fixes",
                orphans.size(),
                rows.stream()
                        .filter(row -> orphans.contains(row.vehicle()) && row.second() >= DEATH_S && !row.fixed())
                        .collect(Collectors.groupingBy(Row::vehicle, Collectors.counting()))
                        .values()
                        .stream()
                        .mapToLong(lost -> lost)
                        .max()
                        .orElse(0));
        service.run("export", "--data", service.data, "--out", folder.resolve("export"));
        service.run("solve", "--obs", folder.resolve("export"), "--out", folder.resolve("replayed"));
        Set<String> replayed = new HashSet<>(Files.readAllLines(folder.resolve("replayed/solutions.csv")));
        say(
                "published rows that the export does not solve to: %d",
                lines.stream().filter(line -> !replayed.contains(line)).count());
    }

    private record Row(String vehicle, long second, String source, boolean fixed, double errorM) {}

    private Row row(List<String> columns, String[] cells) {
        long gpsNs = GpsTime.ofWeek(
                Integer.parseInt(cells[columns.indexOf("gps_week")]),
                Double.parseDouble(cells[columns.indexOf("gps_tow")]));
        String vehicle = cells[columns.indexOf("vehicle")];
        boolean fixed = cells[columns.indexOf("carrier")].equals("fixed");
        long second = Math.round((GpsTime.toUnixMs(gpsNs) - startMs) / 1000.0);
        ToDoubleFunction<String> number = name -> Double.parseDouble(cells[columns.indexOf(name)]);
        double errorM = !fixed
                ? Double.NaN
                : Geodetic.ofDegrees(
                                number.applyAsDouble("lat_deg"),
                                number.applyAsDouble("lon_deg"),
                                number.applyAsDouble("height_m"))
                        .ecefM()
                        .minus(simulation.truthEcefM(vehicle, GpsTime.ofUnixMs(startMs + 1000 * second)))
                        .norm();
        return new Row(vehicle, second, cells[columns.indexOf("source")], fixed, errorM);
    }

    private static double fixedPercent(List<Row> rows, Predicate<Row> counted) {
        return rows.stream()
                .filter(counted)
                .mapToInt(row -> row.fixed() ? 100 : 0)
                .average()
                .orElse(0);
    }

    private static void say(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }
}
