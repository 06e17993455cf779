package io.fleetfix.clustertests;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.fleet.Corrections;
import io.fleetfix.service.fleet.Fleet;
import io.fleetfix.service.fleet.FleetSamples;
import io.fleetfix.service.fleet.Views;
import io.fleetfix.service.history.History;
import io.fleetfix.service.history.Recorder;
import io.fleetfix.service.testing.TestBroker;
import io.fleetfix.service.web.Api;
import io.fleetfix.service.web.HistoryRoutes;
import io.fleetfix.service.web.Metrics;
import io.fleetfix.service.web.WebServer;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Timer;
import java.util.TimerTask;

/** The service's web server with no job behind it. The test says what the vehicles send. */
final class DashboardServer implements Closeable {
    final Fleet fleet = new Fleet();
    final Tokens tokens;

    /** What asking for the casters' states does. */
    volatile Runnable onSources = () -> {};

    final Corrections corrections = new Corrections(Settings.DEFAULT);
    private final Set<FleetSamples> sending = new HashSet<>();
    private final Timer timer = new Timer();
    private final Path folder;
    private final HistoryRoutes history;
    private final WebServer web;
    private final int port;

    /** @param wantedPort 0 for a free one */
    DashboardServer(Path folder, String configuration, int wantedPort) throws IOException {
        this.folder = folder;
        tokens = new Tokens(folder.resolve("tokens"));
        ServiceSettings settings = ServiceSettings.parse(configuration);
        history = new HistoryRoutes(
                settings.historyRetention().isZero() ? null : new History(folder.resolve("history")), Settings.DEFAULT);
        Api api = new Api(
                fleet,
                corrections,
                settings,
                () -> {
                    onSources.run();
                    return Map.of();
                },
                new Views.Setup(2345, "/srv/our fleet", false));
        web = new WebServer(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), wantedPort),
                settings,
                tokens,
                api,
                history,
                new Metrics());
        port = web.listener().port();
    }

    /** From now on there are ticks, and epochs from the vehicles that send. */
    DashboardServer runJob() {
        timer.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        publish();
                    }
                },
                0,
                1000);
        return this;
    }

    int port() {
        return port;
    }

    String url(String hash) {
        return "http://127.0.0.1:" + port + "/" + hash;
    }

    synchronized FleetSamples send(FleetSamples vehicle) {
        sending.add(vehicle);
        fleet.add(vehicle.at(System.currentTimeMillis()), System.currentTimeMillis());
        return vehicle;
    }

    /** Changes what vehicles send, between two epochs. */
    synchronized void change(Runnable change) {
        change.run();
    }

    /** Puts solutions and alerts into history, the way that the job's own get there. */
    void store(List<Record> results) throws IOException {
        Topics topics = TestBroker.topics();
        TestBroker.publish(topics, results);
        try (Recorder recorder =
                new Recorder(topics, folder.resolve("history"), Duration.ofDays(1), false, line -> {})) {
            assertThat(recorder.catchUp(Duration.ofMinutes(2))).isTrue();
        }
    }

    @Override
    public void close() {
        timer.cancel();
        web.close();
        history.close();
    }

    private synchronized void publish() {
        long nowMs = System.currentTimeMillis();
        corrections.add(new Arrival("", nowMs, 0, 0, new byte[0]));
        sending.forEach(vehicle -> fleet.add(vehicle.at(nowMs), nowMs));
    }
}
