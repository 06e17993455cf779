package io.fleetfix.service.live;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.Outputs;
import io.fleetfix.pipeline.kafka.PartitionClock;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.JobMetrics;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.fleet.Corrections;
import io.fleetfix.service.fleet.Fleet;
import io.fleetfix.service.fleet.Follower;
import io.fleetfix.service.fleet.Views;
import io.fleetfix.service.history.AvailabilityQuery;
import io.fleetfix.service.history.Forgotten;
import io.fleetfix.service.history.History;
import io.fleetfix.service.history.Recorder;
import io.fleetfix.service.history.RecorderThread;
import io.fleetfix.service.ingest.LateLogs;
import io.fleetfix.service.ingest.ProductFolder;
import io.fleetfix.service.ingest.TopicWriter;
import io.fleetfix.service.ingest.UploadBacklogs;
import io.fleetfix.service.ntrip.Gateway;
import io.fleetfix.service.paging.Pager;
import io.fleetfix.service.relay.VirtualStations;
import io.fleetfix.service.web.Api;
import io.fleetfix.service.web.HistoryRoutes;
import io.fleetfix.service.web.Metrics;
import io.fleetfix.service.web.WebServer;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** All that runs beside the job: the NTRIP port, the casters and the product folder, the dashboard and the API. */
public final class LiveServices {
    /** Enough to show every vehicle of a large fleet at once, and the last minutes of a small one. */
    private static final long RECENT_SOLUTIONS = 50_000;

    private static final long RECENT_ALERTS = 1_000_000;

    private final Fleet fleet = new Fleet();
    private final BaseServices bases;
    private final VirtualStations stations;
    private final Chores chores;
    private final Metrics metrics = new Metrics();
    private final Corrections corrections;
    private final Consumer<String> log;
    private final String dashboard;
    private final Tokens tokens;
    private final TopicWriter writer;
    private final UploadBacklogs backlogs;
    private final @Nullable Gateway gateway;
    private final Api api;
    private final WebServer web;
    private final Path historyFolder;
    private volatile Forgotten forgotten;
    private long baseGpsNs;

    /**
     * Where to listen.
     *
     * @param ntripPort null for a dashboard alone; 0, as for the other port, takes a free one
     */
    public record Ports(
            InetAddress address, int httpPort, @Nullable Integer ntripPort) {

        /** Call it before anything slow is started. */
        public void requireGuard(Tokens tokens, ServiceSettings settings) {
            if (!address.isLoopbackAddress() && !tokens.isLocked()) {
                throw new BadInputException(
                        "--bind",
                        "beyond loopback the dashboard needs a credential; make one with: fleetfix token issue --data DIR --operator NAME");
            }
            if (!address.isLoopbackAddress()
                    && settings.get(ServiceSettings.TLS_CERTIFICATE).isEmpty()
                    && !settings.get(ServiceSettings.CLEAR_TEXT)) {
                throw new BadInputException(
                        "--bind",
                        "beyond loopback, tokens and positions would travel in the clear; set service.tls_certificate and service.tls_key, or service.clear_text = true if a VPN or a proxy protects them");
            }
        }
    }

