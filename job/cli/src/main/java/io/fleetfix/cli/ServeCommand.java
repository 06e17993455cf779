package io.fleetfix.cli;

import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.history.DuckDbLibrary;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.DiskSpace;
import io.fleetfix.service.live.LiveServices;
import io.fleetfix.service.live.OwnJob;
import io.fleetfix.service.net.Listener;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.function.BooleanSupplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.common.utils.Exit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The live service. */
@Command(
        name = "serve",
        sortOptions = false,
        description =
                "Run the live service: broker, job, NTRIP gateway and dashboard. With --kafka, only the last two.")
final class ServeCommand extends Subcommand {
    private static final Duration START_PATIENCE = Duration.ofSeconds(30);

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Where topics, state and tokens are kept (default fleetfix-data)")
    Path data = Path.of(TokenCommand.DEFAULT_DATA);

    @Option(
            names = "--ntrip-port",
            paramLabel = "PORT",
            description = "For vehicles and the virtual base (default 2101)")
    int ntripPort = 2101;

    @Option(names = "--http-port", paramLabel = "PORT", description = "For the dashboard and the API (default 8080)")
    int httpPort = 8080;

    @Option(
            names = "--bind",
            paramLabel = "ADDRESS",
            description =
                    "Where both listen (default 127.0.0.1). Any other needs an operator's token, and TLS or service.clear_text")
    InetAddress bind = InetAddress.getLoopbackAddress();

    @Mixin
    ServeFlags own = new ServeFlags();

    @Mixin
    KafkaFlags kafka = new KafkaFlags();

    @Option(
            names = "--prefix",
            paramLabel = "NAME",
            description = "With --kafka, the topics' prefix (default fleetfix)")
    String prefix = "fleetfix";

    @Mixin
    EngineFlags engine = new EngineFlags();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Running.checkPort("--ntrip-port", ntripPort);
        Running.checkPort("--http-port", httpPort);
        own.check(kafka.address == null);
        Settings settings = engine.settings();
        ServiceSettings service = engine.serviceSettings();
        Topics topics = kafka.topics(prefix);
        DataFolder folder = new DataFolder(data);
        LiveServices.Ports ports = new LiveServices.Ports(bind, httpPort, ntripPort);
        ports.requireGuard(folder.tokens(), service);
        boolean tls = Listener.tls(service) != null;
        Tokens tokens = folder.tokens();
        settings.namedVehicles().stream()
                .filter(name -> !tokens.knowsVehicle(name))
                .forEach(name ->
                        warn("the configuration has a key for " + name + ", but no vehicle of that name has a token"));
        if (!service.historyRetention().isZero()) {
            DuckDbLibrary.require();
        }
        DiskSpace disk = new DiskSpace(folder.path());
        try (Running running = new Running(errors())) {
            OwnJob job = null;
            if (topics == null) {
                disk.requireRoom();
                explainHalt(disk, folder);
                job = OwnJob.start(folder, own.options(settings, engine.parallelism), running::log, running.parts);
                topics = job.topics();
            } else {
                new TopicAdmin(topics).prepare(own.plan());
            }
            LiveServices services =
                    new LiveServices(topics, settings, service, folder, ports, running::log, running.parts);
            if (engine.config != null && Files.isRegularFile(engine.config)) {
                services.followCasters(engine::serviceSettings);
            }
            if (job != null) {
                services.expose(job.metrics());
                Instant deadline = Instant.now().plus(START_PATIENCE);
                watch(job, disk, () -> services.isHealthy() || Instant.now().isAfter(deadline));
            }
            announce(job == null ? topics.bootstrapServers() : DataFolder.brokerOf(data), services, tls);
            if (job != null) {
                watch(job, disk, () -> false);
            }
            new CountDownLatch(1).await();
        }
        return 1;
    }

    private void announce(String broker, LiveServices services, boolean tls) {
        PrintWriter out = screen();
        out.println("Kafka      " + broker);
        out.println("NTRIP      " + URI.create(services.dashboard()).getHost() + ":" + services.ntripPort()
                + (tls ? ", with TLS" : ""));
        out.println("Dashboard  " + services.dashboard());
        out.println("Give a vehicle its token with: fleetfix token issue --data " + data + " NAME");
        out.flush();
    }

    /** Waits for a condition, and throws if the job fails or the disk fills before that. */
    private static void watch(OwnJob job, DiskSpace disk, BooleanSupplier until)
            throws IOException, InterruptedException {
        for (; !until.getAsBoolean(); Thread.sleep(100)) {
            disk.requireRoom();
            try {
                job.ended().getNow(null);
            } catch (CompletionException failure) {
                throw new IOException(
                        "the job has failed for good: " + ExceptionUtils.getRootCauseMessage(failure), failure);
            }
        }
    }

    /** A broker that cannot write halts the process at once. A disk can fill faster than it is watched. */
    private void explainHalt(DiskSpace disk, DataFolder folder) {
        Exit.Procedure halt = (status, message) -> {
            String cause = folder.path() + ": the broker cannot write to it";
            try {
                disk.requireRoom();
            } catch (IOException full) {
                cause = full.getMessage();
            }
            errors().println("fleetfix: " + Summary.printable(String.valueOf(cause)));
            errors().flush();
            Runtime.getRuntime().halt(status);
        };
        Exit.setHaltProcedure(halt);
    }
}
