package io.fleetfix.cli;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.live.Show;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import picocli.CommandLine.Option;

/** The flags that show a run on the dashboard. */
final class WatchFlags {
    @Option(names = "--watch", description = "Play it in real time on the dashboard")
    boolean watch;

    @Option(names = "--http-port", paramLabel = "PORT", description = "With --watch (default 8080)")
    int httpPort = 8080;

    /** At a terminal the dashboard stays until Ctrl-C. A script gets its end. */
    void play(EngineFlags engine, Settings settings, Iterator<Input> inputs, double speed, Subcommand command)
            throws IOException {
        Running.checkPort("--http-port", httpPort);
        ServiceSettings service = engine.serviceSettings();
        try (Running running = new Running(command.errors())) {
            Show show = new Show(settings, service, httpPort, running::log, running.parts);
            command.screen().println("Dashboard  http://127.0.0.1:" + show.httpPort() + "/  (Ctrl-C ends it)");
            command.screen().flush();
            show.play(
                    inputs,
                    speed,
                    Boolean.getBoolean("fleetfix.terminal") ? Duration.ofDays(1) : Duration.ofSeconds(5));
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