    /** The topics must exist. What it opens is added to the parts. */
    public LiveServices(
            Topics topics,
            Settings job,
            ServiceSettings settings,
            DataFolder data,
            Ports ports,
            Consumer<String> log,
            Parts parts)
            throws IOException {
        this.log = log;
        tokens = data.tokens();
        historyFolder = data.history();
        forgotten = Forgotten.read(historyFolder);
        ports.requireGuard(tokens, settings);
        corrections = new Corrections(job);
        writer = parts.add(new TopicWriter(topics));
        bases = new BaseServices(fleet, corrections, writer, log, parts);
        stations = new VirtualStations(bases.relay, corrections.frames());
        backlogs = parts.add(new UploadBacklogs(
                data.backlogs(), corrections::presentGpsNs, parts.add(new LateLogs(topics, job, writer)), log));
        Gateway ntrip = ports.ntripPort() == null
                ? null
                : parts.add(new Gateway(
                        new InetSocketAddress(ports.address(), ports.ntripPort()),
                        settings,
                        tokens,
                        backlogs,
                        bases.relay,
                        log));
        gateway = ntrip;
        api = new Api(
                fleet,
                corrections,
                settings,
                bases.casters::states,
                new Views.Setup(
                        ntrip == null ? null : ntrip.listener().port(),
                        data.path().toString(),
                        !settings.get(ServiceSettings.TLS_CERTIFICATE).isEmpty()));
        History history = settings.historyRetention().isZero() ? null : new History(data.history());
        web = parts.add(new WebServer(
                new InetSocketAddress(ports.address(), ports.httpPort()),
                settings,
                tokens,
                api,
                parts.add(new HistoryRoutes(history, job)),
                metrics));
        if (history != null) {
            boolean shared = ntrip != null && !OwnBroker.holds(data, topics);
            RecorderThread recorder = parts.add(new RecorderThread(
                    () -> new Recorder(topics, history.folder(), settings.historyRetention(), shared, log), log));
            metrics.add(
                    "history_lag_offsets", "Offsets that history has yet to read; NaN while it fails", recorder::lag);
        }
        String host = ports.address() instanceof Inet6Address
                ? "[" + ports.address().getHostAddress() + "]"
                : ports.address().getHostAddress();
        dashboard = (settings.get(ServiceSettings.TLS_CERTIFICATE).isEmpty() ? "http://" : "https://") + host + ":"
                + httpPort() + "/";
        addMetrics();
        follow(topics, ntrip == null, parts);

        chores = parts.add(new Chores(log));
        chores.every(Duration.ofSeconds(1), this::dropForgotten);
        chores.every(Duration.ofSeconds(1), this::publish);
        if (history != null && ntrip != null) {
            chores.every(Duration.ofMinutes(5), () -> AvailabilityQuery.prepare(history, System.currentTimeMillis()));
        }
        if (ntrip != null) {
            bases.start(settings, chores, metrics);
            startIngesting(settings, data, parts);
            chores.every(Duration.ofMillis(50), () -> serveBases(ntrip));
            startPaging(topics, settings, data, parts);
            DiskSpace disk = new DiskSpace(data.path());
            chores.every(Duration.ofSeconds(1), () -> disk.warn(log));
            metrics.add("data_free_bytes", "Free space on the data folder's disk", disk::freeBytes);
        }
    }

    /** Asks for the settings every two seconds, and follows their casters. A mistake in them is logged, and changes nothing. */
    public void followCasters(Supplier<ServiceSettings> settings) {
        chores.every(Duration.ofSeconds(2), () -> bases.casters.follow(settings.get()));
    }

    /** Shows these on {@code /metrics} too. */
    public void expose(JobMetrics job) {
        metrics.add(job);
    }

    /** Its URL, with the address that it is bound to. */
    public String dashboard() {
        return dashboard;
    }

    public int httpPort() {
        return web.listener().port();
    }

    public int ntripPort() {
        return requireNonNull(gateway).listener().port();
    }

    public boolean isHealthy() {
        return api.isHealthy();
    }

    public Fleet fleet() {
        return fleet;
    }

    public TopicWriter writer() {
        return writer;
    }

    private void startIngesting(ServiceSettings settings, DataFolder data, Parts parts) throws IOException {
        // Posting can take minutes, so it has a timer of its own.
        parts.add(new Chores(log)).every(Duration.ofSeconds(1), () -> backlogs.post(System.currentTimeMillis()));
        String named = settings.get(ServiceSettings.PRODUCTS);
        Path products = Files.createDirectories(named.isEmpty() ? data.products() : Path.of(named));
        chores.every(Duration.ofSeconds(2), new ProductFolder(products, writer, log)::look);
    }

