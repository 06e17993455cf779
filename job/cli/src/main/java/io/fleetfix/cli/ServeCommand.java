package io.fleetfix.cli;

import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.LiveServices;
import io.fleetfix.service.live.OwnJob;
import io.fleetfix.service.net.Listener;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.commons.lang3.exception.ExceptionUtils;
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
    private static final long START_PATIENCE_MS = 30_000;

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
            description = "Where both listen (default 127.0.0.1). Any other needs an operator's token")
    InetAddress bind = InetAddress.getLoopbackAddress();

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
        Settings settings = engine.settings();
        ServiceSettings service = engine.serviceSettings();
        Topics topics = kafka.topics(prefix);
        DataFolder folder = new DataFolder(data);
        LiveServices.Ports ports = new LiveServices.Ports(bind, httpPort, ntripPort);
        ports.requireGuard(folder.tokens());
        String s = Listener.tls(service) == null ? "" : "s";
        try (Running running = new Running(errors())) {
            CompletableFuture<Void> ended = new CompletableFuture<>();
            if (topics == null) {
                OwnJob job = OwnJob.start(folder, settings, engine.parallelism, running.parts);
                topics = job.topics();
                ended = job.ended();
            } else {
                new TopicAdmin(topics).prepare(TopicPlan.live(TopicPlan.DEFAULT_PARTITIONS));
            }
            LiveServices services =
                    new LiveServices(topics, settings, service, folder, ports, running::log, running.parts);
            for (int waitedMs = 0;
                    !services.isHealthy() && !ended.isDone() && kafka.address == null && waitedMs < START_PATIENCE_MS;
                    waitedMs += 100) {
                Thread.sleep(100);
            }
            String host = bind instanceof Inet6Address ? "[" + bind.getHostAddress() + "]" : bind.getHostAddress();
            PrintWriter out = screen();
            out.println("Kafka      " + topics.bootstrapServers());
            out.println("NTRIP      " + host + ":" + services.ntripPort() + (s.isEmpty() ? "" : ", with TLS"));
            out.println("Dashboard  http" + s + "://" + host + ":" + services.httpPort() + "/");
            out.println("Give a vehicle its token with: fleetfix token issue --data " + data + " NAME");
            out.flush();
            ended.get();
        } catch (ExecutionException failure) {
            throw new IOException(
                    "the job has failed for good: " + ExceptionUtils.getRootCauseMessage(failure), failure);
        }
        return 1;
    }
}