    private void startPaging(Topics topics, ServiceSettings settings, DataFolder data, Parts parts) {
        List<Pager> pagers = Pager.start(topics, settings, fleet, data.paging(), dashboard, log);
        pagers.forEach(parts::add);
        metrics.add("paging_failing", "Whether a receiver does not take its pages", "receiver", () -> pagers.stream()
                .collect(Collectors.toMap(Pager::name, pager -> pager.isFailing() ? 1 : 0)));
        metrics.add(
                "pages_dropped_total",
                "Pages given up because a receiver refused too many",
                "receiver",
                () -> pagers.stream().collect(Collectors.toMap(Pager::name, Pager::dropped)));
    }

    private void addMetrics() {
        metrics.add("healthy", "Whether the job's ticks come through the broker", () -> isHealthy() ? 1 : 0);
        metrics.addFleet(fleet, corrections);

        if (gateway != null) {
            metrics.add("ntrip_connections", "Open connections on the NTRIP port", gateway.listener()::connections);
            metrics.add("ntrip_uploads", "Vehicles that upload live", gateway::uploads);
            metrics.add("ntrip_base_clients", "Clients of the virtual base", gateway::baseClients);
            metrics.add("ntrip_uploaded_bytes_total", "Bytes from vehicles", gateway::uploadedBytes);
            metrics.add(
                    "ntrip_stale_positions_total", "Positions that came too late for NMEA", gateway::stalePositions);
            metrics.add("ntrip_refused_total", "Connections with a wrong token, or over the limit", gateway::refused);
        }
    }

    /** An archive's corrections are all years old, so with no gateway they are read whole. */
    private void follow(Topics topics, boolean whole, Parts parts) throws IOException {
        Duration always = Duration.ofMillis(System.currentTimeMillis());
        Map<Integer, PartitionClock> clocks = new HashMap<>();
        try {
            parts.add(new Follower(
                    topics,
                    topics.corrections(),
                    whole ? always : Corrections.MEMORY,
                    Integer.MAX_VALUE,
                    record -> clocks.computeIfAbsent(record.partition(), any -> new PartitionClock())
                            .accept(record, (timed, arrival) -> bases.add(arrival)),
                    log));
            parts.add(new Follower(topics, topics.alerts(), always, RECENT_ALERTS, this::alert, log));
            parts.add(new Follower(topics, topics.solutions(), Fleet.MEMORY, RECENT_SOLUTIONS, this::solution, log));
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        }
    }

    private void alert(ConsumerRecord<byte[], byte[]> record) {
        Alert alert = Outputs.read(Alert.class, record);
        if (!forgotten.covers(alert, record)) {
            fleet.add(alert, record.timestamp());
        }
    }

    private void solution(ConsumerRecord<byte[], byte[]> record) {
        Solution solution = Outputs.read(Solution.class, record);
        if (forgotten.covers(solution, record)) {
            return;
        }
        fleet.add(solution, record.timestamp());
        if (gateway != null) {
            gateway.solution(solution, Outputs.receivedAtMs(record));
        }
    }

    private void dropForgotten() throws IOException {
        int known = forgotten.entries().size();
        forgotten = Forgotten.read(historyFolder);
        Set<String> hashes = forgotten.after(known);
        if (!hashes.isEmpty()) {
            Predicate<String> erased = vehicle -> hashes.contains(Forgotten.hash(vehicle));
            fleet.erase(erased);
            backlogs.erase(erased);
        }
    }

    private void publish() throws IOException {
        web.publish();
        if (tokens.reload()) {
            web.listener().dropRevoked();
            Optional.ofNullable(gateway).ifPresent(ntrip -> ntrip.listener().dropRevoked());
        }
    }

    private void serveBases(Gateway ntrip) {
        long gpsNs = corrections.baseGpsNs(System.currentTimeMillis());
        // A recording's time can slip back by a second with its delay, and a second is never sent twice.
        if (gpsNs > baseGpsNs || baseGpsNs - gpsNs > 60 * NS_PER_S) {
            baseGpsNs = gpsNs;
            Set<Satellite> withheld = fleet.suspects();
            ntrip.serveBases(placeEcefM -> corrections.observe(placeEcefM, gpsNs, withheld));
            stations.serve(station -> corrections.observe(station, gpsNs, withheld));
        }
    }
}
